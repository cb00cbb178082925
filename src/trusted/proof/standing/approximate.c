#include "trusted/proof/standing/approximate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double NEGLIGIBLE = 0x1p-50;

/* Entry (r, s) of N N', for s <= r. */
static double gram(const approximate_inverse *x, slong r, slong s) {
    const line_operator *t = x->t;
    slong m = t->m, band = operator_band(t), shift = (r / m - s / m) * m;
    slong upper = operator_row(t, s / m - x->half, s % m);
    slong lower = operator_row(t, r / m - x->half, r % m);
    double sum = 0;
    for (slong k = shift; k < band; k++)
        sum += t->middle[upper * band + k] * t->middle[lower * band + k - shift];
    return sum / (x->norms[upper] * x->norms[lower]);
}

bool approximate_init(approximate_inverse *x, const line_operator *t, const double *norms,
                      slong half, slong reach, fault *why) {
    slong band = operator_band(t), count = (2 * half + 1) * t->m;
    *x = (approximate_inverse){.t = t, .norms = norms, .half = half, .reach = reach};
    x->rows = calloc((size_t)(count * band), sizeof(double));
    x->columns = calloc((size_t)(count * band), sizeof(double));
    x->work = calloc((size_t)((2 * reach + 1) * t->m + 2 * band), sizeof(double));
    if (!x->rows || !x->columns || !x->work)
        return fault_memory(why);
    for (slong r = 0; r < count; r++) {
        double *row = x->rows + r * band;
        for (slong k = FLINT_MIN(r, band - 1); k >= 0; k--) {
            const double *other = row - k * band;
            double rest = gram(x, r, r - k);
            for (slong l = k + 1; l < band; l++)
                rest -= row[l] * other[l - k];
            row[k] = k > 0 ? rest * other[0] : 1 / sqrt(fmax(rest, NEGLIGIBLE));
            x->columns[(r - k) * band + k] = row[k];
        }
    }
    return true;
}

void approximate_clear(approximate_inverse *x) {
    free(x->rows);
    free(x->columns);
    free(x->work);
}

/* One step of a triangular solve, towards higher indices (direction 1) or lower ones (-1). */
static inline void eliminate(double *restrict at, const double *restrict factor, slong band,
                             slong direction) {
    double value = at[0] = fabs(at[0]) < NEGLIGIBLE ? 0 : at[0] * factor[0];
    for (slong k = 1; value != 0 && k < band; k++)
        at[direction * k] -= value * factor[k];
}

/* Minimises |e_i - a T0| over the rows a that end at cell i + reach, and cuts off the far end. */
void approximate_row(double *a, const approximate_inverse *x, slong i, slong c) {
    const line_operator *t = x->t;
    slong m = t->m, band = operator_band(t), length = (2 * x->reach + 1) * m;
    slong first = (i - x->reach + x->half) * m, near = (x->reach - t->p) * m;
    double *work = x->work + band;
    memset(x->work, 0, (size_t)(length + 2 * band) * sizeof(double));
    for (slong k = 0; k < band; k++) {
        slong row = operator_row(t, i - t->p + k / m, k % m);
        work[near + k] = t->middle[row * band + (2 * t->p - k / m) * m + c] / x->norms[row];
    }
    for (slong k = near; k < length; k++)
        eliminate(work + k, x->columns + (first + k) * band, band, 1);
    for (slong k = length - 1; k >= 0; k--)
        eliminate(work + k, x->rows + (first + k) * band, band, -1);
    for (slong j = -x->reach; j <= x->reach; j++)
        for (slong b = 0; b < m; b++)
            *a++ = *work++ / x->norms[operator_row(t, i + j, b)];
}
