/* The kernels. Each instruction set's file includes this once, having defined
   KERNEL_TABLE, the table's name, and HAS_FMA. Backend in ../__init__.py lists their
   arguments. */
#include "e_step.h"
#include "information.h"
#include "plane.h"
#include "quantile.h"
#include "recursion.h"

#define KERNEL(name, inputs, numbers, outputs) {#name, inputs, numbers, outputs, name##_kernel}
#define ON_ARRAYS(name, inputs, outputs, shapes) {#name, inputs, 0, outputs, NULL, shapes, name##_kernel}

const struct kernel KERNEL_TABLE[KERNEL_COUNT] = {
    KERNEL(offset, 2, 1, 1),
    KERNEL(wrap, 2, 3, 1),
    KERNEL(wrap_draws, 4, 3, 1),
    KERNEL(half_angle, 1, 1, 2),
    KERNEL(pdf, 3, 1, 1),
    KERNEL(logpdf, 3, 1, 1),
    KERNEL(score, 3, 1, 1),
    KERNEL(hermite, 3, 1, 4),
    KERNEL(arc, 5, 1, 1),
    KERNEL(log_arc, 5, 1, 1),
    KERNEL(arc_prob, 4, 1, 1),
    KERNEL(cdf, 3, 3, 1),
    KERNEL(sf, 3, 3, 1),
    KERNEL(logcdf, 3, 3, 1),
    KERNEL(logsf, 3, 3, 1),
    KERNEL(ppf, 3, 3, 1),
    KERNEL(isf, 3, 3, 1),
    KERNEL(entropy, 2, 1, 1),
    KERNEL(fisher_info, 2, 1, 2),
    ON_ARRAYS(normal_exponent, 4, 1, "(d,m),(d),(d),(d,d)->(m)"),
    ON_ARRAYS(plane_sum, 3, 1, "(2,m),(2,2),(k,j)->(m)"),
    ON_ARRAYS(kernel_sum, 7, 4, "(m,d),(m),(b,e,64),(4,d,b),(b),(d),(2)->(m),(m,d),(b),(e,64)"),
    ON_ARRAYS(e_step, 6, 4, "(b,e,64),(d),(k,d),(k,d,d),(k),(2)->(),(k,e,e,8),(k,e,64),(k,2,64)"),
    ON_ARRAYS(recursion, 4, 4, "(n,5),(8),(57),(l,9,6)->(57),(n,2),(p,9,6),(e,5)"),
};
