/* The log of a sum of product kernels, and its gradient. _kde/leaves.py has the arguments.

   Rows lie in leaves, each in a box. A point takes the nearest leaf first, and then only
   those whose box lets them come within a margin of the largest term so far. On each axis:

   no second image can count, and sigma is not tiny   a plain Gaussian
   otherwise                                          the one-axis kernels */
#pragma once

#include "density.h"
#include "derivatives.h"

enum { LEAF = 64 };

/* Both angles lie within half a turn of 0. A linear axis has an infinite turn. */
INLINE double signed_gap(double x, double y, double turn)
{
    double d = x - y;
    return fabs(d) > turn / 2 ? d - copysign(turn, d) : d;
}

/* Halving a run of LEAF numbers vectorises, where a running sum would not. */
INLINE double lane_sum(double *lanes)
{
    UNROLL for (ptrdiff_t n = LEAF / 2; n; n /= 2)
        FOR_EACH(i, n) lanes[i] += lanes[n + i];
    return lanes[0];
}

struct box {
    double centre, half_width, inverse_sigma, log_peak;
};

/* The log kernel from x to each row on one axis, or its score. No image counts that lies
   beyond the reach, in sigmas. */
INLINE void along_axis(double x, const double *rows, struct box box, double turn, double reach,
                       bool score, double *out)
{
    double inverse = box.inverse_sigma, at[LEAF], sigma[LEAF];
    double furthest = at_most(fabs(signed_gap(x, box.centre, turn)) + box.half_width, turn / 2);
    if (isinf(turn) || ((turn - furthest) * inverse > reach && turn * inverse < PLAIN_SPAN)) {
        FOR_EACH(i, LEAF) {
            double d = fabs(x - rows[i]), z = at_most(d, turn - d) * inverse;
            out[i] = score ? -signed_gap(x, rows[i], turn) * inverse * inverse
                           : mad(-0.5 * z, z, box.log_peak);
        }
        return;
    }
    FOR_EACH(i, LEAF) at[i] = x, sigma[i] = 1 / inverse;
    struct block b = {.n = LEAF, .turn = turn, .in = {at, rows, sigma}, .fixed = {1, 0, 1}, .out = {out}};
    (score ? score_kernel : logpdf_kernel)(&b);
}

/* Return the larger of top and the terms, rescaling what has been summed below top. */
INLINE double raised_top(double top, const double *terms, int summed, double *sums)
{
    uint64_t signs = 0; /* gathering sign bits vectorises, and a maximum does not */
    FOR_EACH(i, LEAF) signs |= to_bits(top - terms[i]);
    if (!(signs >> 63))
        return top;
    double raised = top;
    for (int i = 0; i < LEAF; i++)
        raised = at_least(raised, terms[i]);
    double shrink = exp_above(top - raised, LOG_SMALLEST_NORMAL);
    FOR_EACH(i, summed) sums[i] *= shrink;
    return raised;
}

static void kernel_sum_kernel(double *const *arrays, const ptrdiff_t *sizes)
{
    const int dim = sizes[1], leaves = sizes[2], scores = arrays[6][1] ? dim : 0;
    const ptrdiff_t table = sizes[1] * sizes[2];
    const double *centre = arrays[3], *half = centre + table, *inverse = half + table;
    const double *ceiling = arrays[4], *turn = arrays[5], margin = arrays[6][0];
    double *bound = arrays[9], *sums = arrays[10], terms[LEAF], values[LEAF];
    for (ptrdiff_t point = 0; point < sizes[0]; point++) {
        const double *x = arrays[0] + point * dim, fold = arrays[1][point];
        memcpy(bound, ceiling, leaves * sizeof *bound);
        for (ptrdiff_t j = 0, at = 0; j < dim; j++, at += leaves)
            FOR_EACH(k, leaves) {
                double gap = fabs(signed_gap(x[j], centre[at + k], turn[j])) - half[at + k];
                double z = at_least(gap, 0) * inverse[at + k];
                bound[k] -= 0.5 * z * z;
            }
        int nearest = 0;
        for (int k = 1; k < leaves; k++)
            nearest = bound[k] > bound[nearest] ? k : nearest;
        double top = -1e300;
        memset(sums, 0, (1 + scores) * LEAF * sizeof *sums);
        for (int visit = 0; visit < leaves; visit++) {
            ptrdiff_t k = nearest + visit - (nearest + visit < leaves ? 0 : leaves);
            if (bound[k] < top - margin)
                continue;
            const double *rows = arrays[2] + k * (dim + 2) * LEAF;
            const double *log_weights = rows + dim * LEAF, *folds = log_weights + LEAF;
            double reach = sqrt(2 * (ceiling[k] - top + margin));
#define BOX(at) (struct box){centre[at], half[at], inverse[at], inverse[table + (at)]}
            FOR_EACH(i, LEAF) terms[i] = log_weights[i] - (folds[i] == fold ? INFINITY : 0);
            for (ptrdiff_t j = 0; j < dim; j++) {
                along_axis(x[j], rows + j * LEAF, BOX(j * leaves + k), turn[j], reach, false, values);
                FOR_EACH(i, LEAF) terms[i] += values[i];
            }
            top = raised_top(top, terms, (1 + scores) * LEAF, sums);
            FOR_EACH(i, LEAF) sums[i] += terms[i] = exp_above(terms[i] - top, NEGLIGIBLE_LOG_WEIGHT);
            for (ptrdiff_t j = 0; j < scores; j++) {
                along_axis(x[j], rows + j * LEAF, BOX(j * leaves + k), turn[j], reach, true, values);
                FOR_EACH(i, LEAF) sums[(1 + j) * LEAF + i] += terms[i] * values[i];
            }
        }
        double total = lane_sum(sums);
        arrays[7][point] = top + log(total);
        for (int j = 0; j < scores; j++)
            arrays[8][point * dim + j] = lane_sum(sums + (1 + j) * LEAF) / total;
    }
}
