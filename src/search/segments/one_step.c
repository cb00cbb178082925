/* Radii for rows that contract in one step: they must exceed |T| radius + 2y. For a weak shock |T|
 * is so close to 1 that iterating would take for ever, so they come from a linear system. */
#include "search/segments/probe.h"

#include "numerics/band.h"

#include <math.h>
#include <stdlib.h>

/* The widths of the segments that were not sampled, over those that were. */
static const double CAUTION = 1.25;

typedef struct {
    const probe *probe;
    band matrix;
    slong size;
    double *first, *second; /* right sides and solutions, in the order of `unknown` */
} solver;

/* In the order of their positions j - q, which keeps the band narrow. */
static slong unknown(const probe *pr, slong radius) {
    layout rows = model_layout(pr->segment->model, pr->piece->J);
    site row = layout_site(rows, radius);
    return (rows.half + row.j + 1) * rows.phases - 1 - row.phase;
}

static bool solver_init(solver *w, const probe *pr) {
    *w = (solver){.probe = pr, .size = piece_size(pr->piece, pr->segment->model)};
    w->first = calloc(2 * (size_t)w->size, sizeof(double));
    w->second = w->first ? w->first + w->size : NULL;
    return w->first != NULL;
}

static void solver_clear(solver *w) {
    band_clear(&w->matrix);
    free(w->first);
}

/* Factors diagonal * I - |T|. */
static bool factor(solver *w, double diagonal, double widths) {
    const probe *pr = w->probe;
    const segment *c = pr->segment;
    const model *m = c->model;
    slong half = m->frame.phases * m->reach + FLINT_ABS(m->frame.advance);
    if (!band_reset(&w->matrix, w->size, half, half))
        return false;
    for (slong phase = 0; phase < m->frame.phases; phase++)
        for (slong j = -pr->piece->J; j <= pr->piece->J; j++) {
            slong row = unknown(pr, piece_index(pr->piece, phase, j));
            *band_at(&w->matrix, row, row) += diagonal;
            for (slong l = -m->reach; l <= m->reach; l++) {
                slong n = banded_entry(&c->map, phase, j, l);
                *band_at(&w->matrix, row, unknown(pr, pr->column_radius[n])) -=
                    pr->samples->middle[n] + widths * pr->samples->width[n];
            }
        }
    return band_factor(&w->matrix);
}

/* A positive right side has a positive solution just if |T| contracts. */
static bool solve(double *x, const solver *w) {
    band_solve(x, &w->matrix);
    for (slong n = 0; n < w->size; n++)
        if (!(x[n] > 0 && x[n] < INFINITY))
            return false;
    return true;
}

static void set_ones(double *x, const solver *w) {
    for (slong n = 0; n < w->size; n++)
        x[n] = 1;
}

static bool solve_for_ones(double *x, solver *w, double widths) {
    set_ones(x, w);
    return factor(w, 1, widths) && solve(x, w);
}

static double least_ratio(const solver *w) {
    double least = INFINITY;
    for (slong n = 0; n < w->size; n++)
        least = fmin(least, w->first[n] / w->second[n]);
    return least;
}

/* A lower estimate of 1 less the spectral radius of |T|; 0 if that is not positive. */
static double spectral_gap(solver *w, double widths) {
    if (!solve_for_ones(w->first, w, widths) || !solve(w->first, w))
        return 0;
    for (slong n = 0; n < w->size; n++)
        w->second[n] = w->first[n];
    return solve(w->second, w) ? least_ratio(w) : 0;
}

assessment assess_one_step(const probe *pr) {
    assessment out = {.load = INFINITY, .block = 1};
    size_t rows = (size_t)banded_rows(&pr->segment->map);
    const sample *s = pr->samples;
    for (size_t row = 0; row < rows; row++) {
        double sum = 2 * s->y[row];
        for (size_t n = row; n < pr->entries; n += rows)
            sum += s->middle[n] + 1.05 * s->width[n];
        out.sum = fmax(out.sum, sum);
    }
    solver w;
    if (solver_init(&w, pr) && (out.gain = 6 / spectral_gap(&w, 0)) < INFINITY) {
        set_ones(w.first, &w);
        solve(w.first, &w);
        for (int quartered = 0; quartered < 4 && isinf(out.load); quartered++)
            if (solve_for_ones(w.second, &w, ldexp(1, -2 * quartered)))
                out.load = ldexp(1 - least_ratio(&w), 2 * quartered);
    }
    solver_clear(&w);
    return out;
}

/* Sets the right side: enough for the defects, and to keep the radii near their floor. The rows
 * beyond the window have no radii of their own, so the last one answers for them. */
static void set_forcing(solver *w, const double *floor, double gap, double defects) {
    const probe *pr = w->probe;
    for (slong n = 0; n < w->size; n++)
        w->first[unknown(pr, n)] = gap * floor[n];
    for (slong row = 0; row < banded_rows(&pr->segment->map); row++) {
        bool outside = FLINT_ABS(layout_site(pr->segment->map.rows, row).j) > pr->piece->J;
        double *forcing = w->first + unknown(pr, pr->row_radius[row]);
        *forcing = fmax(*forcing, 3 * defects * pr->samples->y[row] / (outside ? 2 * gap : 1));
    }
}

bool balance_one_step(double *scale, const probe *pr, double widths, double defects) {
    solver w;
    bool ok = solver_init(&w, pr);
    /* The hull at a kink does not narrow with the segments, so count on that only if need be. */
    double assumed = CAUTION * fmax(widths, 1), gap = ok ? spectral_gap(&w, assumed) : 0;
    if (ok && gap == 0)
        gap = spectral_gap(&w, assumed = CAUTION * widths);
    ok = gap > 0 && factor(&w, 1 - gap / 3, assumed);
    if (ok) {
        set_forcing(&w, scale, gap, defects);
        ok = solve(w.first, &w);
    }
    for (slong n = 0; ok && n < w.size; n++)
        scale[n] = w.first[unknown(pr, n)];
    solver_clear(&w);
    return ok;
}
