/* Gaussian hypotheses about an angle and its rate. Read ../portable/hypotheses.py first:
   it has the same functions, with their reasons. */
#pragma once

#include "offset.h"

#define TURN (2 * PI)

struct hypothesis {
    double weight, angle, rate, rate_variance, slope, variance;
};

static const struct hypothesis UNIFORM = {1, 0, 0, 1, 0, INFINITY};

/* A hypothesis whose weight is yet to be multiplied by exp(exponent). */
struct term {
    struct hypothesis h;
    double exponent;
};

/* No variance up to FLAT_VARIANCE has more windings that matter. */
enum { MOST_WINDINGS = 11 };

struct motion {
    double decay, renewal, reach, innovation_gain, diffusion, jump_probability;
};

INLINE double square(double x) { return x * x; }
INLINE double reduced(double angle) { return mad(nearest(angle * (1 / TURN)), -TURN, angle); }

INLINE double angle_variance(const struct hypothesis *h)
{
    return h->variance + square(h->slope) * h->rate_variance;
}

INLINE double angle_at(const struct hypothesis *h, double rate)
{
    return h->angle + h->slope * (rate - h->rate);
}

INLINE struct hypothesis moved(const struct hypothesis *h, const struct motion *m, double known_turn)
{
    double lever = h->slope + m->reach;
    double rate_variance = square(m->decay) * h->rate_variance + m->renewal;
    double share = h->rate_variance / rate_variance, innovation_share = m->renewal / rate_variance;
    double forgotten = share * m->renewal;
    double angle = h->angle + known_turn + m->reach * h->rate;
    struct hypothesis new = {
        .weight = h->weight * (1 - m->jump_probability),
        .angle = fabs(angle) < MANY_TURNS ? reduced(angle) : remainder(angle, TURN),
        .rate = m->decay * h->rate,
        .rate_variance = rate_variance,
        .slope = lever * m->decay * share + m->innovation_gain * innovation_share,
        .variance = h->variance + m->diffusion + forgotten * square(lever - m->decay * m->innovation_gain),
    };
    if (angle_variance(&new) > LOST_VARIANCE) {
        new.angle = new.slope = 0;
        new.variance = INFINITY;
    }
    return new;
}

INLINE struct term with_rate_of(const struct hypothesis *h, const struct hypothesis *other)
{
    double own = at_most(h->rate_variance, 1), others = at_most(other->rate_variance, 1);
    double inverse = 1 / (own + others - own * others);
    double rate = (h->rate * others + other->rate * own) * inverse;
    double misfit = square(h->rate - other->rate) - square(h->rate) * others - square(other->rate) * own;
    struct term product = {*h, -0.5 * misfit * inverse};
    product.h.weight *= other->weight * sqrt(inverse);
    product.h.angle = angle_at(h, rate);
    product.h.rate = rate;
    product.h.rate_variance = own * inverse * others;
    return product;
}

/* Write a term for each winding that matters, and return how many. */
INLINE int with_angle_of(struct term term, const struct hypothesis *other, struct term *out)
{
    const struct hypothesis h = term.h;
    double others_angle = angle_at(other, h.rate), tilt = other->slope - h.slope;
    double both = h.variance + other->variance;
    double spread = both + square(tilt) * h.rate_variance;
    if (spread > FLAT_VARIANCE) {
        struct term others = term;
        others.h.angle = others_angle;
        others.h.slope = other->slope;
        others.h.variance = other->variance;
        out[0] = angle_variance(&others.h) < angle_variance(&h) ? others : term;
        return 1;
    }

    double inverse = 1 / spread, per_both = 1 / both, gain = h.variance * per_both;
    double rate_gain = -tilt * h.rate_variance * inverse;
    double angle_gain = h.variance * inverse + h.slope * rate_gain;
    struct hypothesis updated = h;
    updated.weight *= sqrt(TURN * inverse);
    updated.rate_variance = at_least(h.rate_variance * (both * inverse), LEAST_RATE_VARIANCE);
    updated.slope = h.slope * (other->variance * per_both) + other->slope * gain;
    updated.variance = gain * other->variance;

    double offsets[MOST_WINDINGS], near = reduced(others_angle - h.angle);
    double farthest = square(near) - 2 * LOG_LEAST_WEIGHT * spread;
    int count = 0;
    offsets[count++] = near;
    for (double d = near - TURN; square(d) <= farthest && count < MOST_WINDINGS; d -= TURN)
        offsets[count++] = d;
    for (double d = near + TURN; square(d) <= farthest && count < MOST_WINDINGS; d += TURN)
        offsets[count++] = d;

    for (int k = 0; k < count; k++) {
        out[k].h = updated;
        out[k].h.angle += angle_gain * offsets[k];
        out[k].h.rate += rate_gain * offsets[k];
        out[k].exponent = term.exponent - 0.5 * square(offsets[k]) * inverse;
    }
    return count;
}

INLINE bool agree(double difference, double first, double second, double fraction)
{
    double low = at_most(first, second), high = at_least(first, second);
    return (high <= (1 + fraction) * low) & (square(difference) <= fraction * low);
}

INLINE bool are_alike(const struct hypothesis *one, const struct hypothesis *other)
{
    double first = angle_variance(one), fraction = first > WIDE_VARIANCE ? WIDE_ALIKE : ALIKE;
    return agree(reduced(other->angle - one->angle), first, angle_variance(other), fraction) &&
           agree(other->rate - one->rate, one->rate_variance, other->rate_variance, fraction);
}

INLINE double loss(const struct hypothesis *one, const struct hypothesis *other)
{
    double first = angle_variance(one), second = angle_variance(other);
    if (at_least(first, second) == INFINITY)
        return INFINITY;
    double apart = reduced(other->angle - one->angle), faster = other->rate - one->rate;
    double distance = square(apart) / (first + second);
    distance += square(faster) / (one->rate_variance + other->rate_variance);
    distance += square(first - second) / (4 * first * second);
    return one->weight * other->weight / (one->weight + other->weight) * distance;
}

INLINE struct hypothesis merged(const struct hypothesis *one, const struct hypothesis *other)
{
    double weight = one->weight + other->weight, q = other->weight / weight, p = 1 - q;
    double apart = reduced(other->angle - one->angle), faster = other->rate - one->rate;
    double first = p * one->rate_variance, second = q * other->rate_variance;

    double rate_variance = first + second + p * q * square(faster);
    double covariance = first * one->slope + second * other->slope + p * q * faster * apart;
    double slope = covariance / rate_variance;
    double within = p * one->variance + q * other->variance;
    double of_slopes = first * square(one->slope - slope) + second * square(other->slope - slope);
    double between = p * q * square(apart - slope * faster);
    return (struct hypothesis){
        .weight = weight,
        .angle = one->angle + q * apart,
        .rate = one->rate + q * faster,
        .rate_variance = rate_variance,
        .slope = slope,
        .variance = within + of_slopes + between,
    };
}
