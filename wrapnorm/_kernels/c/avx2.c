/* The kernels for AVX2 with FMA. System headers come before the target changes. */
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "kernels.h"

#ifdef X86_DISPATCH
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define HAS_FMA 1
#define KERNEL_TABLE avx2_kernels
#include "table.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
