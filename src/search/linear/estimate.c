#include "search/linear/estimate.h"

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

/* next = T v on a wider window, with zeros outside it. */
static void apply(double *next, const double *v, const banded_map *T, layout rows) {
    for (slong i = 0; i < layout_size(rows); i++) {
        site row = layout_site(rows, i), listed = layout_nearest(T->rows, row);
        next[i] = 0;
        for (slong b = 0; b < rows.components; b++)
            for (slong l = FLINT_MAX(-T->reach, -rows.half - row.j);
                 l <= FLINT_MIN(T->reach, rows.half - row.j); l++) {
                slong entry = banded_block_entry(T, listed, b, l);
                next[i] += (T->lo[entry] + T->hi[entry]) / 2 *
                           v[i + (b - row.component) * layout_width(rows) + l];
            }
    }
}

double estimate_growth(const linear_work *w) {
    const banded_map *T = &w->step.map;
    layout rows = layout_resized(T->rows, T->rows.half + MARGIN);
    slong size = layout_size(rows);
    double *v = calloc((size_t)(2 * size), sizeof *v), logarithm = 0;
    if (!v)
        return NAN;
    for (slong i = 0; i < size; i++)
        v[i] = sin((double)(i * i + 1));
    for (int step = 0; step < POWER_STEPS; step++) {
        apply(v + size, v, T, rows);
        double norm = sup_norm(v + size, (size_t)size);
        for (slong i = 0; i < size; i++)
            v[i] = fabs(v[size + i]) < 1e-100 ? 0 : v[size + i] / norm;
        logarithm += 2 * step >= POWER_STEPS ? log(norm) : 0;
    }
    free(v);
    return isfinite(logarithm) ? exp(2 * logarithm / POWER_STEPS) : NAN;
}
