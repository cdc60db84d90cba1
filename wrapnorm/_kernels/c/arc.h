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
    const double *tail_at_u; /* its signed tail, if the caller knows it */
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

/* Points of one kind take the same formulas. */
enum kind { NARROW, MIDDLING, WIDE, KINDS };

INLINE enum kind kind_of(double sigma, double turn)
{
    return (enum kind)(uses_theta(sigma, turn) + is_wide(to_radians(sigma, turn)));
}

/* Sort a subset's points, or with none the first n, by kind. */
INLINE void sort_by_kind(const struct subset *among, int n, const double *sigma, double turn,
                         struct subset *kinds)
{
    int narrow = 0, middling = 0, wide = 0;
    for (int j = 0; j < n; j++) {
        int i = among ? among->index[j] : j;
        int from_middling = uses_theta(sigma[i], turn), from_wide = is_wide(to_radians(sigma[i], turn));
        kinds[NARROW].index[narrow] = kinds[MIDDLING].index[middling] = kinds[WIDE].index[wide] = i;
        narrow += 1 - from_middling;
        middling += from_middling - from_wide;
        wide += from_wide;
    }
    kinds[NARROW].n = narrow;
    kinds[MIDDLING].n = middling;
    kinds[WIDE].n = wide;
}

INLINE double theta_rho(double sigma, double turn)
{
    double radians = to_radians(sigma, turn);
    return exp_above(-0.5 * radians * radians, NEGLIGIBLE_LOG_WEIGHT);
}

/* The weights 2 rho^(k^2) / (pi k). One below exp(2 NEGLIGIBLE_LOG_WEIGHT) ends them,
   before they can reach the slow subnormal numbers. For a wide sigma, terms enough for
   the density are enough for its integral. */
