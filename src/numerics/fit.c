#include "numerics/fit.h"

#include <math.h>

double fit_node(int i, int degree) {
    /* As a sine, the points are exactly symmetric and the middle one is exactly 0. */
    return degree == 0 ? 0 : sin(M_PI * (2 * i - degree) / (2 * degree));
}

void fit_chebyshev(double *data, size_t stride, int degree) {
    if (degree == 0)
        return;
    /* Fitting the differences from one value keeps rounding in proportion to them. */
    double base = data[(size_t)(degree / 2) * stride], sums[MAX_FIT_DEGREE + 1] = {0};
    for (int i = 0; i <= degree; i++) {
        double t = fit_node(i, degree), before = t, chebyshev = 1;
        double value = (data[(size_t)i * stride] - base) * (i % degree == 0 ? 0.5 : 1);
        for (int k = 0; k <= degree; k++) {
            sums[k] += value * chebyshev;
            double next = 2 * t * chebyshev - before;
            before = chebyshev;
            chebyshev = next;
        }
    }
    for (int k = 0; k <= degree; k++)
        data[(size_t)k * stride] = sums[k] * (k % degree == 0 ? 1 : 2) / degree;
    data[0] += base;
}

void fit_monomials(double *data, size_t stride, int degree) {
    /* Each pass takes out one factor t, by T_k = 2 t T_{k-1} - T_{k-2}. */
    for (size_t power = 0; power + 2 <= (size_t)degree; power++)
        for (size_t k = (size_t)degree; k >= power + 2; k--) {
            data[(k - 2) * stride] -= data[k * stride];
            data[k * stride] *= 2;
        }
}
