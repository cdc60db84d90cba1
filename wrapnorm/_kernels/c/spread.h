/* What the density and its derivatives share: the choice of series, the numbers
   that depend on sigma alone, and the weights of the Gaussian's images.

   sigma <  THETA_FROM   the paper's f_n, n = GAUSSIAN_TERMS
   sigma >= THETA_FROM   the paper's g_n, n = THETA_TERMS

   These are the fewest terms that doubles need. With one sigma for all points, so
   narrow that only the nearer image counts, a short cut gives the same digits. */
#pragma once

#include "offset.h"

/* A fixed sigma needs one series. Otherwise each point takes both and keeps one, unless
   the caller has sorted them into the two EACH kinds. A subnormal sigma counts as
   varying, so that the other loops need no lift. */
enum series { ONE_IMAGE, GAUSSIAN, THETA, EACH_GAUSSIAN, EACH_THETA, BOTH };

INLINE bool varies(enum series series) { return series >= EACH_GAUSSIAN; }
INLINE bool only_theta(enum series series) { return series == THETA || series == EACH_THETA; }

INLINE double to_radians(double sigma, double turn) { return sigma * (2 * PI / turn); }

INLINE bool is_wide(double radians) { return radians >= THETA_FROM; }

/* Whether Q below counts as 0. */
INLINE bool has_one_image(double sigma, double turn)
{
    double span = turn * (1 / sigma);
    return -span * span < 2 * NEGLIGIBLE_LOG_WEIGHT;
}

INLINE double checked(double sigma) { return sigma > 0 ? sigma : NAN; }

INLINE bool has_varying_sigma(const struct block *b)
{
    return !b->fixed[2] || b->in[2][0] < DBL_MIN;
}

/* Run loop(b, series, option), which is compiled once for each series. */
#define BY_FIXED_SERIES(loop, b, option)                \
    do {                                                \
        if (is_wide(to_radians(b->in[2][0], b->turn)))  \
            loop(b, THETA, option);                     \
        else if (has_one_image(b->in[2][0], b->turn))   \
            loop(b, ONE_IMAGE, option);                 \
        else                                            \
            loop(b, GAUSSIAN, option);                  \
    } while (0)

#define BY_SERIES(loop, b, option)            \
    do {                                      \
        if (has_varying_sigma(b))             \
            loop(b, BOTH, option);            \
        else                                  \
            BY_FIXED_SERIES(loop, b, option); \
    } while (0)

#define LIFT 0x1p64
#define LOG_LIFT (64 / LOG2_E)

/* Beside the nearest Gaussian, at distance d, the k-th image weighs
   r^k Q^(k(k-1)/2) on the near side and s^k Q^(k(k-1)/2) on the far side, where
   r = exp(-turn (turn/2 - d) / sigma^2), Q = exp(-(turn / sigma)^2) and s = Q / r. */
struct point {
    double offset;
    double lift, inverse; /* 1 / sigma as a product, since it may overflow */
    double radians;       /* sigma, or FLAT_FROM if that is less */
    double decay;         /* narrow: Q; wide: rho = exp(-radians^2 / 2) */
    double near, far;     /* r and s */
    double images;        /* the sum of the weights, less the nearest's 1 */
};

/* The costly members of a block's points. Each has a loop of its own: the processor
   overlaps the rounds of a short loop, but stalls on one long chain. */
struct points {
    double offset[BLOCK], inverse[BLOCK], radians[BLOCK], decay[BLOCK], near[BLOCK];
};

INLINE double lift_for(double sigma, enum series series)
{
    return varies(series) && sigma < DBL_MIN ? LIFT : 1;
}

INLINE double per_sigma(double x, struct point p) { return x * p.lift * p.inverse; }

/* The weights of the other images add up to a quadratic in p = r + s, since rs = Q. */
_Static_assert(GAUSSIAN_TERMS == 2, "other_images is written for f_2");

INLINE double other_images(double p, double q) { return mad(p, mad(p, q, 1), -2 * q * q); }

