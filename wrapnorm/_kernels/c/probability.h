/* cdf, sf and arc_prob: the conventions on top of arc.h. */
#pragma once

#include "arc.h"

/* An upper tail is a lower one on the circle of -x. `side` is 1 or -1, and multiplies
   every angle; a and b are the ends of the circle that results. */
struct tail {
    double side, a, b;
};

INLINE struct tail lower_tail(const struct block *b) { return (struct tail){1, b->a, b->b}; }
INLINE struct tail mirror(struct tail t) { return (struct tail){-t.side, -t.b, -t.a}; }

/* The offsets of one angle from each mu, times the side. */
static void offsets_of(double angle, double side, int n, const double *mu, bool fixed_mu,
                       double turn, double *out)
{
    double angles[BLOCK];
    int count = fixed_mu ? 1 : n;
    angles[0] = side * angle;
    repeat_first(1, count, angles);
    offsets(count, angles, mu, turn, out);
    FOR_EACH(i, count) out[i] *= side;
    repeat_first(count, n, out);
}

/* Fill in the arcs from a to each x, for a block of (x, mu, sigma). An infinite x
   counts as a. */
INLINE struct arcs arcs_from_cut(const struct block *b, struct tail t, double *u, double *v,
                                 double *width)
{
    const double *x = b->in[0];
    uint64_t signs = 0;
    offsets(b->n, x, b->in[1], b->turn, v);
    INDEPENDENT for (int i = 0; i < b->n; i++) {
        v[i] *= t.side;
        width[i] = t.side * x[i] - t.a;
        signs |= to_bits(DBL_MAX - fabs(x[i]));
    }
    offsets_of(t.a, t.side, b->n, b->in[1], b->fixed[1], b->turn, u);
    if (signs >> 63)
        for (int i = 0; i < b->n; i++)
            if (fabs(x[i]) == INFINITY) {
                v[i] = u[i];
                width[i] = 0;
            }
    return (struct arcs){b->n, b->turn, u, v, width, b->in[2], b->fixed[1], b->fixed[2]};
}

/* Give 1 at b and at infinity, and no more than 1 before b. */
INLINE void round_to_one(const struct block *b, struct tail t, double *p)
{
    const double *x = b->in[0];
    FOR_EACH(i, b->n) {
        double y = t.side * x[i];
        bool is_whole = (y == t.b) | (y == INFINITY) | ((y < t.b) & (p[i] > 1));
        p[i] = is_whole ? 0 * p[i] + 1 : p[i]; /* 0 * p keeps a nan */
    }
}

static void tail_probabilities(const struct block *b, struct tail t)
{
    double u[BLOCK], v[BLOCK], width[BLOCK];
    struct arcs arcs = arcs_from_cut(b, t, u, v, width);
    arc_probabilities(&arcs, b->out[0]);
    round_to_one(b, t, b->out[0]);
}

static void cdf_kernel(const struct block *b) { tail_probabilities(b, lower_tail(b)); }
static void sf_kernel(const struct block *b) { tail_probabilities(b, mirror(lower_tail(b))); }

/* Add to each probability 1 - cdf - sf, times a sign. That is the signed probability
   between b and a + turn: 0 unless b - a was rounded. */
static void add_seam(const struct block *b, double sign, double *p)
{
    double gap = -rounding_of_difference(b->b, b->a);
    if (gap == 0)
        return;
    for (int i = 0; i < b->n; i++) {
        double ends[] = {b->b, b->a}, mu[] = {b->in[1][i], b->in[1][i]}, d[2], seam;
        offsets(2, ends, mu, b->turn, d);
        struct arcs arc = {1, b->turn, &d[0], &d[1], &gap, &b->in[2][i], true, true};
        arc_probabilities(&arc, &seam);
        if (b->fixed[1] && b->fixed[2]) {
            FOR_EACH(j, b->n) p[j] += sign * seam;
            return;
        }
        p[i] += sign * seam;
    }
}

static void arc_prob_kernel(const struct block *b)
{
    const double *start = b->in[0], *end = b->in[1], *mu = b->in[2];
    double turn = b->turn, *out = b->out[0], u[BLOCK], v[BLOCK], width[BLOCK];
    offsets(b->n, end, start, turn, width);
    FOR_EACH(i, b->n) {
        double wrapped = width[i] < 0 ? width[i] + turn : width[i];
        width[i] = end[i] < start[i] ? wrapped : at_most(end[i] - start[i], turn);
    }
    offsets(b->n, start, mu, turn, u);
    offsets(b->n, end, mu, turn, v);
    struct arcs arcs = {b->n, turn, u, v, width, b->in[3], b->fixed[0] && b->fixed[2], b->fixed[3]};
    arc_probabilities(&arcs, out);
    FOR_EACH(i, b->n) out[i] = end[i] - start[i] > turn ? 0 * out[i] + 1 : at_most(out[i], 1);
}
