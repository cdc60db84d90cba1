/* The kernels. Each instruction set's file includes this once, having defined
   KERNEL_TABLE, the table's name, and HAS_FMA. */
#include "arc.h"
#include "density.h"
#include "derivatives.h"
#include "offset.h"

const struct kernel KERNEL_TABLE[KERNEL_COUNT] = {
    {"offset", 2, 1, offset_kernel},         /* x, mu */
    {"wrap", 4, 1, wrap_kernel},             /* x, anchor, a, b */
    {"wrap_draws", 6, 1, wrap_draws_kernel}, /* z, mode, sigma, anchor, a, b */
    {"half_angle", 1, 2, half_angle_kernel}, /* offset */
    {"pdf", 3, 1, pdf_kernel},               /* x, mu, sigma */
    {"logpdf", 3, 1, logpdf_kernel},         /* x, mu, sigma */
    {"score", 3, 1, score_kernel},           /* x, mu, sigma */
    {"hermite", 3, 4, hermite_kernel},       /* x, mu, sigma */
    {"arc", 5, 1, arc_kernel},               /* start, end, width, mu, sigma */
};
