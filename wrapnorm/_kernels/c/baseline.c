/* The kernels for the compiler's default target. */
#include <math.h>

#if defined(FP_FAST_FMA) || defined(__ARM_FEATURE_FMA) || defined(__FMA__)
#define HAS_FMA 1
#else
#define HAS_FMA 0
#endif
#define KERNEL_TABLE baseline_kernels
#include "table.h"
