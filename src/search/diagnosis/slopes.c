#include "search/diagnosis/slopes.h"

#include "numerics/doubles.h"
#include "search/diagnosis/prober.h"

#include <math.h>

enum { COARSEST_DIGITS = 7, FINEST_DIGITS = 290, CELLS_EACH_SIDE = 12 };

/* How far the slopes of the last run are from `from`, over the largest of those. */
static double relative_change(const prober *probe, const double *from) {
    double change = 0;
    for (slong k = 1; k < probe->outputs; k++)
        change = fmax(change, fabs(middle_of(probe->value + k) - from[k]));
    return change / sup_norm(from + 1, (size_t)probe->outputs - 1);
}

double slopes_fine_scale(const generator *g, int side) {
    const flux_cells end = constant_cells(-0.5 * side);
    double at_end[MAX_FLUX_OUTPUTS] = {0}, finest = 0;
    prober probe;
    bool defined = prober_init_slopes(&probe, g) && isfinite(prober_run(&probe, end.z, NULL, 0));
    for (slong k = 0; defined && k < probe.outputs; k++)
        at_end[k] = middle_of(probe.value + k);
    for (int digits = COARSEST_DIGITS; defined && digits <= FINEST_DIGITS; digits++) {
        flux_cells offset;
        for (int l = 0; l < 2 * MAX_HALF_STENCIL; l++)
            offset.z[l] = pow(10, -digits) * sin(l * l + 1);
        if (!isfinite(prober_run(&probe, end.z, offset.z, 0)) ||
            !(relative_change(&probe, at_end) > 0.01))
            break;
        finest = pow(10, -digits);
    }
    prober_clear(&probe);
    return finest;
}

/* To first order, the most that an output varies within `radius` of z. */
static double true_width(prober *probe, const double *z, double radius) {
    double widths[MAX_FLUX_OUTPUTS] = {0};
    arb_ptr centre = _arb_vec_init(probe->outputs);
    prober_run(probe, z, NULL, 0);
    _arb_vec_set(centre, probe->value, probe->outputs);
    for (slong l = 0; l < probe->inputs; l++) {
        flux_cells offset = constant_cells(0);
        offset.z[l] = radius;
        prober_run(probe, z, offset.z, 0);
        _arb_vec_sub(probe->value, probe->value, centre, probe->outputs, PROBER_BITS);
        for (slong k = 0; k < probe->outputs; k++)
            widths[k] += 2 * fabs(middle_of(probe->value + k));
    }
    _arb_vec_clear(centre, probe->outputs);
    return sup_norm(widths, (size_t)probe->outputs);
}

double slopes_overestimate(generator *g, const double *x, double q) {
    const double radius = 1e-60, kink_width = 1e-30;
    double enclosed = 0, actual = 0;
    prober probe;
    bool ready = prober_init_slopes(&probe, g);
    const double *cells = float_stepper_cells(&g->stepper, x, 0, q);
    slong half = FLINT_MIN(g->window.half, CELLS_EACH_SIDE);
    for (slong j = -half; ready && j < half && generator_running(g); j++) {
        const double *z = cells + j - g->model->p + 1;
        double width = prober_run(&probe, z, NULL, radius);
        if (width < kink_width) {
            enclosed = fmax(enclosed, width);
            actual = fmax(actual, true_width(&probe, z, radius));
        }
    }
    prober_clear(&probe);
    return actual > 0 ? enclosed / actual : 1;
}
