#include "numerics/band.h"

#include "trusted/base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double NEGLIGIBLE = 1e-19;

bool band_reset(band *a, ptrdiff_t n, ptrdiff_t lower, ptrdiff_t upper) {
    ptrdiff_t stride = 2 * lower + upper + 1;
    size_t count = (size_t)n * (size_t)stride;
    if (a->entries && a->n == n && count <= a->capacity) {
        memset(a->entries, 0, count * sizeof(double));
    } else {
        band_clear(a);
        a->entries = calloc(count, sizeof(double));
        a->pivots = calloc((size_t)n, sizeof(ptrdiff_t));
        a->capacity = count;
    }
    if (!a->entries || !a->pivots) {
        band_clear(a);
        return false;
    }
    a->n = n;
    a->lower = a->diagonal = lower;
    a->upper = upper;
    a->stride = stride;
    return true;
}

void band_clear(band *a) {
    free(a->entries);
    free(a->pivots);
    *a = (band){0};
}

static ptrdiff_t row_first(const band *a, ptrdiff_t row) {
    return FLINT_MAX(row - a->lower, 0);
}

static ptrdiff_t row_last(const band *a, ptrdiff_t row) {
    return FLINT_MIN(row + a->upper, a->n - 1);
}

/* to += factor from, on the columns first..last. In pairs, which compilers turn into vectors. */
static inline void add_multiple(double *restrict to, const double *restrict from, double factor,
                                ptrdiff_t first, ptrdiff_t last) {
    for (; first < last; first += 2) {
        to[first] += factor * from[first];
        to[first + 1] += factor * from[first + 1];
    }
    if (first == last)
        to[last] += factor * from[last];
}

/* Row i of out += factor times row k of a. */
static inline void add_row(band *out, ptrdiff_t i, const band *a, ptrdiff_t k, double factor) {
    add_multiple(band_at(out, i, 0), band_at(a, k, 0), factor, row_first(a, k), row_last(a, k));
}

void band_add_identity(band *a) {
    for (ptrdiff_t i = 0; i < a->n; i++)
        *band_at(a, i, i) += 1;
}

void band_add(band *out, const band *a, double factor) {
    for (ptrdiff_t i = 0; i < a->n; i++)
        add_row(out, i, a, i, factor);
}

static bool is_negligible(const band *a, ptrdiff_t offset) {
    for (ptrdiff_t i = FLINT_MAX(-offset, 0); i < a->n - FLINT_MAX(offset, 0); i++)
        if (!(fabs(*band_at(a, i, i + offset)) < NEGLIGIBLE))
            return false;
    return true;
}

bool band_multiply(band *out, const band *a, const band *b) {
    if (!band_reset(out, a->n, a->lower + b->lower, a->upper + b->upper))
        return false;
    for (ptrdiff_t i = 0; i < a->n; i++)
        for (ptrdiff_t k = row_last(a, i); k >= row_first(a, i); k--)
            add_row(out, i, b, k, *band_at(a, i, k));
    while (out->upper > 0 && is_negligible(out, out->upper))
        out->upper--;
    while (out->lower > 0 && is_negligible(out, -out->lower))
        out->lower--;
    return true;
}

bool band_window(band *out, const band *a, ptrdiff_t n, ptrdiff_t shift) {
    if (!band_reset(out, n, FLINT_MAX(a->lower - shift, 0), FLINT_MAX(a->upper + shift, 0)))
        return false;
    ptrdiff_t margin = (a->n - n) / 2;
    for (ptrdiff_t i = 0; i < n; i++) {
        ptrdiff_t last = FLINT_MIN(i + shift + a->upper, n - 1);
        for (ptrdiff_t c = FLINT_MAX(i + shift - a->lower, 0); c <= last; c++)
            *band_at(out, i, c) = *band_at(a, margin + i + shift, margin + c);
    }
    return true;
}

void band_apply(double *y, const band *a, const double *x) {
    for (ptrdiff_t i = 0; i < a->n; i++) {
        const double *row = band_at(a, i, 0);
        double sum = y[i];
        for (ptrdiff_t c = row_first(a, i), last = row_last(a, i); c <= last; c++)
            sum += row[c] * x[c];
        y[i] = sum;
    }
}

static void swap(double *a, double *b) {
    double kept = *a;
    *a = *b;
    *b = kept;
}

bool band_factor(band *a) {
    ptrdiff_t last_column = 0;
    for (ptrdiff_t k = 0; k < a->n; k++) {
        ptrdiff_t last_row = FLINT_MIN(k + a->lower, a->n - 1), best = k;
        for (ptrdiff_t i = k + 1; i <= last_row; i++)
            if (fabs(*band_at(a, i, k)) > fabs(*band_at(a, best, k)))
                best = i;
        a->pivots[k] = best;
        if (best + a->upper > last_column)
            last_column = FLINT_MIN(best + a->upper, a->n - 1);
        double *top = band_at(a, k, 0);
        for (ptrdiff_t c = k; best != k && c <= last_column; c++)
            swap(top + c, band_at(a, best, c));
        if (!isnormal(top[k]))
            return false;
        top[k] = 1 / top[k];
        for (ptrdiff_t i = k + 1; i <= last_row; i++) {
            double *row = band_at(a, i, 0), factor = row[k] *= top[k];
            add_multiple(row, top, -factor, k + 1, last_column);
        }
    }
    return true;
}

void band_solve(double *x, const band *a) {
    for (ptrdiff_t k = 0; k < a->n; k++) {
        swap(x + k, x + a->pivots[k]);
        for (ptrdiff_t i = FLINT_MIN(k + a->lower, a->n - 1); i > k; i--)
            x[i] -= *band_at(a, i, k) * x[k];
    }
    for (ptrdiff_t k = a->n - 1; k >= 0; k--) {
        const double *row = band_at(a, k, 0);
        double sum = x[k];
        for (ptrdiff_t c = FLINT_MIN(k + a->lower + a->upper, a->n - 1); c > k; c--)
            sum -= row[c] * x[c];
        x[k] = sum * row[k];
    }
}