/* Fill in point i. With a fixed sigma, `p` already holds what depends on that. */
INLINE struct point point_at(struct point p, const struct points *all, const double *sigma,
                             enum series series, int i)
{
    p.offset = all->offset[i];
    if (varies(series)) {
        p.lift = lift_for(sigma[i], series);
        p.inverse = all->inverse[i];
        p.radians = all->radians[i];
        p.decay = all->decay[i];
    }
    p.near = only_theta(series) ? 0 : all->near[i];
    /* If r counts as 0, so does Q. */
    p.far = series == ONE_IMAGE ? 0 : p.decay / (p.near + DBL_MIN);
    p.images = series == ONE_IMAGE ? p.near : other_images(p.near + p.far, p.decay);
    return p;
}

/* Fill `all`, and return the `p` for point_at. */
INLINE struct point prepare_points(const struct block *b, enum series series, struct points *all)
{
    const double *sigma = b->in[2];
    int sigmas = varies(series) ? b->n : 1;
    double turn = b->turn, span[BLOCK];
    offsets(b->n, b->in[0], b->in[1], turn, all->offset);
    /* In one loop, gcc would make branches of these choices on ARM. */
    FOR_EACH(i, sigmas) all->inverse[i] = 1 / (checked(sigma[i]) * lift_for(sigma[i], series));
    FOR_EACH(i, sigmas) {
        span[i] = at_most(turn * lift_for(sigma[i], series) * all->inverse[i], DBL_MAX);
        all->radians[i] = at_most(to_radians(sigma[i], turn), FLAT_FROM);
    }
    FOR_EACH(i, sigmas) {
        double radians = all->radians[i], narrow = -span[i] * span[i], wide = -0.5 * radians * radians;
        all->decay[i] = is_wide(radians) ? wide : narrow;
    }
    FOR_EACH(i, sigmas) all->decay[i] = exp_above(all->decay[i], 2 * NEGLIGIBLE_LOG_WEIGHT);
    struct point first = {
        .lift = 1, .inverse = all->inverse[0], .radians = all->radians[0], .decay = all->decay[0]};
    double first_span = span[0];
    if (only_theta(series))
        return first;
    uint64_t signs = -1;
    FOR_EACH(i, b->n) {
        double gap = (fabs(all->offset[i]) - turn / 2) * lift_for(sigma[i], series);
        all->near[i] = varies(series) ? gap * all->inverse[i] * span[i] : gap * first.inverse * first_span;
        signs &= to_bits(all->near[i] - NEGLIGIBLE_LOG_WEIGHT);
    }
    if (series == ONE_IMAGE && signs >> 63) /* all points are far from the next image */
        FOR_EACH(i, b->n) all->near[i] = 0;
    else
        FOR_EACH(i, b->n) all->near[i] = exp_above(all->near[i], NEGLIGIBLE_LOG_WEIGHT);
    return first;
}

/* Choose between two values, not two structs, or clang will not vectorise. */
INLINE double by_series(enum series series, struct point p, double gaussian, double theta)
{
    bool wide = series == BOTH ? is_wide(p.radians) : only_theta(series);
    return wide ? theta : gaussian;
}

/* The amplitudes 2 rho^(k^2) of the theta series (DLMF 20.2.3), at index k - 1. */
INLINE void amplitudes(double rho, int terms, double *out)
{
    double ratio = rho;
    out[0] = 2 * rho;
    UNROLL for (int k = 1; k < terms; k++)
        out[k] = out[k - 1] * (ratio *= rho * rho);
}

/* cos kx from (1, cos x), or sin kx from (0, sin x), at index k - 1 (DLMF 18.9.1). */
INLINE void multiples(double zeroth, double first, double cosine, int terms, double *out)
{
    out[0] = first;
    UNROLL for (int k = 1; k < terms; k++)
        out[k] = mad(2 * cosine, out[k - 1], k > 1 ? -out[k - 2] : -zeroth);
}
