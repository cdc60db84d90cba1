/* pdf and logpdf; spread.h has the map of regions. Both series take the form
   factor * exp(exponent), with a factor that cannot underflow, so logpdf stays
   finite in the far tail. docs/accuracy.md gives the worst measured errors. */
#pragma once

#include "spread.h"

INLINE double gaussian_factor(struct point p)
{
    double peak = NORMAL_PEAK * p.inverse;
    return mad(p.images, peak, peak);
}

INLINE double theta_factor(struct point p, double turn)
{
    double amplitude[THETA_TERMS], cosines[THETA_TERMS], rest = NO_TAIL;
    double cosine = cos_pi(p.offset * (2 / turn));
    bool waves = is_wide(p.radians) & (p.radians < UNIFORM_FROM);
    amplitudes(waves ? p.decay : 0, THETA_TERMS, amplitude);
    multiples(1, cosine, cosine, THETA_TERMS, cosines);
    UNROLL for (int k = THETA_TERMS - 1; k >= 0; k--)
        rest = mad(amplitude[k], cosines[k], rest);
    return mad(rest, 1 / turn, 1 / turn);
}

INLINE void density_loop(const struct block *b, enum series series, bool logarithm)
{
    const double *sigma = b->in[2];
    double turn = b->turn, *out = b->out[0], exponent[BLOCK];
    struct points points;
    struct point first = prepare_points(b, series, &points);
    FOR_EACH(i, b->n) {
        struct point p = point_at(first, &points, sigma, series, i);
        double z = per_sigma(p.offset, p);
        out[i] = by_series(series, p, gaussian_factor(p), theta_factor(p, turn));
        /* 0 * offset carries a nan past log_normal. */
        exponent[i] = by_series(series, p, -0.5 * z * z, 0 * p.offset);
    }
    if (logarithm)
        FOR_EACH(i, b->n) {
            double log_lift = lift_for(sigma[i], series) > 1 ? LOG_LIFT : NO_TAIL;
            out[i] = exponent[i] + (log_normal(out[i]) + log_lift);
        }
    else if (series != THETA)
        FOR_EACH(i, b->n) {
            double bell = exp_above(exponent[i], LOG_SMALLEST_NORMAL);
            out[i] = bell * out[i] * lift_for(sigma[i], series);
        }
}

static void pdf_kernel(const struct block *b) { BY_SERIES(density_loop, b, false); }
static void logpdf_kernel(const struct block *b) { BY_SERIES(density_loop, b, true); }
