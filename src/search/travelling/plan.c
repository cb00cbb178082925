#include "search/travelling/plan.h"

#include "numerics/doubles.h"
#include "numerics/generator/tails.h"
#include "numerics/generator/travel.h"
#include "search/diagnosis/end_states.h"
#include "search/refusal.h"
#include "search/travelling/choice.h"
#include "system/parallel.h"

enum { SMALL_WINDOW = 8, FIRST_WINDOW = 24, WIDEST_WINDOW = 4000, PARAMETER_TRIALS = 3 };

static const double NEGLIGIBLE_TAIL = 2e-13, WEAK_SHOCK_STEPS = 30;

static int trials(const travel_plan *plan) {
    return travel_has_range(plan) ? PARAMETER_TRIALS : 1;
}

static double trial_value(const travel_plan *plan, int n) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    double lo = fmpq_get_d(shock->parameter_lo), hi = fmpq_get_d(shock->parameter_hi);
    return shock->parameter ? lo + (hi - lo) * n / (PARAMETER_TRIALS - 1) : 0;
}

static bool blame_value(const travel_plan *plan, int n, fault *why) {
    if (travel_has_range(plan) && why->kind == FAULT_REFUSED)
        fault_prepend(why, "at %s = %s: ", plan->setup.model.problem->shock.parameter,
                      about(trial_value(plan, n), 10).text);
    return false;
}

void travel_plan_advise(fault *why, const travel_plan *plan, double mu) {
    fault ignored;
    generator *g = why->kind == FAULT_REFUSED
                       ? generator_new(&plan->setup.model, SMALL_WINDOW, &plan->ctx, &ignored)
                       : NULL;
    if (!g)
        return;
    generator_bind(g, mu);
    const char *advice = NULL;
    for (int side = -1; side <= 1 && !advice; side += 2) {
        singularity kind = singular_at_end(g, side);
        advice = kind == SMOOTH ? NULL : end_state_describe(why, ". ", kind, side);
    }
    fault_append(why, ". Try %s", advice ? advice : stabilising_advice(g));
    generator_free(g);
}

/* The user's rate, or 1 + the first two digits of rate - 1. */
static double set_rate(fmpq_t out, const fmpq_t given, double rate) {
    ulong scale = 10;
    while ((rate - 1) * (double)scale < 10 && scale < 1000000000)
        scale *= 10;
    fmpq_set_si(out, FLINT_MAX((slong)(rate * (double)scale), (slong)scale + 1), scale);
    if (!fmpq_is_zero(given))
        fmpq_set(out, given);
    return fmpq_get_d(out);
}

/* A steep weight would magnify rounding across the rows that a step reads. */
static double choose_rate(travel_plan *plan, generator *g, int side, double power) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    double exponent = fmin(1, 6.0 / (double)(plan->setup.model.reach + 2));
    for (int n = 0; n < trials(plan); n++) {
        generator_bind(g, trial_value(plan, n));
        exponent = fmin(exponent, log(generator_tail_best_rate(g, side)));
    }
    double rate = set_rate(side > 0 ? plan->setup.alpha : plan->setup.beta,
                           side > 0 ? shock->alpha : shock->beta, exp(power * exponent));
    for (int n = 0; n < trials(plan); n++) {
        generator_bind(g, trial_value(plan, n));
        plan->tail_steps =
            fmax(plan->tail_steps, 1 / fmax(1 - generator_tail_radius(g, side, rate), 1e-6));
    }
    return rate;
}

bool travel_plan_weights(travel_plan *plan, double power, fault *why) {
    generator *g = generator_new(&plan->setup.model, SMALL_WINDOW, &plan->ctx, why);
    plan->tail_steps = 0;
    if (g) {
        plan->alpha = choose_rate(plan, g, 1, power);
        plan->beta = choose_rate(plan, g, -1, power);
    }
    generator_free(g);
    return g != NULL;
}

static bool check_end_states(const travel_plan *plan, fault *why) {
    generator *g = generator_new(&plan->setup.model, SMALL_WINDOW, &plan->ctx, why);
    bool ok = g != NULL;
    for (int n = 0; ok && n < trials(plan); n++) {
        generator_bind(g, trial_value(plan, n));
        ok = end_states_check(g, why) || blame_value(plan, n, why);
    }
    generator_free(g);
    return ok;
}

/* A monotone step contracts at once, which only the segment theorem exploits. Here each row would
 * be followed for as long as a disturbance lasts. */
static bool beats_phases(const travel_plan *plan, fault *why) {
    if (plan->tail_steps < WEAK_SHOCK_STEPS || !phases_can_take_over(plan->setup.model.problem))
        return true;
    generator *g = generator_new(&plan->setup.model, SMALL_WINDOW, &plan->ctx, why);
    if (!g)
        return false;
    generator_bind(g, trial_value(plan, 0));
    bool monotone = generator_tail_is_monotone(g, -1) && generator_tail_is_monotone(g, 1);
    generator_free(g);
    return !monotone || fault_refuse(why, "a weak shock of a monotone scheme is left to phases");
}

/* The last row in which a marched shock is not negligible; 0 if it blows up. */
static slong marched_extent(const travel_plan *plan, generator *g) {
    slong J = g->window.half, last = 0;
    double width = fmin(fmax(generator_viscous_width(g), 0.5), (double)J / 4);
    if (travel_march(g->march, g, 0.3, width, (slong)fmin(12 * plan->tail_steps + 50, 20000)))
        for (slong j = 1; j <= J; j++)
            last = fmax(fabs(g->march[J + j]), fabs(g->march[J - j])) > NEGLIGIBLE_TAIL ? j : last;
    return last;
}

/* Widens the window until the shock does not reach its edge. */
static bool widen_window(travel_plan *plan, int trial, fault *why) {
    slong margin = plan->setup.model.reach + 4;
    for (slong J = FLINT_MAX(FIRST_WINDOW + 2 * margin, plan->J); J <= WIDEST_WINDOW; J *= 2) {
        generator *g = generator_new(&plan->setup.model, J, &plan->ctx, why);
        if (!g)
            return false;
        generator_bind(g, trial_value(plan, trial));
        slong needed = marched_extent(plan, g) * 9 / 8 + margin;
        generator_free(g);
        if (!context_continue(&plan->ctx, why))
            return false;
        if (needed <= J) {
            plan->J = FLINT_MAX(plan->J, needed > margin ? needed + 2 : J);
            return true;
        }
    }
    return fault_refuse(why,
                        "the shock's tails decay too slowly: in floating point (not proved) they "
                        "need more than %d cells on each side. Try a stronger shock, or a lambda "
                        "that brings lambda |f'| nearer to 1/2",
                        WIDEST_WINDOW / 2);
}

bool travel_plan_init(travel_plan *plan, const problem *pr, const context *ctx, fault *why) {
    *plan = (travel_plan){.ctx = *ctx, .arb = engine_arb(128), .J = pr->shock.J, .tiles = 1};
    plan->ctx.share = parallel_share;
    plan->engine = engine_fast() ? engine_fast() : &plan->arb;
    if (!circle_setup_init(&plan->setup, pr, why))
        return refusal_explain(pr, &plan->setup.model.unmet, why);
    bool ok =
        check_end_states(plan, why) && travel_plan_weights(plan, 1, why) && beats_phases(plan, why);
    for (int n = 0; ok && n < trials(plan); n++)
        ok = widen_window(plan, n, why) || blame_value(plan, n, why);
    return ok;
}

void travel_plan_clear(travel_plan *plan) {
    segment_setup_clear(&plan->setup);
    json_decref(plan->record);
}
