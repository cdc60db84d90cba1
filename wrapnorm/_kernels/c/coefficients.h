/* Written by tools/coefficients.py: change that, not this. */
#pragma once

#define PI 0x1.921fb54442d18p+1 /* pi */
#define NORMAL_PEAK 0x1.9884533d43651p-2 /* 1 / sqrt(2 pi) */
#define LOG2_E 0x1.71547652b82fep+0 /* 1 / log 2 */
#define SQRT_HALF 0x1.6a09e667f3bcdp-1 /* 1 / sqrt 2 */
#define MILLS_SHIFT 0x1.0000000000000p+2 /* K in MILLS_POLY */
#define WIDEST_RHO_SQUARED 0x1.78b56362cef38p-2 /* at WIDE_INFORMATION_FROM */
#define LN2_HEAD 0x1.62e42ff000000p-1 /* log 2 to 32 bits */
#define LN2_TAIL -0x1.718432a1b0e26p-35 /* the rest */
#define TWO_PI_SQUARED_HEAD 0x1.3bd4000000000p+4 /* 2 pi^2 to 17 bits */
#define TWO_PI_SQUARED_TAIL -0x1.9b20dd10d2da9p-15 /* the rest */

/* exp r = 1 + r + r^2 P(r); P is within 1e-16. */
static const double EXP_POLY[] = {
    0x1.0000000000001p-1,
    0x1.5555555555556p-3,
    0x1.5555555553d2bp-5,
    0x1.11111111109a2p-7,
    0x1.6c16c178a18c1p-10,
    0x1.a01a01a7d176dp-13,
    0x1.a019b8b8f8697p-16,
    0x1.71de0d7a972efp-19,
    0x1.2891e963ab1f9p-22,
    0x1.af3924be99a57p-26,
};

/* 2 atanh s = 2s + s^3 P(s^2); P is within 3e-16. */
static const double LOG_POLY[] = {
    0x1.5555555555558p-1,
    0x1.99999999951f5p-2,
    0x1.2492492e0b70cp-2,
    0x1.c71c62c42db89p-3,
    0x1.7462be245eae3p-3,
    0x1.39fd25d62ab23p-3,
    0x1.2b6776a1bf0b9p-3,
};

/* sin(pi t) = t P(t^2); P is within 7e-19. */
static const double SIN_POLY[] = {
    0x1.921fb54442d18p+1,
    -0x1.4abbce625be52p+2,
    0x1.466bc6775aa7dp+1,
    -0x1.32d2cce627c86p-1,
    0x1.5078348551854p-4,
    -0x1.e3074dfaf87afp-8,
    0x1.e8f3675ee37ddp-12,
    -0x1.6f7acdb8f6580p-16,
    0x1.9d462020fcc78p-21,
};

/* Q(z) exp(z^2/2) (z + K) = K/2 + u P(2u - 1), where Q is the normal
   tail and u = z / (z + K); P is within 8e-17. */
static const double MILLS_POLY[] = {
    -0x1.3ea5a239b5919p+1,
    0x1.460d09ea2efafp+0,
    -0x1.ff58a94ec3a34p-2,
    0x1.02b2fa9eb54e3p-3,
    -0x1.6a128ff14afecp-8,
    -0x1.391e1908e6677p-7,
    0x1.544a3069bbb40p-9,
    0x1.5ce0babbd66f2p-11,
    -0x1.a21cc4bc449c3p-12,
    -0x1.0a1cde2feed2cp-14,
    0x1.f435f85b2e468p-15,
    0x1.6594e011099b4p-17,
    -0x1.35878aad4890dp-17,
    -0x1.5df87b9ca7d16p-19,
    0x1.6b73cac60a2fep-20,
    0x1.6a41f102393e8p-21,
    -0x1.37f53a7908925p-23,
    -0x1.42ba573782241p-23,
    -0x1.7850a98f4a0ddp-30,
    0x1.77adb172b6759p-26,
    0x1.d74d150508008p-29,
    -0x1.bcad028c53a25p-31,
};

/* Q(t - P(log t^2) / t) = exp(-t^2 / 2); P is within 8e-09. */
static const double QUANTILE_POLY[] = {
    0x1.4531a167f65ecp+0,
    0x1.630174123fd44p-2,
    0x1.b1bf4d4aa6727p-6,
    -0x1.a43bbe98e8742p-10,
    -0x1.945533504be48p-13,
    0x1.c52da12c6489ap-16,
    0x1.d24b81fc36afep-19,
    0x1.727ce1481175dp-19,
    -0x1.2484d6c71b6a2p-19,
    0x1.41ab866ab0872p-21,
    -0x1.80ba212b1a841p-24,
    0x1.0c906c204cd23p-27,
    -0x1.9e449895bd131p-32,
    0x1.128255535bbd5p-37,
};

/* setup.py supplies these from portable/coefficients.py. */
static const double GAUSS_NODES[] = {GAUSS_NODES_VALUES};
static const double GAUSS_WEIGHTS[] = {GAUSS_WEIGHTS_VALUES};
static const double NARROW_ENTROPY[] = {NARROW_ENTROPY_VALUES};
static const double NARROW_FOR_MU[] = {NARROW_FOR_MU_VALUES};
static const double NARROW_FOR_SIGMA[] = {NARROW_FOR_SIGMA_VALUES};
static const double WIDE_ENTROPY[] = {WIDE_ENTROPY_VALUES};
static const double WIDE_FOR_MU[] = {WIDE_FOR_MU_VALUES};
static const double WIDE_FOR_SIGMA[] = {WIDE_FOR_SIGMA_VALUES};
