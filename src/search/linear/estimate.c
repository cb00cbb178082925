#include "search/linear/estimate.h"

#include "numerics/band.h"
#include "numerics/doubles.h"

#include <stdlib.h>

enum { POWER_STEPS = 8000, MARGIN = 30 };

patch patch_point(patch whole, double t, double s) {
    const double places[] = {t, s};
    for (int d = 0; d < 2; d++)
        whole.lo[d] = whole.hi[d] =
            (whole.lo[d] * (1 - places[d]) + whole.hi[d] * (1 + places[d])) / 2;
    return whole;
}

bool estimate_enclose(linear_work *w, const patch *parts, int count, fault *why) {
    bool ok = true;
    w->step.begun = false;
    for (int i = 0; ok && i < count; i++)
        ok = linear_work_add(w, parts[i], why);
    linear_step_finish(&w->step);
    for (slong i = 0; !ok && i < banded_entries(&w->step.map); i++)
        w->step.map.hi[i] = INFINITY;
    return ok || why->kind == FAULT_REFUSED;
}

static double row_width(const banded_map *T, slong row) {
    double sum = 0;
    for (slong i = row; i < banded_entries(T); i += banded_rows(T))
        sum += T->hi[i] - T->lo[i];
    return sum < INFINITY ? sum / 2 : INFINITY;
}

double estimate_width(const linear_work *w, slong j) {
    const banded_map *T = &w->step.map;
    double sum = 0;
    for (slong a = 0; a < T->rows.components; a++)
        sum += row_width(T, layout_index(T->rows, (site){0, a, j}));
    return sum;
}

/* Both estimates in one pass. Without memory they are infinite. */
static double sum_rows(double excess[2][MAX_COMPONENTS], const linear_work *w) {
    const banded_map *T = &w->step.map;
    const response *r = &w->response;
    double *widths = calloc((size_t)banded_rows(T), sizeof *widths), z = widths ? 0 : INFINITY;
    for (slong i = 0; widths && i < banded_rows(T); i++)
        widths[i] = row_width(T, i);
    for (const response_row *row = r->rows; widths && row < r->rows + r->count; row++) {
        double sum = 0, *worst = &excess[row->j >= 0][row->component];
        for (size_t i = row->first; i < row->end; i++)
            sum += r->entries[i].value * widths[r->entries[i].column];
        *worst = fmax(*worst, sum);
        /* A row stops once it has fallen to about a quarter, and the next T0 may stop later. */
        z = fmax(z, fmax(row->rest, 0.25) + sum);
    }
    free(widths);
    return z;
}

double estimate_z(const linear_work *w) {
    return sum_rows((double[2][MAX_COMPONENTS]){0}, w);
}

void estimate_fields(double excess[2][MAX_COMPONENTS], const linear_work *w) {
    for (int i = 0; i < 2 * MAX_COMPONENTS; i++)
        excess[i / MAX_COMPONENTS][i % MAX_COMPONENTS] = 0;
    (void)sum_rows(excess, w);
}

double estimate_excess(const linear_work *w) {
    double excess[2][MAX_COMPONENTS];
    estimate_fields(excess, w);
    return fmax(sup_norm(excess[LEFT], MAX_COMPONENTS), sup_norm(excess[RIGHT], MAX_COMPONENTS));
}

/* The middle of T on a wider window, ordered by cell. */
static bool middle_matrix(band *out, const banded_map *T) {
    slong n = T->rows.components, half = T->rows.half + MARGIN, width = (T->reach + 1) * n - 1;
    if (!band_reset(out, (2 * half + 1) * n, width, width))
        return false;
    for (slong i = 0; i < out->n; i++) {
        site row = layout_nearest(T->rows, (site){0, i % n, i / n - half});
        for (slong l = -T->reach; l <= T->reach; l++)
            for (slong b = 0; b < n; b++) {
                slong entry = banded_block_entry(T, row, b, l);
                *band_at(out, i, (i / n + l) * n + b) = (T->lo[entry] + T->hi[entry]) / 2;
            }
    }
    return true;
}

double estimate_growth(const linear_work *w, double decisive) {
    band T = {0};
    double *v = middle_matrix(&T, &w->step.map)
                    ? calloc((size_t)(2 * T.n + POWER_STEPS + 1), sizeof *v)
                    : NULL;
    double growth = NAN;
    if (v) {
        double *next = v + T.n, *logarithm = next + T.n;
        for (slong i = 0; i < T.n; i++)
            v[i] = sin((double)(i * i + 1));
        int steps = 0;
        for (; steps < POWER_STEPS && (steps < 16 || fabs(logarithm[steps]) < decisive); steps++) {
            band_apply(next, &T, v);
            double norm = sup_norm(next, (size_t)T.n);
            for (slong i = 0; i < T.n; i++)
                v[i] = fabs(next[i]) < 1e-100 ? 0 : next[i] / norm, next[i] = 0;
            logarithm[steps + 1] = logarithm[steps] + log(norm);
        }
        int early = steps / 2;
        growth = exp((logarithm[steps] - logarithm[early]) / (steps - early));
    }
    free(v);
    band_clear(&T);
    return isfinite(growth) ? growth : NAN;
}
