/* Some points of a block, gathered so that the others pay nothing for their work. */
#pragma once

#include "elementary.h"

struct subset {
    int n;
    unsigned char index[BLOCK];
};
_Static_assert(BLOCK % 4 == 0 && HALF_BLOCK % 4 == 0, "runs of four must fit");
_Static_assert(BLOCK <= 256, "an index must fit in a byte");

/* Choose each i below count that meets the condition, with no branch to mispredict. */
#define SELECT(subset, i, count, condition)     \
    do {                                        \
        int found_ = 0;                         \
        for (int i = 0; i < (count); i++) {     \
            (subset).index[found_] = i;         \
            found_ += (condition);              \
        }                                       \
        (subset).n = found_;                    \
    } while (0)

/* The same for flags of 0 or 1, skipping each run of four that has none. The array needs
   room for a whole last run. */
static void select_few(struct subset *subset, int n, double *flags)
{
    int found = 0;
    for (int i = n; i % 4; i++)
        flags[i] = 0;
    for (int run = 0; run < n; run += 4) {
        const double *at = flags + run;
        if (to_bits(at[0]) | to_bits(at[1]) | to_bits(at[2]) | to_bits(at[3]))
            for (int j = 0; j < 4; j++) {
                subset->index[found] = run + j;
                found += to_bits(at[j]) != 0;
            }
    }
    subset->n = found;
}

/* `to` may be `from`. */
static void gather(const struct subset *subset, const double *from, double *to)
{
    for (int j = 0; j < subset->n; j++)
        to[j] = from[subset->index[j]];
}

static void scatter(const struct subset *subset, const double *from, double *to)
{
    for (int j = 0; j < subset->n; j++)
        to[subset->index[j]] = from[j];
}

INLINE void repeat_first(int from, int n, double *values)
{
    double first = values[0];
    for (int i = from; i < n; i++)
        values[i] = first;
}

/* A block of three inputs and one output, for a subset. Inputs that vary are gathered
   into the buffers. */
static struct block part_of(const struct block *b, const struct subset *subset,
                            double *const *buffers, double *out)
{
    struct block part = *b;
    part.n = subset->n;
    part.out[0] = out;
    for (int j = 0; j < 3; j++)
        if (!b->fixed[j]) {
            gather(subset, b->in[j], buffers[j]);
            part.in[j] = buffers[j];
        }
    return part;
}
