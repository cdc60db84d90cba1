/* What the mathematics offers the ufunc glue: one table of kernels for each
   instruction set. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { BLOCK = 256, HALF_BLOCK = 128, MAX_INPUTS = 5, MAX_NUMBERS = 3, MAX_OUTPUTS = 4 };

/* Up to BLOCK points on one turn. The arrays are contiguous, and no output
   overlaps an input. A fixed input holds the same value at every point. */
struct block {
    int n;
    double a, b, turn;
    const double *in[MAX_INPUTS];
    bool fixed[MAX_INPUTS];
    double *out[MAX_OUTPUTS];
};

/* Each ufunc takes the inputs and then some numbers: the turn, or a, b and the turn.
   One with a signature takes whole arrays instead, which must be contiguous. Its sizes
   come in the order in which the signature first names them. */
struct kernel {
    const char *name;
    int inputs, numbers, outputs;
    void (*run)(const struct block *);
    const char *signature;
    void (*run_on_arrays)(double *const *arrays, const ptrdiff_t *sizes);
};

enum { KERNEL_COUNT = 24 };
extern const struct kernel baseline_kernels[KERNEL_COUNT];

/* The wider sets need gcc's or clang's target pragmas and CPU detection. On Windows gcc
   misaligns vectors on its stack, so setup.py must have told the assembler to allow that. */
#if defined(__x86_64__) && defined(__GNUC__) && (!defined(_WIN32) || defined(UNALIGNED_MOVES))
#define X86_DISPATCH
extern const struct kernel avx2_kernels[KERNEL_COUNT], avx512_kernels[KERNEL_COUNT];
#endif
