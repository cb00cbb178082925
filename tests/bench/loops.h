/* Hand-written loops for Lax-Wendroff on Burgers' equation, with u = 1, -1 and lambda = 1/2. They
 * bound what the checker bounds, for the same candidates and on the same rows. With a = u_j and
 * b = u_{j+1}:
 *     g = (a^2 + b^2)/4 - (a + b)(b^2 - a^2)/16,
 *     dg/da = a/2 + (a + b)(3a - b)/16,   dg/db = b/2 - (a + b)(3b - a)/16. */
#ifndef BENCH_LOOPS_H
#define BENCH_LOOPS_H

#include "trusted/proof/jiang_yu/witness.h"

/* Arrays start MARGIN rows before a candidate's first. */
enum { MARGIN = 5, MOST_ROWS = 128 };

typedef struct {
    double residual_squared, norm_squared; /* the largest so far */
} loop_result;

typedef void loop(loop_result *out, const jy_setup *s, const jy_piece *piece);
loop arb_loop, double_loop;

#endif
