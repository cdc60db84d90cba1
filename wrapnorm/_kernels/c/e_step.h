/* The E-step of a mixture on several axes. _mixture/maximisation_nd.py has the arguments.

   Each row is whitened an axis at a time, taking the nearest image on each (Babai's). Only
   where another image may come within the depth of the row's largest term are they all
   listed, one at a time (Fincke and Pohst, 1985). */
#pragma once

#include "kernel_sum.h"

/* Each moment is kept as so many partial sums, which vectorise. */
enum { LANES = 8 };

/* The images of one row under one component. A linear axis has the turn 0. */
struct images {
    int dim, nodes;
    const double *row, *turn, *mu, *factor;
    double *z; /* as in a leaf: 1, and then the whitened coordinates */
    double depth, top, sum, weight, *moments;
};

INLINE double wrapped(double d, double turn) { return d - turn * nearest(d * (turn ? 1 / turn : 0)); }

/* Add up the images below `top`, raising that; or, given `moments`, add to those. */
static void visit(struct images *m, int j, double term)
{
    const int dim = m->dim;
    if (j == dim && m->moments) {
        double weight = m->weight * exp(term - m->top);
        for (int a = 0; a <= dim; a++)
            for (int b = 0; b <= a; b++)
                m->moments[(a * (dim + 1) + b) * LANES] += weight * m->z[a * LEAF] * m->z[b * LEAF];
    } else if (j == dim) {
        double ratio = exp(-fabs(term - m->top));
        m->sum = term > m->top ? m->sum * ratio + 1 : m->sum + ratio;
        m->top = at_least(m->top, term);
    } else {
        double d = m->row[j * LEAF] - m->mu[j], turn = m->turn[j], inverse = 1 / m->factor[j * dim + j];
        for (int i = 0; i < j; i++)
            d -= m->factor[j * dim + i] * m->z[(1 + i) * LEAF];
        d = wrapped(d, turn);
        for (int side = 1; side >= (turn ? -1 : 1); side -= 2)
            for (int k = side < 0; (turn || !k) && m->nodes++ < MOST_TERMS; k++) {
                double z = m->z[(1 + j) * LEAF] = (d + side * k * turn) * inverse;
                if (!(term - 0.5 * z * z >= m->top - m->depth))
                    break;
                visit(m, j + 1, term - 0.5 * z * z);
            }
    }
}

/* Whiten a leaf. `term` starts as the log peak; `other` bounds any other image's term. */
INLINE void nearest_images(const struct images *m, double *term, double *other)
{
    FOR_EACH(i, LEAF) m->z[i] = 1, other[i] = -INFINITY;
    for (ptrdiff_t j = 0; j < m->dim; j++) {
        const double *factor = m->factor + j * m->dim, inverse = 1 / factor[j], turn = m->turn[j];
        double *z = m->z + (1 + j) * LEAF, span = turn ? turn * inverse : INFINITY;
        FOR_EACH(i, LEAF) z[i] = m->row[j * LEAF + i] - m->mu[j];
        for (ptrdiff_t a = 0; a < j; a++)
            FOR_EACH(i, LEAF) z[i] = mad(-factor[a], m->z[(1 + a) * LEAF + i], z[i]);
        FOR_EACH(i, LEAF) {
            double near = z[i] = wrapped(z[i], turn) * inverse, next = span - fabs(near);
            other[i] = at_least(other[i], mad(-0.5 * next, next, term[i]));
            term[i] = mad(-0.5 * near, near, term[i]);
        }
    }
}

INLINE void add_products(const double *x, const double *y, double *sums)
{
    FOR_EACH(i, LANES) {
        double sum = sums[i];
        UNROLL for (ptrdiff_t at = 0; at < LEAF; at += LANES)
            sum = mad(x[at + i], y[at + i], sum);
        sums[i] = sum;
    }
}

static void e_step_kernel(double *const *arrays, const ptrdiff_t *sizes)
{
    const ptrdiff_t size = sizes[1], dim = size - 1, count = sizes[4];
    const double *log_peaks = arrays[4], background = arrays[5][0], depth = arrays[5][1];
    double loglik = 0, top[LEAF], total[LEAF], products[LEAF];
    memset(arrays[7], 0, count * size * size * LANES * sizeof(double));
#define IMAGES(k, i) (struct images){dim, 0, rows + (i), arrays[1], arrays[2] + (k) * dim, \
                                     arrays[3] + (k) * dim * dim, arrays[8] + (k) * size * LEAF + (i), depth}
    for (ptrdiff_t leaf = 0, k; leaf < sizes[0] && loglik == loglik; leaf++) {
        const double *rows = arrays[0] + leaf * size * LEAF, *weights = rows + dim * LEAF;
        double (*terms)[2][LEAF] = (void *)arrays[9];
        FOR_EACH(i, LEAF) top[i] = background;
        for (k = 0; k < count; k++) {
            FOR_EACH(i, LEAF) terms[k][0][i] = log_peaks[k];
            nearest_images(&IMAGES(k, 0), terms[k][0], terms[k][1]);
            FOR_EACH(i, LEAF) top[i] = at_least(top[i], terms[k][0][i]);
        }
        for (k = 0; k < count && depth; k++)
            for (int i = 0; i < LEAF; i++)
                if ((terms[k][1][i] = terms[k][1][i] > top[i] - depth)) { /* now a flag */
                    struct images m = IMAGES(k, i);
                    m.top = top[i];
                    visit(&m, 0, log_peaks[k]);
                    top[i] = at_least(top[i], terms[k][0][i] = m.top + log(m.sum));
                    loglik = m.nodes < MOST_TERMS ? loglik : NAN;
                }
        FOR_EACH(i, LEAF) total[i] = exp_above(background - top[i], NEGLIGIBLE_LOG_WEIGHT);
        for (k = 0; k < count; k++)
            FOR_EACH(i, LEAF) total[i] += terms[k][0][i] = exp_above(terms[k][0][i] - top[i], NEGLIGIBLE_LOG_WEIGHT);
        FOR_EACH(i, LEAF) products[i] = weights[i] * (top[i] + log_normal(total[i]));
        loglik += lane_sum(products);
        FOR_EACH(i, LEAF) total[i] = weights[i] / total[i];
        for (k = 0; k < count; k++) {
            double *r = terms[k][0], *moments = arrays[7] + k * size * size * LANES, *z = IMAGES(k, 0).z;
            for (int i = 0; i < LEAF && depth; i++)
                if (terms[k][1][i]) {
                    struct images m = IMAGES(k, i);
                    m.top = top[i], m.weight = total[i], m.moments = moments, r[i] = 0;
                    visit(&m, 0, log_peaks[k]);
                }
            FOR_EACH(i, LEAF) r[i] *= total[i];
            for (ptrdiff_t a = 0; a < size; a++) {
                FOR_EACH(i, LEAF) products[i] = r[i] * z[a * LEAF + i];
                for (ptrdiff_t b = 0; b <= a; b++)
                    add_products(products, z + b * LEAF, moments + (a * size + b) * LANES);
            }
        }
    }
    *arrays[6] = loglik;
}
