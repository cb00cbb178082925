#include "numerics/generator/correction.h"

#include "numerics/doubles.h"
#include "numerics/generator/deep.h"
#include "numerics/newton.h"

#include <math.h>
#include <string.h>

static const double ROUNDING = 1.2e-16;   /* a defect that no iteration improves */
static const double USUAL_NOISE = 4e-15;  /* stagnation here needs no second opinion */
static const double LARGEST_NOISE = 1e-9; /* cancellation in g may stop Newton this early */
static const double INVISIBLE = 1e-24;    /* far too small to change a cell */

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

typedef struct {
    generator *g;
    double *x, q;
} shock_solver;

static double linearise(void *state) {
    shock_solver *s = state;
    return log2(generator_linearise(s->g, s->g->steady.tableau, s->x, s->q));
}

static bool factor(void *state, double damping) {
    return correction_factor(((shock_solver *)state)->g, damping);
}

static double solve(void *state) {
    generator *g = ((shock_solver *)state)->g;
    correction_solve(g);
    return sup_norm(g->correction, g->size);
}

static double try_step(void *state, double length) {
    shock_solver *s = state;
    generator *g = s->g;
    for (size_t i = 0; i < g->size; i++) {
        double sum = s->x[i] + length * g->correction[i];
        g->trial[i] = fabs(sum) < INVISIBLE ? 0 : sum;
    }
    return log2(generator_defect(g, g->trial, s->q));
}

static void accept_trial(void *state) {
    shock_solver *s = state;
    generator_copy(s->x, s->g, s->g->trial);
}

static bool converges(shock_solver s, const newton_options *options) {
    static const newton_equations equations = {linearise, factor, solve, try_step, accept_trial};
    return newton_solve(&s, &equations, options, s.g->ctx) == NEWTON_CONVERGED;
}

bool generator_newton(double *x, generator *g, double q) {
    /* A defect that halves exactly, as a few units of rounding often do, has not stalled. */
    const newton_options options = {.goal = log2(ROUNDING),
                                    .max_iterations = 50,
                                    .max_halvings = 8,
                                    .max_setbacks = 3,
                                    .reuse = 0.01,
                                    .short_step = 1e3 * LARGEST_NOISE,
                                    .stall = 0.5 + 1e-12,
                                    .largest_noise = LARGEST_NOISE,
                                    .usual_noise = USUAL_NOISE};
    generator_copy(g->iterate, g, x);
    if (g->stepper.flux.fine.jacobian ? !deep_newton(g, q)
                                      : !converges((shock_solver){g, g->iterate, q}, &options))
        return false;
    generator_copy(x, g, g->iterate);
    return true;
}

bool generator_relax(double *x, generator *g, double q) {
    const newton_options options = {
        .goal = log2(10 * LARGEST_NOISE), .max_iterations = 150, .damping = 2};
    return converges((shock_solver){g, x, q}, &options);
}
