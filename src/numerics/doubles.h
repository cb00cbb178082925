/* Small helpers for doubles. */
#ifndef NUMERICS_DOUBLES_H
#define NUMERICS_DOUBLES_H

#include "trusted/base/numbers.h"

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
    arf_t exact;
    arf_init(exact);
    arf_set_d(exact, value);
    arf_get_fmpq(out, exact);
    arf_clear(exact);
}

#endif
