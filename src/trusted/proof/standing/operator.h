/* Lemma 2 of docs/theory/inverse.md: an approximate inverse of a banded interval matrix on the
 * whole line. All is in units of the radii, and in plain doubles. */
#ifndef TRUSTED_PROOF_STANDING_OPERATOR_H
#define TRUSTED_PROOF_STANDING_OPERATOR_H

#include "trusted/base/context.h"
#include "trusted/interval/engine.h"
#include "trusted/scheme/layout.h"

enum { DEFECTS = 3, MAX_OPERATOR_NUMBERS = 1 << 22 };

/* Each cell has m rows and m columns, and cell j reads the cells j - p..j + p. The cells beyond K
 * or -K repeat that one. */
typedef struct {
    slong m, p, K;
    double *middle;          /* T0: [operator_row], then by cell and component */
    double *excess;          /* e: bounds each row's absolute sum of [T] - T0 */
    double *defect[DEFECTS]; /* y, and two others */
    /* Set by operator_invert: z and Y, with the worst of all cells further out at K and -K. */
    double *z, *Y;
    double *lo, *hi; /* scratch */
} line_operator;

static inline slong operator_band(const line_operator *t) {
    return (2 * t->p + 1) * t->m;
}
static inline slong operator_row(const line_operator *t, slong j, slong a) {
    return (FLINT_MAX(-t->K, FLINT_MIN(j, t->K)) + t->K) * t->m + a;
}

/* Everything zero. Clear it even if this fails. */
bool operator_init(line_operator *t, slong m, slong p, slong K, fault *why);
void operator_clear(line_operator *t);

/* A *lane* is a number for each cell |j| <= K. `radius` has m lanes on the window K + p. These two
 * overwrite `lanes`, and are false if one of its numbers is undefined. */

/* Lane ((k + p) m + a) m + b is the slope of row (j, a) in the unknown (j + k, b). */
bool operator_set_slopes(line_operator *t, const engine *e, vec lanes, vec radius);
/* Lane a is the defect of row (j, a). */
bool operator_set_defect(line_operator *t, int which, const engine *e, vec lanes, vec radius);

/* The same operator, sharing t's arrays, if the slopes of its cells K and -K hold all further out.
 * Their defects become the largest of all those. */
line_operator operator_shortened(const line_operator *t, slong K);

/* Upper bounds, over all rows of the line. They may be infinite. */
typedef struct {
    double sum;            /* of z + Y */
    double error[DEFECTS]; /* of Y/(1 - z), for each defect */
    double gain;           /* of ||a_i||_1/(1 - z) */
    double right;          /* of ||I - T0 A||, weighted by the norms of the rows of T0 */
    double left;           /* of ||I - A T0||, which is part of z */
} inverse_bounds;

/* For a matrix A whose rows span `reach` cells on either side, reach >= p. It takes time in
 * proportion to (K + reach) reach. False only for a limit, lack of memory or a cancellation. */
bool operator_invert(inverse_bounds *out, line_operator *t, slong reach, const context *ctx,
                     fault *why);
/* After operator_invert, in the row (j, a): bounds the solution by Y + z error[0]. */
double operator_row_error(const line_operator *t, const inverse_bounds *b, slong j, slong a);
/* Refuses unless sum < 1 and right < 1: the hypotheses of the lemma. */
bool inverse_holds(const inverse_bounds *b, fault *why);

#endif
