/* Square banded matrices stored by diagonals, so that products run along whole arrays. Start from
 * {0}. Functions that return false ran out of memory. Outputs differ from inputs. */
#ifndef NUMERICS_GENERATOR_DIAGONALS_H
#define NUMERICS_GENERATOR_DIAGONALS_H

#include "trusted/base/numbers.h"

typedef struct {
    slong n, lo, hi; /* the offsets column - row run from lo to hi */
    double *data;
    size_t capacity;
} diagonals;

/* The entries (i, i + offset), indexed by i. Those outside the matrix mean nothing. */
static inline double *diagonal(const diagonals *a, slong offset) {
    return a->data + (offset - a->lo) * a->n;
}

/* The rows i with first <= i < end have an entry on a diagonal. */
static inline slong diagonal_first(slong offset) {
    return FLINT_MAX(0, -offset);
}
static inline slong diagonal_end(const diagonals *a, slong offset) {
    return a->n - FLINT_MAX(0, offset);
}

/* The zero matrix. */
bool diagonals_reset(diagonals *out, slong n, slong lo, slong hi);
void diagonals_clear(diagonals *a);
void diagonals_swap(diagonals *a, diagonals *b);

/* out += factor a, where out has all the diagonals of a. */
void diagonals_add(diagonals *out, const diagonals *a, double factor);
/* out = a b, less outer diagonals that rounding would hide. */
bool diagonals_multiply(diagonals *out, const diagonals *a, const diagonals *b);
/* The central n by n block of `a`, after moving its rows up by `shift`. */
bool diagonals_window(diagonals *out, const diagonals *a, slong n, slong shift);
/* y += a x */
void diagonals_apply(double *y, const diagonals *a, const double *x);

#endif
