/* pdf and logpdf; spread.h has the map of regions. Both series take the form
   factor * exp(exponent), with a factor that cannot underflow, so logpdf stays
   finite in the far tail. */
#pragma once

#include "spread.h"

struct density {
    double factor, exponent, lift;
};

INLINE struct density gaussian_density(double d, struct spread s, double turn)
{
    double z = per_sigma(d, s);
    double total = weigh_images(d, s, turn).total;
    return (struct density){total * (NORMAL_PEAK * s.inverse), -0.5 * z * z, s.lift};
}

INLINE struct density theta_density(double d, struct spread s, double turn)
{
    double amplitude[THETA_TERMS], cosines[THETA_TERMS], rest = NO_TAIL;
    double cosine = cos_pi(d * (2 / turn));
    amplitudes(s.radians < UNIFORM_FROM ? s.decay : 0, THETA_TERMS, amplitude);
    multiples(1, cosine, cosine, THETA_TERMS, cosines);
    UNROLL for (int k = THETA_TERMS - 1; k >= 0; k--)
        rest = mad(amplitude[k], cosines[k], rest);
    /* 0 * d carries a nan past log_normal. */
    return (struct density){mad(rest, 1 / turn, 1 / turn), 0 * d, 1};
}

INLINE void density_loop(const struct block *b, enum series series, bool logarithm)
{
    const double *sigma = b->in[2];
    double turn = b->turn, *out = b->out[0], d[BLOCK];
    struct spread fixed = prepare(sigma[0], turn);
    offsets(b->n, b->in[0], b->in[1], turn, d);
    FOR_EACH(i, b->n) {
        struct spread s = series == BOTH ? prepare(sigma[i], turn) : fixed;
        struct density f = gaussian_density(fabs(d[i]), s, turn);
        struct density g = theta_density(fabs(d[i]), s, turn);
        if (series == BOTH ? is_wide(sigma[i], turn) : series == THETA)
            f = g;
        if (logarithm)
            out[i] = f.exponent + (log_normal(f.factor) + (f.lift > 1 ? LIFT_BITS / LOG2_E : 0));
        else if (series == THETA)
            out[i] = f.factor;
        else
            out[i] = exp_above(f.exponent, LOG_SMALLEST_NORMAL) * f.factor * f.lift;
    }
}

static void pdf_kernel(const struct block *b) { BY_SERIES(density_loop, b, false); }
static void logpdf_kernel(const struct block *b) { BY_SERIES(density_loop, b, true); }
