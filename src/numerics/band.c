#include "numerics/band.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static ptrdiff_t least(ptrdiff_t a, ptrdiff_t b) {
    return a < b ? a : b;
}

bool band_reset(band *a, ptrdiff_t n, ptrdiff_t lower, ptrdiff_t upper, fault *why) {
    size_t count = (size_t)n * (size_t)(2 * lower + upper + 1);
    if (a->entries && a->n == n && a->lower == lower && a->upper == upper) {
        memset(a->entries, 0, count * sizeof(double));
        return true;
    }
    band_clear(a);
    a->n = n;
    a->lower = lower;
    a->upper = upper;
    a->entries = calloc(count, sizeof(double));
    a->pivots = calloc((size_t)n, sizeof(ptrdiff_t));
    if (a->entries && a->pivots)
        return true;
    band_clear(a);
    return fault_memory(why);
}

void band_clear(band *a) {
    free(a->entries);
    free(a->pivots);
    *a = (band){0};
}

static void swap(double *a, double *b) {
    double kept = *a;
    *a = *b;
    *b = kept;
}

bool band_factor(band *a) {
    ptrdiff_t last_column = 0;
    for (ptrdiff_t k = 0; k < a->n; k++) {
        ptrdiff_t last_row = least(k + a->lower, a->n - 1), best = k;
        for (ptrdiff_t i = k + 1; i <= last_row; i++)
            if (fabs(*band_at(a, i, k)) > fabs(*band_at(a, best, k)))
                best = i;
        a->pivots[k] = best;
        if (best + a->upper > last_column)
            last_column = least(best + a->upper, a->n - 1);
        double *top = band_at(a, k, 0);
        for (ptrdiff_t c = k; best != k && c <= last_column; c++)
            swap(top + c, band_at(a, best, c));
        if (!isnormal(top[k]))
            return false;
        top[k] = 1 / top[k];
        for (ptrdiff_t i = k + 1; i <= last_row; i++) {
            double *row = band_at(a, i, 0), factor = row[k] *= top[k];
            for (ptrdiff_t c = k + 1; c <= last_column; c++)
                row[c] -= factor * top[c];
        }
    }
    return true;
}

void band_solve(double *x, const band *a) {
    for (ptrdiff_t k = 0; k < a->n; k++) {
        swap(x + k, x + a->pivots[k]);
        for (ptrdiff_t i = least(k + a->lower, a->n - 1); i > k; i--)
            x[i] -= *band_at(a, i, k) * x[k];
    }
    for (ptrdiff_t k = a->n - 1; k >= 0; k--) {
        const double *row = band_at(a, k, 0);
        double sum = x[k];
        for (ptrdiff_t c = least(k + a->lower + a->upper, a->n - 1); c > k; c--)
            sum -= row[c] * x[c];
        x[k] = sum * row[k];
    }
}
