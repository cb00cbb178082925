/* Banded linear systems in doubles: LU with partial pivoting. */
#ifndef NUMERICS_BAND_H
#define NUMERICS_BAND_H

#include "trusted/base/fault.h"

/* Row i holds the columns i - lower..i + upper, and room for `lower` more that pivoting fills. */
typedef struct {
    ptrdiff_t n, lower, upper;
    double *entries;
    ptrdiff_t *pivots;
} band;

/* Makes `a`, which is {0} or was used before, the n by n zero matrix. */
bool band_reset(band *a, ptrdiff_t n, ptrdiff_t lower, ptrdiff_t upper, fault *why);
void band_clear(band *a);

/* Needs -lower <= column - row <= upper. Columns outside 0..n-1 may be written, and are ignored. */
static inline double *band_at(const band *a, ptrdiff_t row, ptrdiff_t column) {
    return a->entries + row * (2 * a->lower + a->upper) + a->lower + column;
}

/* In place. False if the matrix is singular or a pivot is not finite. */
bool band_factor(band *a);
/* Replaces the right side in x by the solution, for a factored matrix. */
void band_solve(double *x, const band *a);

#endif
