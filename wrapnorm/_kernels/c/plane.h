/* The log of a standard normal density summed over a plane lattice, with the basis
   (a, 0) and (b, c). _normal/lattice.py has the table.

   Beside the nearest image (u, v), the one j and k steps on weighs table[k][j] A^j B^k,
   where A = exp(-u a) and B = exp(-u b - v c). So the sum is a polynomial. */
#pragma once

#include "elementary.h"

/* Add the images with k >= 0, by Horner's rule. The reciprocals give the others. */
INLINE void add_half_plane(int n, const double *table, int layers, int reach, const double *A,
                           const double *inverse_A, const double *B, double *total)
{
    double sum[BLOCK] = {0}, up[BLOCK], down[BLOCK];
    for (int k = layers - 1; k >= 0; k--) {
        const double *c = table + k * (2 * reach + 1) + reach;
        FOR_EACH(i, n) up[i] = c[reach], down[i] = c[-reach];
        for (int j = reach - 1; j > 0; j--)
            FOR_EACH(i, n) {
                up[i] = mad(up[i], A[i], c[j]);
                down[i] = mad(down[i], inverse_A[i], c[-j]);
            }
        FOR_EACH(i, n) sum[i] = mad(sum[i], B[i], mad(up[i], A[i], mad(down[i], inverse_A[i], c[0])));
    }
    FOR_EACH(i, n) total[i] += sum[i];
}

static void plane_sum_kernel(double *const *arrays, const ptrdiff_t *sizes)
{
    const double a = arrays[1][0], b = arrays[1][1], c = arrays[1][3];
    for (ptrdiff_t start = 0, size = sizes[1]; start < size; start += BLOCK) {
        const double *x = arrays[0] + start, *y = x + size;
        double *out = arrays[3] + start, total[BLOCK] = {0}, A[2][BLOCK], B[2][BLOCK];
        int n = size - start < BLOCK ? size - start : BLOCK;
        FOR_EACH(i, n) {
            double layer = nearest(y[i] * (1 / c)), v = mad(-layer, c, y[i]), u = mad(-layer, b, x[i]);
            /* The bounds matter only so far out that rounding has lost the point. */
            u = at_most(at_least(mad(-nearest(u * (1 / a)), a, u), -a / 2), a / 2);
            v = at_most(at_least(v, -c / 2), c / 2);
            A[0][i] = -u * a, B[0][i] = -u * b - v * c, out[i] = -0.5 * (u * u + v * v);
        }
        FOR_EACH(i, n) A[1][i] = 1 / (A[0][i] = lifted_exp(A[0][i], NO_TAIL, 0));
        FOR_EACH(i, n) B[1][i] = 1 / (B[0][i] = lifted_exp(B[0][i], NO_TAIL, 0));
        for (int side = 0; side < 2; side++)
            add_half_plane(n, arrays[2], sizes[2], sizes[3] / 2, A[side], A[!side], B[side], total);
        FOR_EACH(i, n) out[i] += log_normal(total[i] * (1 / (2 * PI)));
    }
}
