/* Elementary functions with no branches or tables, so that loops over them
   vectorise. Each covers only the range that the kernels need. */
#pragma once

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "coefficients.h"
#include "kernels.h"

/* Two-sum and `nearest` need each operation rounded to a double, as written. If
   setup.py's flags have not secured that, the build fails and NumPy takes over. */
#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || __FINITE_MATH_ONLY__ || \
    (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0) || FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "wrapnorm needs IEEE double arithmetic"
#endif

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

/* A loop over points vectorises only once the loops inside it are gone. Saying that
   the points are independent saves a test of each pair of arrays for overlap. */
#if defined(__clang__)
#define UNROLL _Pragma("clang loop unroll(full)")
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define UNROLL _Pragma("GCC unroll 32")
#define INDEPENDENT _Pragma("GCC ivdep")
#else
#define UNROLL
#define INDEPENDENT
#endif
#define FOR_EACH(i, n) INDEPENDENT for (int i = 0, end_ = (n); i < end_; i++)

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
#define POLY(coefficients, x) polynomial(coefficients, LENGTH(coefficients), x)

/* Adding this rounds to a whole number, and leaves it in the low bits. */
#define ROUNDER 0x1.8p52

/* The compiler fuses nothing by itself, so a point's result is the same in a
   vector, in a loop's remainder and hoisted out of a loop. */
INLINE double mad(double a, double b, double c)
{
    return HAS_FMA ? fma(a, b, c) : a * b + c;
}

/* Unlike fmin and fmax, these keep a nan in x and are one instruction. */
INLINE double at_most(double x, double cap) { return cap < x ? cap : x; }
INLINE double at_least(double x, double cap) { return cap > x ? cap : x; }

INLINE double nearest(double x) { return (x + ROUNDER) - ROUNDER; }

INLINE uint64_t to_bits(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE double from_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

INLINE double leading_bits(double x, int bits)
{
    return from_bits(to_bits(x) & (UINT64_MAX << (53 - bits)));
}

/* Horner's rule on the even and odd terms apart: two short chains overlap. */
INLINE double polynomial(const double *c, int terms, double x)
{
    double x2 = x * x, part[2] = {c[terms - 2], c[terms - 1]};
    UNROLL for (int j = terms - 3; j >= 0; j--)
        part[(terms - j) % 2] = mad(part[(terms - j) % 2], x2, c[j]);
    return mad(part[1 - terms % 2], x, part[terms % 2]);
}

/* 2^lift exp(x + tail) for |x| < 708 and |tail| < 0.1, as 2^k exp(r). */
INLINE double lifted_exp(double x, double tail, int lift)
{
    double shifted = mad(x + tail, LOG2_E, ROUNDER + (1023 + lift));
    double k = shifted - (ROUNDER + (1023 + lift));
    double r = mad(k, -LN2_TAIL, mad(k, -LN2_HEAD, x) + tail);
    double scale = from_bits(to_bits(shifted) << 52);
    return mad(mad(r * r, POLY(EXP_POLY, r), r), scale, scale);
}

/* The compiler drops x + -0.0; it may not drop x + 0.0. */
#define NO_TAIL (-0.0)
#define LOG_SMALLEST_NORMAL (-708.0)
#define LOG_SMALLEST (-746.0)

/* exp x, or 0 below the cutoff, which is LOG_SMALLEST_NORMAL or more. */
INLINE double exp_above(double x, double cutoff)
{
    double y = lifted_exp(x, NO_TAIL, 0);
    return x < cutoff ? 0 : y;
}

/* exp(x + tail), down through the subnormal numbers. */
INLINE double exp_gradual(double x, double tail)
{
    double y = lifted_exp(x, tail, 64);
    return (x < LOG_SMALLEST ? 0 : y) * 0x1p-64;
}

/* log x for normal x > 0, as k log 2 + 2 atanh((m - 1) / (m + 1)) with m near 1
   (DLMF 4.6.4). A nan does not come through. */
INLINE double log_normal(double x)
{
    uint64_t biased = (to_bits(x) + (to_bits(1.0) - to_bits(SQRT_HALF))) >> 52;
    double k = from_bits(biased + to_bits(ROUNDER)) - (ROUNDER + 1023);
    double m = from_bits(to_bits(x) - (biased << 52) + to_bits(1.0));
    double s = (m - 1) / (m + 1), s2 = s * s;
    return mad(k, LN2_HEAD, mad(s, mad(s2, POLY(LOG_POLY, s2), 2), k * LN2_TAIL));
}

/* log(1 - x) for 0 <= x < 1, making good the rounding of 1 - x. */
INLINE double log_one_less(double x)
{
    double rounded = 1 - x;
    return log_normal(rounded) + ((1 - rounded) - x) / rounded;
}

/* sin(pi t) for |t| <= 1/2, to relative accuracy. */
INLINE double sin_pi(double t) { return t * POLY(SIN_POLY, t * t); }

/* cos(pi t) for |t| <= 1, to absolute accuracy. */
INLINE double cos_pi(double t) { return sin_pi(0.5 - fabs(t)); }

INLINE double bell(double z) { return exp_gradual(-0.5 * z * z, NO_TAIL); }

/* The normal tail Q(z) for z >= 0 is the bell times this smooth factor (DLMF 7.8.1). */
INLINE double tail_factor(double z)
{
    double y = 1 / (z + MILLS_SHIFT), u = z * y;
    return y * mad(u, POLY(MILLS_POLY, mad(2, u, -1)), MILLS_SHIFT / 2);
}

/* Replace each finite z >= 0 by Q(z). Short loops overlap their rounds; a long one stalls. */
static void normal_tails(int n, double *z)
{
    double factor[BLOCK];
    FOR_EACH(i, n) factor[i] = tail_factor(z[i]);
    FOR_EACH(i, n) z[i] = factor[i] * bell(z[i]);
}
