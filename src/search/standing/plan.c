#include "search/standing/plan.h"

#include "numerics/system/solver.h"
#include "search/standing/march.h"

#include <stdlib.h>

enum { TILES = 4, MAX_WEIGHT_TRIALS = 3 };

static const double ABRUPT = 1e3; /* the decay of a tail that ends */

/* The factor by which the tail falls, between two sizes at which it is linear and above rounding.
 */
static double measure_decay(const standing_plan *plan, const system_profile *s, slong side) {
    double size = 0, far_size = 0;
    slong far = 0;
    for (slong j = s->J; j >= 0; j--) {
        for (slong a = 0; a < s->n; a++)
            size = fmax(size, fabs(system_profile_at(s, side * j, a)) / plan->unit[a]);
        if (far_size == 0 && size > 1e-13)
            far_size = size, far = j;
        if (far_size > 0 && (size > 1e-7 || j == 0))
            return far > j ? fmin(pow(size / far_size, 1 / (double)(far - j)), ABRUPT) : ABRUPT;
    }
    return ABRUPT;
}

/* Follows one family through the tiles. Where it ends, another may serve the rest. */
static bool find_starts(standing_plan *plan, standing_draft *d, fault *why) {
    shock_walker *w = &d->walker;
    plan->decay[0] = plan->decay[1] = ABRUPT;
    for (size_t i = 0; i < plan->tiles; i++) {
        standing_tile_range(d->piece.axes, plan, i);
        const standing_axis *axes = d->piece.axes;
        double q = axis_is_point(axes) ? fmpq_get_d(axes->lo) : standing_start(axes);
        double mu = standing_start(axes + ALONG_MU);
        if (!walker_move(w, q, mu, why)) {
            if (why->kind != FAULT_REFUSED || !w->shock.X)
                return false;
            system_profile_clear(&w->shock);
            w->shock = (system_profile){0};
            if (!walker_move(w, q, mu, why))
                return false;
        }
        if (!system_profile_copy(plan->starts + i, &w->shock, w->shock.J))
            return fault_memory(why);
        for (slong a = 0; a < w->shock.n; a++) {
            plan->unit[a] = solver_unit(w->solver, a) * w->solver->strength;
            plan->size[a] = w->solver->size[a];
        }
        for (int side = 0; side < 2; side++)
            plan->decay[side] =
                fmin(plan->decay[side], measure_decay(plan, &w->shock, side ? 1 : -1));
    }
    return true;
}

static void choose_weights(standing_plan *plan, double power) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    /* A given window's radii must stay within the format's exponents. */
    double cap = fmin(plan->wishes.largest_weight, exp2(320 / (double)FLINT_MAX(shock->J, 1)));
    for (int side = 0; side < 2; side++) {
        fmpq *weight = side ? plan->setup.alpha : plan->setup.beta;
        const fmpq *given = side ? shock->alpha : shock->beta;
        double rise = pow(fmin(pow(plan->decay[side], plan->wishes.share), cap), power) - 1;
        rise = fmax(rise, 1e-4);
        double scale = ldexp(1, 4 - ilogb(rise));
        fmpq_set_si(weight, (slong)(scale + floor(rise * scale)), (ulong)scale);
        if (!fmpq_is_zero(given))
            fmpq_set(weight, given);
        plan->weight[side] = fmpq_get_d(weight);
    }
}

/* Tries the weights at the walker's shock. A mode that this shock lacks may need smaller ones. */
static bool tune_weights(standing_plan *plan, standing_draft *d, fault *why) {
    const double at[] = {d->walker.shock.q, d->walker.mu};
    for (int axis = 0; axis < 2; axis++) {
        rational_of_double(d->piece.axes[axis].lo, at[axis]);
        fmpq_set(d->piece.axes[axis].hi, d->piece.axes[axis].lo);
    }
    if (!draft_fit(d, why))
        return false;
    for (int trial = 0; trial < MAX_WEIGHT_TRIALS; trial++) {
        block_report last;
        choose_weights(plan, pow(3, -trial));
        double slowest = log(fmin(plan->weight[0], plan->weight[1]));
        d->piece.reach = FLINT_MIN(plan->setup.model.p + (slong)(4 / slowest), MAX_INVERSE_REACH);
        d->radius = fmin(1e-5, plan->wishes.largest_radius);
        if (!draft_tune(d, &last, why))
            return false;
        if (last.bounds.left < 0.1 && last.bounds.right < 0.5)
            break;
    }
    plan->reach = d->piece.reach;
    plan->radius = d->radius;
    return true;
}

static void free_starts(standing_plan *plan) {
    for (size_t i = 0; plan->starts && i < plan->tiles; i++)
        system_profile_clear(plan->starts + i);
    free(plan->starts);
    plan->starts = NULL;
}

bool standing_plan_move(standing_plan *plan, const fmpq *mass, fault *why) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    free_starts(plan);
    plan->wishes.mass = mass;
    plan->q_lo = mass ? mass : shock->q_lo;
    plan->q_hi = mass ? mass : shock->q_hi;
    plan->samples = !mass && shock->claim == CLAIM_SAMPLES ? shock->samples : 0;
    bool single = shock->parameter ? fmpq_equal(shock->parameter_lo, shock->parameter_hi)
                                   : fmpq_equal(plan->q_lo, plan->q_hi);
    plan->tiles = single ? 1 : TILES;
    if (!(plan->starts = calloc(plan->tiles, sizeof *plan->starts)))
        return fault_memory(why);
    standing_draft d;
    bool ok =
        draft_init(&d, plan, NULL, shock->parameter ? fmpq_get_d(shock->parameter_lo) : 0, why) &&
        find_starts(plan, &d, why) && tune_weights(plan, &d, why);
    draft_clear(&d);
    return ok;
}

bool standing_plan_init(standing_plan *plan, const problem *pr, standing_wishes wishes,
                        const context *ctx, fault *why) {
    wishes.share = wishes.share > 0 ? wishes.share : 0.5;
    wishes.largest_weight = wishes.largest_weight > 0 ? wishes.largest_weight : 3;
    wishes.largest_radius = wishes.largest_radius > 0 ? wishes.largest_radius : 0.05;
    *plan = (standing_plan){.wishes = wishes};
    return standing_setup_init(&plan->setup, pr, ctx, why) &&
           standing_plan_move(plan, wishes.mass, why);
}

void standing_plan_clear(standing_plan *plan) {
    free_starts(plan);
    standing_setup_clear(&plan->setup);
}
