/* Logarithms of probabilities, also where those underflow.

   probability >= SMALLEST_ACCURATE   its logarithm; for a cdf near 1, log1p(-sf)
   smaller, and the arc is short      Gauss-Legendre quadrature in logarithms
   smaller, any other arc             the Gaussian tail on each side of it */
#pragma once

#include "density.h"
#include "probability.h"

/* Q(z) exp(z^2 / 2) for z > 30, by its asymptotic series (DLMF 7.12.1). */
INLINE double far_mills_ratio(double z)
{
    static const double SERIES[] = {1, -1, 3, -15, 105, -945};
    double inverse = 1 / z;
    return NORMAL_PEAK * inverse * POLY(SERIES, inverse * inverse);
}

/* (Q(z) - Q(z + width)) exp(z^2 / 2), even where z + width rounds to z. */
INLINE double scaled_slice(double z, double width)
{
    double drop = exp_above(-width * mad(0.5, width, z), NEGLIGIBLE_LOG_WEIGHT);
    return far_mills_ratio(z) - drop * far_mills_ratio(z + width);
}

/* Only the image on each side of the arc counts. */
INLINE double log_far_arc(double u, double v, double width, double sigma, double turn)
{
    double behind = u > 0 ? u : turn + u, ahead = v < 0 ? -v : turn - v;
    double near = at_most(at_most(behind, ahead) / sigma, LARGEST_Z);
    double far = at_most(at_least(behind, ahead) / sigma, LARGEST_Z), step = width / sigma;
    double ratio = exp_above(-0.5 * (far - near) * (far + near), NEGLIGIBLE_LOG_WEIGHT);
    double scaled = mad(ratio, scaled_slice(far, step), scaled_slice(near, step));
    return log_normal(scaled) - 0.5 * near * near;
}

/* Such arcs are rare, so one at a time will do. */
static double log_short_arc(double u, double width, double sigma, double turn)
{
    enum { NODES = LENGTH(GAUSS_NODES) };
    double x[NODES], mu[NODES] = {0}, sigmas[NODES], logs[NODES], sum = 0;
    for (int j = 0; j < NODES; j++) {
        x[j] = mad(width, GAUSS_NODES[j], u);
        sigmas[j] = sigma;
    }
    logpdf_kernel(&(struct block){.n = NODES, .turn = turn, .in = {x, mu, sigmas}, .out = {logs}});
    for (int j = 0; j < NODES; j++)
        sum += GAUSS_WEIGHTS[j] * (logs[j] == logs[0] ? 1 : exp(logs[j] - logs[0]));
    return logs[0] + log(sum) + log(width);
}

static void redo_underflows(const struct arcs *all, const struct subset *tiny, double *out)
{
    double u[BLOCK], v[BLOCK], width[BLOCK], sigma[BLOCK], turn = all->turn;
    gather(tiny, all->u, u);
    gather(tiny, all->v, v);
    gather(tiny, all->width, width);
    gather(tiny, all->sigma, sigma);
    FOR_EACH(j, tiny->n) {
        double far = log_far_arc(u[j], v[j], width[j], sigma[j], turn);
        v[j] = is_short(u[j], width[j], sigma[j]) ? NAN : far;
    }
    for (int j = 0; j < tiny->n; j++)
        out[tiny->index[j]] = v[j] == v[j] ? v[j] : log_short_arc(u[j], width[j], sigma[j], turn);
}

/* Turn the arcs' probabilities into logarithms. A negative width gives nan, even where
   the probability has underflowed to 0. */
static void take_logarithms(const struct arcs *arcs, double *p)
{
    struct subset tiny;
    const double *width = arcs->width;
    SELECT(tiny, i, arcs->n, (p[i] < SMALLEST_ACCURATE) & (width[i] > 0));
    FOR_EACH(i, arcs->n) {
        double y = p[i] > 0 ? log_normal(p[i]) : p[i] == 0 ? -INFINITY : NAN;
        p[i] = width[i] < 0 ? NAN : p[i] == INFINITY ? INFINITY : y;
    }
    if (tiny.n)
        redo_underflows(arcs, &tiny, p);
}

static void log_arc_kernel(const struct block *b)
{
    double u[BLOCK], v[BLOCK];
    struct arcs arcs = arcs_between(b, u, v);
    arc_probabilities(&arcs, b->out[0]);
    take_logarithms(&arcs, b->out[0]);
}

static void log_tails(const struct block *b, struct tail t)
{
    const double *x = b->in[0];
    double *out = b->out[0], u[BLOCK], v[BLOCK], width[BLOCK], rest[BLOCK];
    struct subset near_one;
    struct arcs arcs = arcs_from_cut(b, t, u, v, width);
    arc_probabilities(&arcs, out);
    round_to_one(b, t, out);
    SELECT(near_one, i, b->n, (out[i] > NEAR_ONE) & (t.side * x[i] < t.b));
    take_logarithms(&arcs, out);
    if (!near_one.n)
        return;
    struct block few = part_of(b, &near_one, (double *[]){u, v, width}, rest);
    tail_probabilities(&few, mirror(t));
    add_seam(&few, 1, rest);
    FOR_EACH(j, few.n) rest[j] = log_one_less(at_least(rest[j], 0));
    scatter(&near_one, rest, out);
}

static void logcdf_kernel(const struct block *b) { log_tails(b, lower_tail(b)); }
static void logsf_kernel(const struct block *b) { log_tails(b, mirror(lower_tail(b))); }
