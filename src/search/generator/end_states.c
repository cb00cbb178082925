/* What no search can prove, told from the end states alone. */
#include "search/generator/workspace.h"

#include <math.h>

static const char *end_name(int side) {
    return side < 0 ? "u_minus" : "u_plus";
}

static bool check_characteristics(generator *g, fault *why) {
    const double rounding_error = 1e-13;
    for (int side = -1; side <= 1; side += 2)
        if (!isfinite(gen_inflow(g, side)))
            return fault_refuse(why,
                                "g or its derivative is undefined on the constant state %s: look "
                                "for a division by zero or a square root of zero there",
                                end_name(side));
    double left = gen_inflow(g, -1), right = gen_inflow(g, 1);
    if (fmin(left, right) > rounding_error)
        return true;
    bool expansion = fmax(left, right) < -rounding_error;
    const char *end = end_name(left < right ? -1 : 1);
    if (expansion)
        fault_write(why, FAULT_REFUSED, "this is an expansion shock");
    else if (fmin(left, right) < -rounding_error)
        fault_write(why, FAULT_REFUSED, "characteristics leave the shock on the side of %s", end);
    else
        fault_write(why, FAULT_REFUSED, "%s is sonic, to within rounding", end);
    fault_append(why,
                 ": the entropy condition lambda f'(u_minus) > lambda speed > lambda f'(u_plus) "
                 "fails, as these are about %s, %s and %s. Even where a scheme keeps such a jump, "
                 "disturbances are not carried into it, so it is stable under no decaying weight. "
                 "Try %s",
                 gen_estimate(gen_courant(g, -1)).text, gen_estimate(gen_speed(g)).text,
                 gen_estimate(gen_courant(g, 1)).text,
                 expansion ? "exchanging u_minus and u_plus" : "other end states");
    return false;
}

/* An Euler step's result in the middle of 2p + 1 cells. */
static double next_cell(generator *g, const double *z) {
    double left[2 * MAX_HALF_STENCIL + 2], right[2 * MAX_HALF_STENCIL + 2];
    gen_probe(left, g, z);
    gen_probe(right, g, z + 1);
    return z[g->model->p] + right[0] - left[0];
}

/* Whether, on a few irregular stencils, that result ignores the cells at even distances. */
static bool decouples(generator *g) {
    for (int trial = 1; trial <= 4; trial++) {
        double z[2 * MAX_HALF_STENCIL + 1], changed[2 * MAX_HALF_STENCIL + 1];
        for (int l = 0; l <= 2 * MAX_HALF_STENCIL; l++) {
            z[l] = sin(trial * (l + 1.3)) / 2;
            changed[l] = (l - g->model->p) % 2 ? z[l] : cos(trial + l) / 2;
        }
        if (!(fabs(next_cell(g, z) - next_cell(g, changed)) < 1e-13))
            return false;
    }
    return true;
}

static bool check_stability(generator *g, int side, fault *why) {
    double least = generator_tail_radius(g, side, generator_tail_best_rate(g, side));
    if (least <= 1 + 1e-12)
        return true;
    bool kinked = gen_kink_at_end(g, side);
    fault_write(why, FAULT_REFUSED,
                kinked ? "g has a kink at %s itself, as limiters do, and one of its branches is "
                         "linearly unstable there"
                       : "the scheme is linearly unstable at %s",
                end_name(side));
    fault_append(why,
                 ", where lambda f' is about %s: the estimated spectral radius of a step is %s "
                 "without weights and at least %s under every weight, and must be below 1. Try %s",
                 gen_estimate(gen_courant(g, side)).text,
                 gen_estimate(generator_tail_radius(g, side, 1)).text, gen_estimate(least).text,
                 kinked ? "a smooth limiter, as in muscl_van_albada" : gen_stabilisers(g));
    return false;
}

bool generator_check_end_states(generator *g, fault *why) {
    if (!check_characteristics(g, why) || !check_stability(g, -1, why) ||
        !check_stability(g, 1, why))
        return false;
    if (g->model->stages == 1 && decouples(g))
        return fault_refuse(why,
                            "the scheme oscillates for ever, with period 2: a step never mixes odd "
                            "and even cells, so the odd-even mode (eigenvalue -1) is not damped "
                            "and no shock attracts its neighbours. Try less viscosity in g, as in "
                            "modified_lax_friedrichs");
    return true;
}
