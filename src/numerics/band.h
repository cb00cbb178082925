/* Square banded matrices in doubles: products, and LU with partial pivoting. Start from {0}.
 * Outputs differ from inputs, and making one fails only for lack of memory. */
#ifndef NUMERICS_BAND_H
#define NUMERICS_BAND_H

#include <stdbool.h>
#include <stddef.h>

/* Row i holds the columns i - lower..i + upper, and room for `lower` more that pivoting fills. */
typedef struct {
    ptrdiff_t n, lower, upper;
    ptrdiff_t stride, diagonal; /* entry (i, i) is entries[i * stride + diagonal] */
    double *entries;
    size_t capacity;
    ptrdiff_t *pivots;
} band;

/* Makes `a` the n by n zero matrix. */
bool band_reset(band *a, ptrdiff_t n, ptrdiff_t lower, ptrdiff_t upper);
void band_clear(band *a);

/* Needs -lower <= column - row <= upper. Columns outside 0..n-1 may be written, and are ignored. */
static inline double *band_at(const band *a, ptrdiff_t row, ptrdiff_t column) {
    return a->entries + row * (a->stride - 1) + a->diagonal + column;
}

/* a += I */
void band_add_identity(band *a);
/* out += factor a, where the band of `out` holds that of `a`. */
void band_add(band *out, const band *a, double factor);
/* out = a b, less outer diagonals that rounding would hide. */
bool band_multiply(band *out, const band *a, const band *b);
/* The central n by n part of `a`, after moving its rows up by `shift`. */
bool band_window(band *out, const band *a, ptrdiff_t n, ptrdiff_t shift);
/* y += a x */
void band_apply(double *y, const band *a, const double *x);

/* In place. False if the matrix is singular or a pivot is not finite. */
bool band_factor(band *a);
/* Replaces the right side in x by the solution, for a factored matrix. */
void band_solve(double *x, const band *a);

#endif
