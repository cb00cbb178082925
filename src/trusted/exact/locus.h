/* Polynomials on a set that is cut out by inequalities. See docs/theory/rewriting.md. */
#ifndef TRUSTED_EXACT_LOCUS_H
#define TRUSTED_EXACT_LOCUS_H

#include "trusted/exact/algebra.h"

enum { MAX_LOCUS_ROWS = 64 };

/* True only if `goal` is zero wherever all the rows are >= 0. With `goal` NULL, only if the rows
 * force some polynomial other than 0 to vanish. */
bool locus_vanishes(algebra *A, const fmpq_mpoly_struct *goal, const fmpq_mpoly_struct *rows,
                    int count);

#endif
