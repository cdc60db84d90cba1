/* What the density and its derivatives share: the choice of series, the numbers
   that depend on sigma alone, and the weights of the Gaussian's images.

   sigma <  THETA_DENSITY_FROM   the paper's f_n, n = GAUSSIAN_TERMS
   sigma >= THETA_DENSITY_FROM   the paper's g_n, n = THETA_TERMS

   These are the longest rows of the table. A shorter row would save a few
   multiplications and no exponential, so one loop serves each series. */
#pragma once

#include "offset.h"

/* A fixed sigma needs one series. Otherwise each point takes both and keeps one. */
enum series { GAUSSIAN, THETA, BOTH };

INLINE double to_radians(double sigma, double turn) { return sigma * (2 * PI / turn); }

INLINE bool is_wide(double sigma, double turn)
{
    return to_radians(sigma, turn) >= THETA_DENSITY_FROM;
}

INLINE double checked(double sigma) { return sigma > 0 ? sigma : NAN; }

/* Run loop(b, series, ...), which is compiled once for each series. */
#define BY_SERIES(loop, b, ...)                  \
    do {                                         \
        if (!b->fixed[2])                        \
            loop(b, BOTH, __VA_ARGS__);          \
        else if (is_wide(b->in[2][0], b->turn))  \
            loop(b, THETA, __VA_ARGS__);         \
        else                                     \
            loop(b, GAUSSIAN, __VA_ARGS__);      \
    } while (0)

#define LIFT_BITS 64

struct spread {
    double lift, inverse; /* 1 / sigma as a product, since it may overflow */
    double span;          /* turn / sigma */
    double radians;       /* sigma, or FLAT_FROM if that is less */
    double decay;         /* narrow: Q = exp(-span^2); wide: rho = exp(-radians^2 / 2) */
};

INLINE double per_sigma(double x, struct spread s) { return x * s.lift * s.inverse; }

INLINE struct spread prepare(double sigma, double turn)
{
    struct spread s;
    s.lift = sigma < DBL_MIN ? ldexp(1, LIFT_BITS) : 1;
    s.inverse = 1 / (checked(sigma) * s.lift);
    s.span = at_most(per_sigma(turn, s), DBL_MAX);
    s.radians = at_most(to_radians(sigma, turn), FLAT_FROM);
    double wide = -0.5 * s.radians * s.radians, narrow = -s.span * s.span;
    s.decay = exp_above(is_wide(sigma, turn) ? wide : narrow, 2 * NEGLIGIBLE_LOG_WEIGHT);
    return s;
}

/* Beside the nearest Gaussian, at distance d >= 0, the k-th image weighs
   r^k Q^(k(k-1)/2) on the near side and s^k Q^(k(k-1)/2) on the far side, where
   r = exp(-span (turn/2 - d) / sigma) and s = Q / r. Index k - 1 holds them. */
struct images {
    double near[GAUSSIAN_TERMS], far[GAUSSIAN_TERMS], total;
};

INLINE struct images weigh_images(double d, struct spread s, double turn)
{
    struct images w;
    double log_near = per_sigma(d - turn / 2, s) * s.span;
    double near = lifted_exp(at_least(log_near, NEGLIGIBLE_LOG_WEIGHT), NO_TAIL, 0);
    double far = s.decay / near;
    w.near[0] = near = log_near < NEGLIGIBLE_LOG_WEIGHT ? 0 : near;
    w.far[0] = far;
    UNROLL for (int k = 1; k < GAUSSIAN_TERMS; k++) {
        w.near[k] = w.near[k - 1] * (near *= s.decay);
        w.far[k] = w.far[k - 1] * (far *= s.decay);
    }
    double rest = NO_TAIL;
    UNROLL for (int k = GAUSSIAN_TERMS - 1; k >= 0; k--)
        rest += w.near[k] + w.far[k];
    w.total = 1 + rest;
    return w;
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
