/* Newton's method. The corrections of the phases obey c_next = A c + defect_next around a cycle,
 * so one banded system, for the product of the A over a period, gives them all. */
#include "numerics/generator/workspace.h"

#include <math.h>
#include <string.h>

enum { MAX_ITERATIONS = 50, MAX_HALVINGS = 8, MAX_SETBACKS = 3, MAX_RELAXATIONS = 150 };

static const double ROUNDING = 1.2e-16;   /* a defect that no iteration improves */
static const double USUAL_NOISE = 4e-15;  /* stagnation here needs no second opinion */
static const double LARGEST_NOISE = 1e-9; /* cancellation in g may stop Newton this early */
static const double INVISIBLE = 1e-24;    /* far too small to change a cell */

/* The product of the linearised steps over one period from phase 0; NULL if memory ran out
 * or the caller asked to stop. */
static const diagonals *period_matrix(generator *g) {
    const diagonals *so_far = g->step;
    for (slong phase = 0; (phase = frame_next(g->model->frame, phase)) != 0;) {
        if (!gen_running(g) || !diagonals_multiply(&g->product, g->step + phase, so_far))
            return NULL;
        diagonals_swap(&g->product, &g->period);
        so_far = &g->period;
    }
    return so_far;
}

bool gen_factor(generator *g, double damping) {
    const diagonals *period = period_matrix(g);
    fault ignored;
    if (!period || !band_reset(&g->factors, period->n, FLINT_MAX(-period->lo, 0),
                               FLINT_MAX(period->hi, 0), &ignored))
        return false;
    g->retention = 1 / (1 + damping);
    double scale = -pow(g->retention, (double)g->model->frame.phases);
    for (slong offset = period->lo; offset <= period->hi; offset++) {
        const double *entry = diagonal(period, offset);
        for (slong i = diagonal_first(offset), end = diagonal_end(period, offset); i < end; i++)
            *band_at(&g->factors, i, i + offset) = scale * entry[i];
    }
    for (slong i = 0; i < period->n; i++)
        *band_at(&g->factors, i, i) += 1;
    return band_factor(&g->factors);
}

/* Carries the correction `steps` phases on from phase 0, where it is taken as zero if `unknown`. */
static void propagate(generator *g, slong steps, bool unknown) {
    for (slong i = 0, phase = 0; i < steps; i++) {
        slong next = frame_next(g->model->frame, phase);
        double *to = g->correction + (size_t)next * g->rows;
        memcpy(to, g->defect + (size_t)next * g->rows, g->rows * sizeof(double));
        if (i > 0 || !unknown)
            diagonals_apply(to, g->step + phase, g->correction + (size_t)phase * g->rows);
        for (size_t row = 0; g->retention != 1 && row < g->rows; row++)
            to[row] *= g->retention;
        phase = next;
    }
}

void gen_solve(generator *g) {
    propagate(g, g->model->frame.phases, true);
    band_solve(g->correction, &g->factors);
    propagate(g, g->model->frame.phases - 1, false);
}

/* The defect of g->trial = x + length * correction. */
static double try_step(generator *g, const double *x, double length, double q) {
    for (size_t i = 0; i < g->size; i++) {
        double sum = x[i] + length * g->correction[i];
        g->trial[i] = fabs(sum) < INVISIBLE ? 0 : sum;
    }
    return gen_defect(g, g->trial, q);
}

/* Iterates in place. Old factors are kept for as long as they cut the defect a hundredfold. */
static bool iterate(double *x, generator *g, double q) {
    double size = INFINITY;
    bool renew = true;
    for (int i = 0, setbacks = 0, stalls = 0; i < MAX_ITERATIONS && gen_running(g); i++) {
        if (renew)
            size = gen_linearise(g, &g->steady, x, q);
        if (size <= ROUNDING)
            return true;
        if (!isfinite(size) || (renew && !gen_factor(g, 0)))
            return false;
        gen_solve(g);
        double next = try_step(g, x, 1, q);
        bool noisy = size < LARGEST_NOISE && gen_sup(g->correction, g->size) < 1e3 * LARGEST_NOISE;
        if (noisy && next > size / 2 && (size < USUAL_NOISE || (renew && ++stalls == 2))) {
            if (next < size)
                gen_copy(x, g, g->trial);
            return true;
        }
        if (next >= size && !renew) {
            renew = true;
            continue;
        }
        for (int halvings = 1; next >= size && !noisy && halvings <= MAX_HALVINGS; halvings++)
            next = try_step(g, x, ldexp(1, -halvings), q);
        /* On a kink no length may descend; the shortest step at least reaches its other side. */
        if (next >= size && !noisy && ++setbacks > MAX_SETBACKS)
            return false;
        gen_copy(x, g, g->trial);
        renew = next > size / 100 && next > USUAL_NOISE;
        size = next;
    }
    return false;
}

bool generator_newton(double *x, generator *g, double q) {
    gen_copy(g->iterate, g, x);
    if (!iterate(g->iterate, g, q))
        return false;
    gen_copy(x, g, g->iterate);
    return true;
}

bool gen_relax(double *x, generator *g, double q) {
    double damping = 2;
    for (int i = 0; i < MAX_RELAXATIONS && damping < 1e4 && gen_running(g); i++) {
        double size = gen_linearise(g, &g->steady, x, q), next = INFINITY;
        if (size < 10 * LARGEST_NOISE || !isfinite(size))
            return isfinite(size);
        if (gen_factor(g, damping)) {
            gen_solve(g);
            next = try_step(g, x, 1, q);
        }
        if (next < 1.5 * size)
            gen_copy(x, g, g->trial);
        damping *= next < size ? 0.7 : next < 1.5 * size ? 1 : 4;
    }
    return false;
}