INLINE void theta_weights(double sigma, double rho, double turn, int terms, double *weight)
{
    double radians = to_radians(sigma, turn), log_rho = -0.5 * radians * radians;
    double ratio = rho, power = rho;
    UNROLL for (int k = 1; k <= terms; k++) {
        weight[k - 1] = power * (2 / (PI * k));
        bool is_last = log_rho < 2 * NEGLIGIBLE_LOG_WEIGHT / (k * k);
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

/* An image this far down in the exponent is below half an ulp of the nearest one's tail. */
#define LOST_IN_ROUNDING 37.5

/* Replace each z by what the two nearest images add beyond the point opposite the mode. */
static void image_tails(int n, double *z, double *span)
{
    uint64_t signs = 0;
    for (int i = 0; i < n; i++) {
        /* The image behind the mode weighs at most exp(-span^2 / 2). */
        signs |= to_bits(0.5 * span[i] * span[i] + NEGLIGIBLE_LOG_WEIGHT);
        double nearest_z = z[i];
        z[i] = span[i] - nearest_z;
        span[i] += nearest_z;
    }
    normal_tails(n, z);
    if (signs >> 63) {
        normal_tails(n, span);
        FOR_EACH(i, n) z[i] -= span[i];
    }
}

/* The probability between each offset and the point opposite the mode, with the
   offset's sign. It is at most 1/2: always the smaller tail. */
static void signed_tails(int n, const double *d, const double *sigma, bool fixed_sigma,
                         double turn, double *out)
{
    double z[BLOCK], span[BLOCK];
    struct subset near; /* the points whose images count */
    if (fixed_sigma) {
        double one_sigma = checked(sigma[0]), one_span = span_of(one_sigma, turn);
        double counts_from = 0.5 * one_span - LOST_IN_ROUNDING / one_span;
        FOR_EACH(i, n) out[i] = in_sigmas(d[i], one_sigma);
        /* Doubles of one sign are ordered as their bits, which compare more quickly. */
        uint64_t least = to_bits(at_least(counts_from, 0)), range = to_bits(FAR_Z) - least;
        SELECT(near, i, n, to_bits(out[i]) - least < range);
        FOR_EACH(j, near.n) span[j] = one_span;
    } else {
        FOR_EACH(i, n) out[i] = in_sigmas(d[i], checked(sigma[i]));
        FOR_EACH(i, n) span[i] = span_of(sigma[i], turn);
        FOR_EACH(i, n) {
            bool counts = span[i] * (0.5 * span[i] - out[i]) < LOST_IN_ROUNDING;
            z[i] = (counts & (out[i] < FAR_Z)) ? 1.0 : 0.0;
        }
        SELECT(near, i, n, to_bits(z[i]) != 0);
        gather(&near, span, span);
    }
    gather(&near, out, z);
    image_tails(near.n, z, span);
    normal_tails(n, out);
    for (int j = 0; j < near.n; j++)
        out[near.index[j]] -= z[j];
    FOR_EACH(i, n) out[i] *= d[i] < 0 ? -1 : 1;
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
    FOR_EACH(i, arcs->n) u[i] = fabs(arcs->width[i]) < SHORT_ARC * arcs->sigma[i] ? 1.0 : 0.0;
    select_few(&few, arcs->n, u);
    int kept = 0;
    for (int j = 0; j < few.n; j++) {
        int i = few.index[kept] = few.index[j];
        kept += is_short(arcs->u[i], arcs->width[i], arcs->sigma[i]) & (out[i] == out[i]);
    }
    for (; kept % 4; kept++) /* a whole vector costs less than its remainder */
        few.index[kept] = few.index[0];
    few.n = kept;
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
    double turn = arcs->turn, tail_at_u[BLOCK];
    const double *from = arcs->tail_at_u ? arcs->tail_at_u : tail_at_u;
    if (!arcs->tail_at_u) {
        /* A cdf with fixed parameters has one start, so its work is done once. */
        int starts = arcs->fixed_u && arcs->fixed_sigma ? 1 : arcs->n;
        signed_tails(starts, u, arcs->sigma, arcs->fixed_sigma, turn, tail_at_u);
        repeat_first(starts, arcs->n, tail_at_u);
    }
    signed_tails(arcs->n, v, arcs->sigma, arcs->fixed_sigma, turn, out);
    FOR_EACH(i, arcs->n) {
        double turns = nearest((width[i] - (v[i] - u[i])) * (1 / turn));
        double modes = turns + (u[i] < 0 ? 1.0 : 0.0) - (v[i] < 0 ? 1.0 : 0.0);
        out[i] = (from[i] - out[i]) + modes;
    }
}

INLINE void theta_arcs(const struct arcs *arcs, int terms, double *out)
{
    const double *u = arcs->u, *v = arcs->v, *width = arcs->width, *sigma = arcs->sigma;
    double turn = arcs->turn, weight[THETA_ARC_TERMS];
    if (arcs->fixed_sigma) {
        theta_weights(sigma[0], theta_rho(sigma[0], turn), turn, terms, weight);
        FOR_EACH(i, arcs->n) out[i] = theta_arc(u[i], v[i], width[i], weight, terms, turn);
        return;
    }
    FOR_EACH(i, arcs->n) out[i] = theta_rho(sigma[i], turn);
    FOR_EACH(i, arcs->n) {
        double own[THETA_ARC_TERMS];
        theta_weights(sigma[i], out[i], turn, terms, own);
        out[i] = theta_arc(u[i], v[i], width[i], own, terms, turn);
    }
}

/* The sigmas must be all of one kind. */
static void arcs_of_one_kind(const struct arcs *arcs, double *out)
{
    enum kind kind = kind_of(arcs->sigma[0], arcs->turn);
    if (kind == NARROW) {
        gaussian_arcs(arcs, out);
        redo_short_arcs(arcs, out);
    } else if (kind == MIDDLING)
        theta_arcs(arcs, THETA_ARC_TERMS, out);
    else
        theta_arcs(arcs, THETA_TERMS, out);
}

static void arc_probabilities(const struct arcs *arcs, double *out)
{
    if (arcs->fixed_sigma) {
        arcs_of_one_kind(arcs, out);
        return;
    }
    double u[BLOCK], v[BLOCK], width[BLOCK], sigma[BLOCK], p[BLOCK];
    struct subset kinds[KINDS];
    sort_by_kind(NULL, arcs->n, arcs->sigma, arcs->turn, kinds);
    for (const struct subset *kind = kinds; kind < kinds + KINDS; kind++) {
        for (int j = 0; j < kind->n; j++) {
            int i = kind->index[j];
            u[j] = arcs->u[i];
            v[j] = arcs->v[i];
            width[j] = arcs->width[i];
            sigma[j] = arcs->sigma[i];
        }
        if (kind->n)
            arcs_of_one_kind(&(struct arcs){kind->n, arcs->turn, u, v, width, sigma}, p);
        scatter(kind, p, out);
    }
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
