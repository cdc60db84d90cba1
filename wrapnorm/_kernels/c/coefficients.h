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

/* Gauss-Legendre nodes on [0, 1]. */
static const double GAUSS_NODES[] = {
    0x1.80498fd662cb6p-5,
    0x1.d89b804cc91f6p-3,
    0x1.0000000000000p-1,
    0x1.89d91feccdb82p-1,
    0x1.e7fb670299d35p-1,
};

/* Their weights. */
static const double GAUSS_WEIGHTS[] = {
    0x1.e539ec36e038cp-4,
    0x1.ea1da25ae415bp-3,
    0x1.23456789abcdfp-2,
    0x1.ea1da25ae415bp-3,
    0x1.e539ec36e038cp-4,
};

/* Chebyshev series in s: entropy - log s. */
static const double NARROW_ENTROPY[] = {
    0x1.6afebbeb41ac8p+0,
    -0x1.cb344855fc322p-10,
    -0x1.3bf5f2bfd7bcdp-10,
    -0x1.46ddf76c48775p-11,
    -0x1.d2a891e2c44bep-13,
    -0x1.524f9ae3ca0cdp-15,
    0x1.6f1056dcaacd0p-18,
    0x1.37fa8d27bb651p-18,
    0x1.10f048cadefdap-22,
    -0x1.c390b4c1c4c2dp-22,
    -0x1.bb1a90fb52715p-25,
    0x1.6f06bf0930d98p-25,
    0x1.456ce97b60af9p-28,
    -0x1.51c6ae4e3ab09p-28,
    -0x1.021953a85d99bp-33,
    0x1.38337e8271abcp-31,
    -0x1.1b3d0e007988ep-34,
    -0x1.e59e6dd1e7a9ap-35,
    0x1.349286b191a26p-36,
    0x1.9c65a043573c3p-39,
    -0x1.7d8ef7f428d63p-39,
    0x1.4c50970956d0ap-42,
    0x1.16b6ccd233382p-42,
    -0x1.c7d4a57596488p-44,
    -0x1.55a73ce97e697p-50,
    0x1.c095336807f18p-47,
    -0x1.06f18d288f8abp-48,
    -0x1.88fe321be1876p-52,
    0x1.3c1a3d5013a2bp-51,
    -0x1.48ef2546e78b8p-53,
    -0x1.4183eae2e5a30p-56,
    0x1.af34c6a5c8247p-56,
};

/* s^2 times the information for mu. */
static const double NARROW_FOR_MU[] = {
    0x1.fa32fe4a31adcp-1,
    -0x1.4313c167752c8p-6,
    -0x1.a38f97c98538ap-7,
    -0x1.7f8412e810078p-8,
    -0x1.97758688ca2cep-10,
    0x1.7e9b6f4a90511p-19,
    0x1.4f69e9d581263p-13,
    0x1.10786d0576df5p-15,
    -0x1.bb7d6d1fa9435p-17,
    -0x1.4a13a8ec83f6bp-18,
    0x1.6ac413386b345p-20,
    0x1.3c17d3c9171ecp-21,
    -0x1.91c4ac120771ap-23,
    -0x1.f9806e07106c8p-25,
    0x1.f756efbc9747cp-26,
    0x1.e333e831e0f67p-29,
    -0x1.22c44113555bcp-28,
    0x1.5a9505abd3acbp-32,
    0x1.03a50f8a40cdep-31,
    -0x1.3c1bf582409ffp-33,
    -0x1.c667e4f9ac90ap-36,
    0x1.b4b3904283f02p-36,
    -0x1.dded91155cb1ap-39,
    -0x1.348ead51da6a5p-39,
    0x1.3010874fdc214p-40,
    -0x1.ee15c9c450cbep-45,
    -0x1.0ca6bc325e05cp-43,
    0x1.a11761efff45dp-45,
    -0x1.8640081682602p-51,
    -0x1.92ee8f1a4a238p-48,
    0x1.2e14d5c471638p-49,
    -0x1.6f14888166860p-53,
};

