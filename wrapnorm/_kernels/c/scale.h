/* The scale of calm and wild spells. Read ../portable/scale.py first: it has the same
   functions, with their reasons. */
#pragma once

#include "hypotheses.h"

struct scale {
    double log, last_reading, least_change;
};

static const struct scale FIRST_SCALE = {0, NAN, INFINITY};

/* `factor` is exp(scale->log). */
INLINE double scaled_noise(const struct scale *scale, double factor, double noise)
{
    return at_least(noise * factor, at_most(noise, scale->least_change / sqrt(12)));
}

static struct scale rescaled(const struct scale *scale, const struct hypothesis *prior, int count,
                             double reading, double variance, double volatility)
{
    double score = 0;
    for (const struct hypothesis *h = prior; h < prior + count; h++)
        if (h->variance < INFINITY) {
            double squared = square(reduced(reading - h->angle)), spread = angle_variance(h) + variance;
            score += h->weight * (5 * squared / (4 * spread + squared) - MEAN_SCORE);
        }
    double log_scale = PERSISTENCE * scale->log + volatility * score;

    double change = fabs(reduced(reading - scale->last_reading));
    double least = change > SAME_READING ? at_most(scale->least_change, change) : scale->least_change;
    return (struct scale){at_most(at_least(log_scale, -LARGEST_LOG_SCALE), LARGEST_LOG_SCALE), reading, least};
}
