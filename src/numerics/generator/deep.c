#include "numerics/generator/deep.h"

#include "numerics/generator/correction.h"

#include <math.h>

enum { RELAXATIONS = 200, BOLD_RELAXATIONS = 50 };

/* Changes relative to the tail: one that ends the iteration, one that does if it no longer shrinks,
 * one that lets the steps grow, and one too large to trust. */
static const double SETTLED = 1e-6, NOISY = 1e-4, CALM = 0.1, WILD = 0.7;
static const double UNDAMPED = 1e-7, LEAST_DAMPING = 0.02, MOST_DAMPING = 0.25;

void deep_measure(double *size, layout window, const double *x, double scale) {
    for (slong phase = 0; phase < window.phases; phase++)
        for (slong side = -1; side <= 1; side += 2) {
            double most = scale;
            for (slong j = window.half; j >= 0; j--) {
                slong n = layout_index(window, (site){phase, 0, side * j});
                size[n] = most = fmax(most, fabs(x[n]));
            }
        }
}

static double relative_change(generator *g) {
    double *size = g->trial, change = 0;
    deep_measure(size, g->window, g->iterate, g->stepper.flux.fine.scale);
    for (size_t i = 0; i < g->size; i++)
        if (!(fabs(g->correction[i]) <= change * size[i]))
            change = fabs(g->correction[i]) / size[i];
    return change;
}

/* Far from the shock it takes implicit time steps, which grow as they change less. */
bool deep_newton(generator *g, double q) {
    double damping = UNDAMPED, before = INFINITY;
    for (int n = 0; n < RELAXATIONS && generator_running(g); n++) {
        if (!isfinite(generator_linearise(g, g->steady.tableau, g->iterate, q)) ||
            !correction_factor(g, damping))
            return false;
        correction_solve(g);
        double change = relative_change(g);
        double most = n < BOLD_RELAXATIONS ? LEAST_DAMPING : MOST_DAMPING;
        if (damping < LEAST_DAMPING && !(change < WILD)) {
            damping = most;
            continue;
        }
        for (size_t i = 0; i < g->size; i++)
            g->iterate[i] += g->correction[i];
        if (damping < 1e-4 && (change < SETTLED || (change < NOISY && change > before / 2)))
            return true;
        before = change;
        if (damping > UNDAMPED)
            damping = change < CALM ? damping / 8 : fmin(fmax(2 * damping, LEAST_DAMPING), most);
    }
    return false;
}
