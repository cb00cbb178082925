/* Small helpers for doubles, and for passing between them, exact numbers and text. */
#ifndef NUMERICS_DOUBLES_H
#define NUMERICS_DOUBLES_H

#include "trusted/base/decimal.h"

#include <math.h>

/* The largest absolute value; INFINITY if any is NaN. */
static inline double sup_norm(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) <= largest))
            largest = isnan(values[i]) ? INFINITY : fabs(values[i]);
    return largest;
}

/* Exactly; the value must be finite. */
static inline void rational_of_double(fmpq_t out, double value) {
    SCOPED(arf, exact);
    arf_set_d(exact, value);
    arf_get_fmpq(out, exact);
}

/* lo + (hi - lo) * numerator / denominator. `out` is not `lo`. */
static inline void rational_between(fmpq_t out, const fmpq_t lo, const fmpq_t hi, slong numerator,
                                    slong denominator) {
    fmpq_sub(out, hi, lo);
    fmpq_mul_si(out, out, numerator);
    fmpz_mul_si(fmpq_denref(out), fmpq_denref(out), denominator);
    fmpq_canonicalise(out);
    fmpq_add(out, out, lo);
}

static inline double middle_of(const arb_t x) {
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
}

/* For messages. */
static inline decimal about(double x, int digits) {
    return decimal_of_double(x, digits, ROUND_NEAREST);
}

#endif
