/* The integral of the density from start to end, to relative accuracy. The caller
   gives the signed width too. It may be any number of turns, and it carries the
   digits of a short arc.

   sigma >= THETA_ARC_FROM                  the integrated theta series
   narrower, width (1 + z) < SHORT_ARC sigma   Gauss-Legendre quadrature
   narrower, any other arc                  Gaussian tails

   u and v are the offsets of the two ends from the mode. docs/accuracy.md gives the
   worst measured errors. */
#pragma once

#include "spread.h"

INLINE bool uses_theta(double sigma, double turn)
{
    return to_radians(sigma, turn) >= THETA_ARC_FROM;
}

/* The weights 2 rho^(k^2) / (pi k). One below exp(2 NEGLIGIBLE_LOG_WEIGHT) ends them,
   before they can reach the slow subnormal numbers. */
INLINE void theta_weights(double sigma, double turn, double *weight)
{
    double radians = to_radians(sigma, turn), log_rho = -0.5 * radians * radians;
    double rho = exp_above(log_rho, NEGLIGIBLE_LOG_WEIGHT), ratio = rho, power = rho;
    UNROLL for (int k = 1; k <= THETA_ARC_TERMS; k++) {
        weight[k - 1] = power * (2 / (PI * k));
        ratio *= log_rho < 2 * NEGLIGIBLE_LOG_WEIGHT / (k * k) ? 0 : rho * rho;
        power *= ratio;
    }
}

/* sin kv - sin ku = 2 cos(k midpoint) sin(k width / 2), in which nothing cancels. */
INLINE double theta_arc(double u, double v, double width, const double *weight, int terms,
                        double turn)
{
    double cosines[THETA_ARC_TERMS], sines[THETA_ARC_TERMS], rest = NO_TAIL;
    double around = (v - u) * (1 / turn), direct = width * (1 / turn);
    double w = fabs(direct) < 0.5 ? direct : around - nearest(around);
    double midpoint = mad(0.5, w, u * (1 / turn));
    double cosine = cos_pi(2 * (midpoint - nearest(midpoint)));
    multiples(1, cosine, cosine, terms, cosines);
    multiples(0, sin_pi(w), cos_pi(w), terms, sines);
    UNROLL for (int k = terms - 1; k >= 0; k--)
        rest = mad(weight[k] * cosines[k], sines[k], rest);
    return width / turn + rest + 0 * v; /* 0 * v passes on a nan */
}

/* |d| and the turn in sigmas, capped where every image has underflowed. */
INLINE double in_sigmas(double d, double sigma) { return at_most(fabs(d) / sigma, FAR_Z); }
INLINE double span_of(double sigma, double turn) { return at_most(turn / sigma, 2 * FAR_Z); }

/* The probability between each offset and the point opposite the mode, with the
   offset's sign. It is at most 1/2: always the smaller tail. */
static void signed_tails(int n, const double *d, const double *sigma, bool fixed_sigma,
                         double turn, double *out)
{
    double z[BLOCK], span[BLOCK];
    FOR_EACH(i, n) {
        z[i] = in_sigmas(d[i], checked(sigma[i]));
        span[i] = span_of(sigma[i], turn);
    }
    FOR_EACH(i, n) out[i] = normal_tail(span[i] - z[i]);
    /* The image behind the mode weighs at most exp(-span^2 / 2). */
    double least_span = fixed_sigma ? span_of(sigma[0], turn) : 0;
    if (-0.5 * least_span * least_span > NEGLIGIBLE_LOG_WEIGHT)
        FOR_EACH(i, n) out[i] -= normal_tail(span[i] + z[i]);
    FOR_EACH(i, n) out[i] = (normal_tail(z[i]) - out[i]) * (d[i] < 0 ? -1 : 1);
}

INLINE double short_arc(double u, double width, double sigma, double turn)
{
    double start = copysign(in_sigmas(u, sigma), u), step = width / sigma;
    double span = span_of(sigma, turn), sum = 0;
    UNROLL for (int j = 0; j < LENGTH(GAUSS_NODES); j++) {
        double z = mad(step, GAUSS_NODES[j], start);
        sum = mad(GAUSS_WEIGHTS[j], bell(z) + (bell(span - z) + bell(span + z)), sum);
    }
    return step * (NORMAL_PEAK * sum);
}

