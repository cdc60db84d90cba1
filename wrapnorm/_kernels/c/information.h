/* Entropy and Fisher information, which depend on sigma alone. s is sigma in radians.

   s <  NORMAL_INFORMATION_BELOW   those of the normal distribution
   s <  WIDE_INFORMATION_FROM      those, corrected by a Chebyshev series in s
   wider                           rho^2 times a Chebyshev series in rho^2 */
#pragma once

#include "derivatives.h"

#define CHEBYSHEV(coefficients, x) chebyshev(coefficients, LENGTH(coefficients), x)

/* Clenshaw's recurrence (DLMF 3.11.15). */
INLINE double chebyshev(const double *c, int terms, double x)
{
    double last = c[terms - 1], before = 0;
    UNROLL for (int k = terms - 2; k > 0; k--) {
        double next = mad(2 * x, last, c[k] - before);
        before = last;
        last = next;
    }
    return mad(x, last, c[0] - before);
}

/* The two series' variables, each within [-1, 1]. */
INLINE double in_sigma(double s)
{
    const double low = NORMAL_INFORMATION_BELOW, high = WIDE_INFORMATION_FROM;
    return (at_most(at_least(s, low), high) - (high + low) / 2) * (2 / (high - low));
}

INLINE double in_rho(double rho)
{
    return at_most(mad(rho * rho, 2 / WIDEST_RHO_SQUARED, -1), 1);
}

static void entropy_kernel(const struct block *b)
{
    const double *mu = b->in[0], *sigma = b->in[1];
    double turn = b->turn, log_turn = log(turn), *out = b->out[0];
    FOR_EACH(i, b->n) {
        double lift = lift_for(sigma[i], BOTH), s = to_radians(sigma[i], turn);
        double log_sigma = log_normal(sigma[i] * lift) - (lift > 1 ? LOG_LIFT : 0);
        out[i] = log_sigma + CHEBYSHEV(NARROW_ENTROPY, in_sigma(s));
    }
    FOR_EACH(i, b->n) {
        double s = to_radians(sigma[i], turn), rho = exp_above(-0.5 * s * s, NEGLIGIBLE_LOG_WEIGHT);
        double wide = mad(rho * rho, CHEBYSHEV(WIDE_ENTROPY, in_rho(rho)), log_turn);
        out[i] = s < WIDE_INFORMATION_FROM ? out[i] : wide;
    }
    FOR_EACH(i, b->n) out[i] += 0 * mu[i] + (sigma[i] > 0 ? 0 : NAN); /* nan if either is bad */
}

static void fisher_info_kernel(const struct block *b)
{
    const double *mu = b->in[0], *sigma = b->in[1];
    double turn = b->turn, *for_mu = b->out[0], *for_sigma = b->out[1];
    FOR_EACH(i, b->n) {
        double x = in_sigma(to_radians(sigma[i], turn)), inverse = 1 / checked(sigma[i]);
        for_mu[i] = inverse * CHEBYSHEV(NARROW_FOR_MU, x) * inverse;
        for_sigma[i] = inverse * CHEBYSHEV(NARROW_FOR_SIGMA, x) * inverse;
    }
    FOR_EACH(i, b->n) {
        double s = at_most(to_radians(sigma[i], turn), FLAT_FROM), rho = precise_rho(sigma[i], turn);
        double x = in_rho(rho), by_mu = rho * (2 * PI / turn), by_sigma = by_mu * s;
        double wide_mu = by_mu * CHEBYSHEV(WIDE_FOR_MU, x) * by_mu;
        double wide_sigma = by_sigma * CHEBYSHEV(WIDE_FOR_SIGMA, x) * by_sigma;
        for_mu[i] = (s >= WIDE_INFORMATION_FROM ? wide_mu : for_mu[i]) + 0 * mu[i];
        for_sigma[i] = (s >= WIDE_INFORMATION_FROM ? wide_sigma : for_sigma[i]) + 0 * mu[i];
    }
}
