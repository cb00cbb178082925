#include "numerics/generator/diagonals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double NEGLIGIBLE = 1e-19;

bool diagonals_reset(diagonals *out, slong n, slong lo, slong hi) {
    size_t count = (size_t)(n * (hi - lo + 1));
    if (count > out->capacity) {
        free(out->data);
        out->data = malloc(count * sizeof(double));
        out->capacity = out->data ? count : 0;
    }
    if (!out->data)
        return false;
    out->n = n;
    out->lo = lo;
    out->hi = hi;
    memset(out->data, 0, count * sizeof(double));
    return true;
}

void diagonals_clear(diagonals *a) {
    free(a->data);
    *a = (diagonals){0};
}

void diagonals_swap(diagonals *a, diagonals *b) {
    diagonals kept = *a;
    *a = *b;
    *b = kept;
}

void diagonals_add(diagonals *out, const diagonals *a, double factor) {
    double *sum = diagonal(out, a->lo);
    for (slong i = 0; i < a->n * (a->hi - a->lo + 1); i++)
        sum[i] += factor * a->data[i];
}

/* y += (one diagonal of a) x */
static void apply_diagonal(double *restrict y, const diagonals *a, slong offset, const double *x) {
    const double *entry = diagonal(a, offset);
    for (slong i = diagonal_first(offset), end = diagonal_end(a, offset); i < end; i++)
        y[i] += entry[i] * x[i + offset];
}

void diagonals_apply(double *y, const diagonals *a, const double *x) {
    for (slong offset = a->lo; offset <= a->hi; offset++)
        apply_diagonal(y, a, offset, x);
}

static bool is_negligible(const diagonals *a, slong offset) {
    for (slong i = diagonal_first(offset); i < diagonal_end(a, offset); i++)
        if (!(fabs(diagonal(a, offset)[i]) < NEGLIGIBLE))
            return false;
    return true;
}

static void trim(diagonals *a) {
    while (a->hi > a->lo && is_negligible(a, a->hi))
        a->hi--;
    slong lo = a->lo;
    while (lo < a->hi && is_negligible(a, lo))
        lo++;
    memmove(a->data, diagonal(a, lo), (size_t)(a->n * (a->hi - lo + 1)) * sizeof(double));
    a->lo = lo;
}

bool diagonals_multiply(diagonals *out, const diagonals *a, const diagonals *b) {
    if (!diagonals_reset(out, a->n, a->lo + b->lo, a->hi + b->hi))
        return false;
    for (slong right = b->lo; right <= b->hi; right++)
        for (slong left = a->lo; left <= a->hi; left++)
            apply_diagonal(diagonal(out, left + right), a, left, diagonal(b, right));
    trim(out);
    return true;
}

bool diagonals_window(diagonals *out, const diagonals *a, slong n, slong shift) {
    if (!diagonals_reset(out, n, a->lo + shift, a->hi + shift))
        return false;
    for (slong offset = out->lo; offset <= out->hi; offset++) {
        const double *from = diagonal(a, offset - shift) + (a->n - n) / 2 + shift;
        double *to = diagonal(out, offset);
        for (slong i = diagonal_first(offset), end = diagonal_end(out, offset); i < end; i++)
            to[i] = from[i];
    }
    return true;
}
