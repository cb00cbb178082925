#include "numerics/generator/converge.h"

#include "numerics/doubles.h"
#include "numerics/generator/correction.h"
#include "numerics/generator/deep.h"
#include "numerics/newton.h"

#include <math.h>

static const double ROUNDING = 1.2e-16;   /* a defect that no iteration improves */
static const double USUAL_NOISE = 4e-15;  /* stagnation here needs no second opinion */
static const double LARGEST_NOISE = 1e-9; /* cancellation in g may stop Newton this early */
static const double INVISIBLE = 1e-24;    /* far too small to change a cell */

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
