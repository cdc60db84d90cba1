/* Angles: the offset x - mu reduced to half a turn either way, with one rounding.

   |x - mu| < MANY_TURNS turns   two-sum, and whole turns taken off exactly
   otherwise                     fmod first, which is exact but slow */
#pragma once

#include "elementary.h"

/* x - count * turn, exact if count has at most 26 bits. */
INLINE double less_turns(double x, double count, double turn)
{
    double head = leading_bits(turn, 26);
    return HAS_FMA ? fma(count, -turn, x) : (x - count * head) - count * (turn - head);
}

/* What x - y loses to rounding, by Knuth's two-sum. */
INLINE double rounding_of_difference(double x, double y)
{
    double difference = x - y, rounded_y = x - difference;
    return (x - (difference + rounded_y)) + (rounded_y - y);
}

/* The count of turns is rounded, so this may lie a hair beyond half a turn. */
INLINE double near_offset(double x, double mu, double turn)
{
    /* Beside the cut, the rounding error may be all that is left. */
    double difference = x - mu, error = rounding_of_difference(x, mu);
    double count = mad(difference, 1 / turn, ROUNDER) - ROUNDER;
    return less_turns(difference, count, turn) + error;
}

static void offsets(int n, const double *x, const double *mu, double turn, double *d)
{
    double far = MANY_TURNS * turn;
    uint64_t signs = 0; /* gathering sign bits vectorises on every target */
    INDEPENDENT for (int i = 0; i < n; i++) {
        double near = near_offset(x[i], mu[i], turn);
        signs |= to_bits(far - fabs(x[i] - mu[i])) | to_bits(turn / 2 - fabs(near));
        d[i] = near;
    }
    if (signs >> 63)
        for (int i = 0; i < n; i++) {
            if (fabs(x[i] - mu[i]) > far)
                d[i] = near_offset(fmod(x[i], turn), fmod(mu[i], turn), turn);
            if (fabs(d[i]) > turn / 2)
                d[i] -= copysign(turn, d[i]);
        }
}

static void offset_kernel(const struct block *b)
{
    offsets(b->n, b->in[0], b->in[1], b->turn, b->out[0]);
}

/* -|whitening (x - mu)|^2 / 2 for each column x. A linear axis has an infinite turn. */
static void normal_exponent_kernel(double *const *arrays, const ptrdiff_t *sizes)
{
    const double *turn = arrays[2], *whitening = arrays[3];
    double d[FEW_AXES][HALF_BLOCK], t[HALF_BLOCK];
    for (ptrdiff_t start = 0, dim = sizes[0], size = sizes[1]; start < size; start += HALF_BLOCK) {
        int n = size - start < HALF_BLOCK ? size - start : HALF_BLOCK;
        double *out = arrays[4] + start;
        for (ptrdiff_t j = 0; j < dim && j < FEW_AXES; j++) {
            const double *x = arrays[0] + j * size + start, mu = arrays[1][j];
            FOR_EACH(i, n) d[j][i] = x[i] - mu, t[i] = mu;
            if (!isinf(turn[j]))
                offsets(n, x, t, turn[j], d[j]);
            FOR_EACH(i, n) t[i] = whitening[j * dim + j] * d[j][i];
            for (ptrdiff_t k = 0; k < j; k++)
                FOR_EACH(i, n) t[i] = mad(whitening[j * dim + k], d[k][i], t[i]);
            FOR_EACH(i, n) out[i] = mad(-0.5 * t[i], t[i], j ? out[i] : 0);
        }
    }
}

/* The angle at offset d from the anchor, in [low, high]. The anchor is the point of
   that interval nearest to 0: measuring from there keeps the digits of a small result. */
INLINE double from_anchor(double d, double anchor, double low, double high, double turn)
{
    double up = d < low - anchor ? turn : 0, down = d >= high - anchor ? turn : 0;
    return at_most(at_least(anchor + (d + (up - down)), low), high);
}

static void wrap_kernel(const struct block *b)
{
    const double *x = b->in[0], *anchor = b->in[1];
    double low = b->a, high = b->b, turn = b->turn, *out = b->out[0];
    offsets(b->n, x, anchor, turn, out);
    FOR_EACH(i, b->n) {
        double given = x[i], y = from_anchor(out[i], anchor[i], low, high, turn);
        bool inside = (given >= low) & (given < high);
        out[i] = inside ? given : y;
    }
}

/* Normal draws z made into angles. They lie within a few turns of the anchor. */
static void wrap_draws_kernel(const struct block *b)
{
    const double *z = b->in[0], *mode = b->in[1], *sigma = b->in[2];
    const double *anchor = b->in[3];
    double low = b->a, high = b->b, turn = b->turn, *out = b->out[0];
    FOR_EACH(i, b->n) {
        double d = z[i] * sigma[i] + mode[i];
        d = less_turns(d, nearest(d * (1 / turn)), turn);
        out[i] = from_anchor(d, anchor[i], low, high, turn);
    }
}

/* The sine and cosine of half the angle at offset d, each to relative accuracy. */
INLINE double half_sin(double d, double turn) { return sin_pi(d * (1 / turn)); }
INLINE double half_cos(double d, double turn) { return half_sin(turn / 2 - fabs(d), turn); }

static void half_angle_kernel(const struct block *b)
{
    const double *d = b->in[0];
    double turn = b->turn, *sine = b->out[0], *cosine = b->out[1];
    FOR_EACH(i, b->n) {
        sine[i] = half_sin(d[i], turn);
        cosine[i] = half_cos(d[i], turn);
    }
}
