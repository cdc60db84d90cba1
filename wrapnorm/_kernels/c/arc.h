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
#include "subset.h"

struct arcs {
    int n;
    double turn;
    const double *u, *v, *width, *sigma;
    bool fixed_u, fixed_sigma;
};

/* Whether values at the two ends of the arc would cancel. */
INLINE bool is_short(double u, double width, double sigma)
{
    return fabs(width) * (1 + fabs(u) / sigma) < SHORT_ARC * sigma;
}

INLINE bool uses_theta(double sigma, double turn)
{
    return to_radians(sigma, turn) >= THETA_ARC_FROM;
}

/* The weights 2 rho^(k^2) / (pi k). One below exp(2 NEGLIGIBLE_LOG_WEIGHT) ends them,
   before they can reach the slow subnormal numbers. For a wide sigma, terms enough for
   the density are enough for its integral. */
INLINE void theta_weights(double sigma, double turn, double *weight)
{
    double radians = to_radians(sigma, turn), log_rho = -0.5 * radians * radians;
    double rho = exp_above(log_rho, NEGLIGIBLE_LOG_WEIGHT), ratio = rho, power = rho;
    UNROLL for (int k = 1; k <= THETA_ARC_TERMS; k++) {
        weight[k - 1] = power * (2 / (PI * k));
        bool is_last = k == THETA_TERMS ? is_wide(radians)
                                        : log_rho < 2 * NEGLIGIBLE_LOG_WEIGHT / (k * k);
        ratio *= is_last ? 0 : rho * rho;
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

static void redo_short_arcs(const struct arcs *arcs, double *out)
{
    double turn = arcs->turn, u[BLOCK], width[BLOCK], sigma[BLOCK];
    struct subset few;
    FOR_EACH(i, arcs->n) {
        bool redo = is_short(arcs->u[i], arcs->width[i], arcs->sigma[i]) & (out[i] == out[i]);
        u[i] = (redo & !uses_theta(arcs->sigma[i], turn)) ? 1.0 : 0.0;
    }
    SELECT(few, i, arcs->n, to_bits(u[i]) != 0);
    gather(&few, arcs->u, u);
    gather(&few, arcs->width, width);
    gather(&few, arcs->sigma, sigma);
    FOR_EACH(j, few.n) u[j] = short_arc(u[j], width[j], sigma[j], turn);
    scatter(&few, u, out);
}

/* The difference of two signed tails, plus 1 for each mode that the arc passes. */
static void gaussian_arcs(const struct arcs *arcs, double *out)
{
    const double *u = arcs->u, *v = arcs->v, *width = arcs->width;
    double turn = arcs->turn, from[BLOCK];
    /* A cdf with fixed parameters has one start, so its work is done once. */
    int starts = arcs->fixed_u && arcs->fixed_sigma ? 1 : arcs->n;
    signed_tails(starts, u, arcs->sigma, arcs->fixed_sigma, turn, from);
    repeat_first(starts, arcs->n, from);
    signed_tails(arcs->n, v, arcs->sigma, arcs->fixed_sigma, turn, out);
    FOR_EACH(i, arcs->n) {
        double turns = nearest((width[i] - (v[i] - u[i])) * (1 / turn));
        double modes = turns + (u[i] < 0 ? 1.0 : 0.0) - (v[i] < 0 ? 1.0 : 0.0);
        out[i] = (from[i] - out[i]) + modes;
    }
}

static void theta_arcs(const struct arcs *arcs, double *out)
{
    const double *u = arcs->u, *v = arcs->v, *width = arcs->width, *sigma = arcs->sigma;
    double turn = arcs->turn, weight[THETA_ARC_TERMS];
    if (!arcs->fixed_sigma) {
        FOR_EACH(i, arcs->n) {
            double own[THETA_ARC_TERMS];
            theta_weights(sigma[i], turn, own);
            double p = theta_arc(u[i], v[i], width[i], own, THETA_ARC_TERMS, turn);
            out[i] = uses_theta(sigma[i], turn) ? p : out[i];
        }
        return;
    }
    theta_weights(sigma[0], turn, weight);
    if (is_wide(to_radians(sigma[0], turn)))
        FOR_EACH(i, arcs->n) out[i] = theta_arc(u[i], v[i], width[i], weight, THETA_TERMS, turn);
    else
        FOR_EACH(i, arcs->n)
            out[i] = theta_arc(u[i], v[i], width[i], weight, THETA_ARC_TERMS, turn);
}

static void arc_probabilities(const struct arcs *arcs, double *out)
{
    int sigmas = arcs->fixed_sigma ? 1 : arcs->n, wide = 0;
    for (int i = 0; i < sigmas; i++)
        wide += uses_theta(arcs->sigma[i], arcs->turn);
    if (wide < sigmas) {
        gaussian_arcs(arcs, out);
        redo_short_arcs(arcs, out);
    }
    if (wide)
        theta_arcs(arcs, out);
}

/* Fill in the offsets, for a block of (start, end, width, mu, sigma). */
INLINE struct arcs arcs_between(const struct block *b, double *u, double *v)
{
    offsets(b->n, b->in[0], b->in[3], b->turn, u);
    offsets(b->n, b->in[1], b->in[3], b->turn, v);
    bool fixed_u = b->fixed[0] && b->fixed[3];
    return (struct arcs){b->n, b->turn, u, v, b->in[2], b->in[4], fixed_u, b->fixed[4]};
}

static void arc_kernel(const struct block *b)
{
    double u[BLOCK], v[BLOCK];
    struct arcs arcs = arcs_between(b, u, v);
    arc_probabilities(&arcs, b->out[0]);
}
