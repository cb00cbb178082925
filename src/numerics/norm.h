/* The size of an array of doubles. */
#ifndef NUMERICS_NORM_H
#define NUMERICS_NORM_H

#include <math.h>
#include <stddef.h>

/* The largest absolute value; INFINITY if any is NaN. */
static inline double sup_norm(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) <= largest))
            largest = isnan(values[i]) ? INFINITY : fabs(values[i]);
    return largest;
}

#endif
