/* The kernels for AVX-512. System headers come before the target changes. */
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "kernels.h"

#ifdef X86_DISPATCH
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx512vl,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx512vl,fma,prefer-vector-width=512")
#endif

#define HAS_FMA 1
#define KERNEL_TABLE avx512_kernels
#include "table.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