/* Short arcs are few as a rule: gather them, so that the others pay nothing. */
INLINE void redo_short_arcs(const struct block *b, const double *u)
{
    const double *width = b->in[2], *sigma = b->in[4];
    double turn = b->turn, *out = b->out[0], size[BLOCK];
    double few_u[BLOCK], few_width[BLOCK], few_sigma[BLOCK];
    int index[BLOCK], count = 0;
    FOR_EACH(i, b->n) {
        /* The excess of the width over the limit; 0 * out keeps a nan out. */
        double excess = fabs(width[i]) * (1 + fabs(u[i]) / sigma[i]) - SHORT_ARC * sigma[i];
        size[i] = uses_theta(sigma[i], turn) ? 0 : excess + 0 * out[i];
    }
    for (int i = 0; i < b->n; i++) {
        index[count] = i;
        count += size[i] < 0;
    }
    for (int j = 0; j < count; j++) {
        few_u[j] = u[index[j]];
        few_width[j] = width[index[j]];
        few_sigma[j] = sigma[index[j]];
    }
    FOR_EACH(j, count) size[j] = short_arc(few_u[j], few_width[j], few_sigma[j], turn);
    for (int j = 0; j < count; j++)
        out[index[j]] = size[j];
}

INLINE void repeat_first(int from, int n, double *values)
{
    double first = values[0];
    for (int i = from; i < n; i++)
        values[i] = first;
}

/* The difference of two signed tails, plus 1 for each mode that the arc passes. */
INLINE void gaussian_arcs(const struct block *b, int starts, const double *u, const double *v)
{
    const double *width = b->in[2], *sigma = b->in[4];
    double turn = b->turn, *out = b->out[0], from[BLOCK];
    signed_tails(starts, u, sigma, b->fixed[4], turn, from);
    repeat_first(starts, b->n, from);
    signed_tails(b->n, v, sigma, b->fixed[4], turn, out);
    FOR_EACH(i, b->n) {
        double turns = nearest((width[i] - (v[i] - u[i])) * (1 / turn));
        double modes = turns + (u[i] < 0 ? 1.0 : 0.0) - (v[i] < 0 ? 1.0 : 0.0);
        out[i] = (from[i] - out[i]) + modes;
    }
    redo_short_arcs(b, u);
}

static void arc_kernel(const struct block *b)
{
    const double *width = b->in[2], *sigma = b->in[4];
    double turn = b->turn, *out = b->out[0], u[BLOCK], v[BLOCK];
    int sigmas = b->fixed[4] ? 1 : b->n, wide = 0;
    for (int i = 0; i < sigmas; i++)
        wide += uses_theta(sigma[i], turn);
    /* A cdf with fixed parameters has one start, so its work is done once. */
    int starts = b->fixed[0] && b->fixed[3] ? sigmas : b->n;
    offsets(starts, b->in[0], b->in[3], turn, u);
    repeat_first(starts, b->n, u);
    offsets(b->n, b->in[1], b->in[3], turn, v);
    if (wide < sigmas)
        gaussian_arcs(b, starts, u, v);
    if (wide && b->fixed[4]) {
        double weight[THETA_ARC_TERMS];
        theta_weights(sigma[0], turn, weight);
        /* Terms enough for the density are enough for its integral. */
        if (is_wide(to_radians(sigma[0], turn)))
            FOR_EACH(i, b->n) out[i] = theta_arc(u[i], v[i], width[i], weight, THETA_TERMS, turn);
        else
            FOR_EACH(i, b->n)
                out[i] = theta_arc(u[i], v[i], width[i], weight, THETA_ARC_TERMS, turn);
    } else if (wide) {
        double theta[BLOCK];
        FOR_EACH(i, b->n) {
            double weight[THETA_ARC_TERMS];
            theta_weights(sigma[i], turn, weight);
            theta[i] = theta_arc(u[i], v[i], width[i], weight, THETA_ARC_TERMS, turn);
        }
        FOR_EACH(i, b->n) if (uses_theta(sigma[i], turn)) out[i] = theta[i];
    }
}
