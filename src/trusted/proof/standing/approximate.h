/* Rows of a matrix A near the inverse of T0, by least squares. Nothing here needs to be right:
 * operator.c checks whatever it gives. */
#ifndef TRUSTED_PROOF_STANDING_APPROXIMATE_H
#define TRUSTED_PROOF_STANDING_APPROXIMATE_H

#include "trusted/proof/standing/operator.h"

/* Cholesky's factor L of N N', where N is T0 on the cells |j| <= half with rows of norm 1. */
typedef struct {
    const line_operator *t;
    const double *norms; /* of the rows of T0, at operator_row */
    slong half, reach;
    double *rows, *columns; /* of L, each outwards from the diagonal, which holds its reciprocal */
    double *work;
} approximate_inverse;

/* Clear it even if this fails. */
bool approximate_init(approximate_inverse *x, const line_operator *t, const double *norms,
                      slong half, slong reach, fault *why);
void approximate_clear(approximate_inverse *x);
/* Row (i, c) of A, on the cells within `reach` of i, which lie within `half`. */
void approximate_row(double *a, const approximate_inverse *x, slong i, slong c);

#endif