/* s^2 times the information for sigma. */
static const double NARROW_FOR_SIGMA[] = {
    0x1.fe17e2c2c8c88p+0,
    -0x1.aed5480f0ff09p-7,
    -0x1.25419cf72f143p-7,
    -0x1.288643b799d2ep-8,
    -0x1.923271e01394dp-10,
    -0x1.ddafa9aead51ap-13,
    0x1.0e55c8c067ce3p-14,
    0x1.2dde1c3eb5a2fp-15,
    -0x1.8d32ab005a78bp-23,
    -0x1.eca09f8d11335p-19,
    -0x1.e5ba0a8698e58p-23,
    0x1.a1fb271489b19p-22,
    0x1.4a40b09099542p-26,
    -0x1.7e19b3cb7e606p-25,
    0x1.7fc51d694208ep-30,
    0x1.54b04393f0cacp-28,
    -0x1.c86972d25a146p-31,
    -0x1.ecff7c3dabd05p-32,
    0x1.88a66278b825ep-33,
    0x1.3184293c2a778p-36,
    -0x1.b86551e7f004cp-36,
    0x1.0ce0a25dda484p-38,
    0x1.1eb395262e37cp-39,
    -0x1.1963106656ea1p-40,
    0x1.35aaadc157984p-45,
    0x1.f061fc7161954p-44,
    -0x1.52ac4e663b46ep-45,
    -0x1.a0240de4fca97p-50,
    0x1.6804b77656ab2p-48,
    -0x1.aebb6bb66c9cdp-50,
    -0x1.b68014fe9a913p-54,
    0x1.e871050c93e66p-53,
};

/* Chebyshev series in rho^2: (entropy - log 2 pi) / rho^2. */
static const double WIDE_ENTROPY[] = {
    -0x1.14393ad83da7fp+0,
    -0x1.34dde4efb7caep-4,
    0x1.9696357afc2b6p-9,
    -0x1.18c8af236c11ep-11,
    -0x1.c9ed94f95f5f9p-15,
    -0x1.1ad4baf93889bp-17,
    -0x1.7bb4ed1bfadf2p-24,
    -0x1.082f015660562p-26,
    0x1.5b7538337f14ep-31,
    -0x1.339e355ef8283p-33,
    -0x1.056e7352c01e1p-34,
    -0x1.cfc212c7c676bp-38,
    -0x1.9c9dc10531e00p-41,
    -0x1.4f417b8acd0ccp-44,
    -0x1.071ebea083465p-48,
    -0x1.591bf56f2accep-54,
    -0x1.d11c53e7fe6a0p-58,
    -0x1.05f7c60130b30p-61,
    -0x1.81aa7eb614029p-63,
    -0x1.0e8ea36119741p-64,
    -0x1.a022c437e2be0p-67,
    -0x1.ad220dc5863b3p-70,
};

/* The information for mu, over rho^2. */
static const double WIDE_FOR_MU[] = {
    0x1.266aeb5b0f84cp+1,
    0x1.231b082d1dccep-2,
    -0x1.6d107d95c1ab1p-7,
    0x1.5d3d4db3bb22fp-8,
    0x1.77ebdca4f4c4dp-11,
    0x1.b2e6414f90bf2p-14,
    0x1.bc79223d7f57ap-20,
    0x1.f59014268e219p-23,
    -0x1.f3615cd865e7cp-29,
    0x1.7a47f5582ee71p-28,
    0x1.c1f80e3637160p-30,
    0x1.b22831669b5b3p-33,
    0x1.9708a5d2a1c79p-36,
    0x1.42d2ab4b3042ap-39,
    0x1.01ccf83962cdbp-43,
    0x1.9a10e9f8a9620p-49,
    0x1.2da25cf733593p-52,
    0x1.315ea01d1a5cfp-55,
    0x1.ab2a6e675e3b5p-57,
    0x1.e853ee95a4f10p-59,
    0x1.615bcbd0be34fp-61,
    0x1.6e886c3428f81p-64,
};

/* The information for sigma, over (s rho)^2. */
static const double WIDE_FOR_SIGMA[] = {
    0x1.bad09d991fad1p+1,
    0x1.a1044f48fad26p+0,
    0x1.a3ac224f487a5p-3,
    0x1.4694a138d89ebp-5,
    0x1.55b8a6d551b1ap-8,
    0x1.c33b8a3172382p-11,
    0x1.6ce7aa2c4de27p-14,
    0x1.cbf72081710bcp-17,
    0x1.8ff99bee50cb6p-20,
    0x1.b6373f9736146p-23,
    0x1.dc7bb9d7f8b82p-26,
    0x1.bc91041865eecp-29,
    0x1.c0eeef5e2b754p-32,
    0x1.d5fe6d04c0820p-35,
    0x1.9d8e5b3f92dc6p-38,
    0x1.90c7639be22c5p-41,
    0x1.9b96548ce18eap-44,
    0x1.81d0d6ec1ca27p-47,
    0x1.67969a8f9a054p-50,
    0x1.680654526fa0dp-53,
    0x1.68e26d6e534edp-56,
    0x1.4e204f2ef14d2p-59,
};
