#include "numerics/generator/correction.h"

#include <math.h>
#include <string.h>

/* The product of the linearised steps over one period from phase 0; NULL if memory ran out
 * or the caller asked to stop. */
static const band *period_matrix(generator *g) {
    const band *so_far = g->step;
    for (slong phase = 0; (phase = frame_next(g->model->frame, phase)) != 0;) {
        band *product = g->products + (so_far == g->products);
        if (!generator_running(g) || !band_multiply(product, g->step + phase, so_far))
            return NULL;
        so_far = product;
    }
    return so_far;
}

bool correction_factor(generator *g, double damping) {
    const band *period = period_matrix(g);
    if (!period || !band_reset(&g->factors, period->n, period->lower, period->upper))
        return false;
    g->retention = 1 / (1 + damping);
    band_add(&g->factors, period, -pow(g->retention, (double)g->window.phases));
    band_add_identity(&g->factors);
    return band_factor(&g->factors);
}

/* Carries the correction `steps` phases on from phase 0, where it is taken as zero if `unknown`. */
static void propagate(generator *g, slong steps, bool unknown) {
    for (slong i = 0, phase = 0; i < steps; i++) {
        slong next = frame_next(g->model->frame, phase);
        double *to = g->correction + phase_start(g->window, next);
        memcpy(to, g->defect + phase_start(g->window, next), g->rows * sizeof(double));
        if (i > 0 || !unknown)
            band_apply(to, g->step + phase, g->correction + phase_start(g->window, phase));
        for (size_t row = 0; g->retention != 1 && row < g->rows; row++)
            to[row] *= g->retention;
        phase = next;
    }
}

void correction_solve(generator *g) {
    propagate(g, g->model->frame.phases, true);
    band_solve(g->correction, &g->factors);
    propagate(g, g->model->frame.phases - 1, false);
}
