#include "search/segments/implicit.h"

#include "numerics/doubles.h"
#include "numerics/generator/tails.h"
#include "search/refusal.h"
#include "search/segments/planner.h"
#include "system/json.h"

#include <math.h>

enum { SMALL_WINDOW = 4, PLACES = 8, SHORTENINGS = 14, PLANS = 3 };
/* From this reach on, enclosing a whole step costs far more than an Euler step does. */
enum { LONG_REACH = 12 };

/* The first step makes the largest absolute row sum of H's slopes this. Below 2, the Euler step of
 * a monotone flux is monotone, and so contracts in one step. */
static const double ROW_SUM = 1.6, SHORTER = 0.7;

/* A model of Euler steps, and its generator. */
typedef struct {
    euler_view view;
    model model;
    generator *generator;
} stepping_trial;

/* With two significant digits. */
static void round_step(fmpq_t out, double step) {
    rational_parse(out, decimal_of_double(step, 2, ROUND_DOWN).text);
}

static bool trial_init(stepping_trial *t, const problem *pr, double step, const context *ctx,
                       fault *why) {
    *t = (stepping_trial){0};
    SCOPED(fmpq, exact);
    round_step(exact, step);
    if (!euler_view_init(&t->view, pr, exact, why))
        return false;
    if (!model_init(&t->model, &t->view.euler, pr->shock.tableau, why)) {
        const unmet_hypothesis *unmet = &t->model.unmet;
        return unmet->kind == UNMET_JUMP && pr->shock.parameter &&
                       (unmet->speed == NO_NODE || unmet->verdict == IDENTITY_UNKNOWN)
                   ? euler_view_refuse_motion(pr, why)
                   : refusal_explain(&t->view.euler, unmet, why);
    }
    return (t->model.frame.advance == 0 || euler_view_refuse_motion(pr, why)) &&
           (t->generator = generator_new(&t->model, SMALL_WINDOW, ctx, why));
}

static void trial_clear(stepping_trial *t) {
    generator_free(t->generator);
    model_clear(&t->model);
}

/* The largest absolute row sum of the slopes of H, on sharp steps at several places. */
static double stiffness(generator *g) {
    slong p = g->model->p;
    double largest = 0, out[MAX_FLUX_OUTPUTS] = {0}, *outputs[MAX_FLUX_OUTPUTS];
    for (slong k = 0; k < MAX_FLUX_OUTPUTS; k++)
        outputs[k] = out + k;
    for (slong place = 0; place <= 2 * p * PLACES; place++) {
        flux_cells cells;
        for (slong l = 0; l < 2 * p; l++)
            cells.z[l] = fmin(fmax((double)place / PLACES - (double)l, 0), 1) - 0.5;
        float_flux_run(outputs, &g->stepper.flux, cells.z, 1, true);
        double sum = 0;
        for (slong k = 0; k <= 2 * p; k++)
            sum += fabs(out[1 + k]);
        largest = isfinite(sum) ? fmax(largest, sum) : largest;
    }
    return largest;
}

/* Under weights that a proof could use. */
static double tail_radius(generator *g) {
    double radius = 0;
    for (int side = -1; side <= 1; side += 2) {
        double rate = fmin(generator_tail_best_rate(g, side), sqrt(generator_tail_decay(g, side)));
        radius = fmax(radius, generator_tail_radius(g, side, fmin(rate, exp(1))));
    }
    return radius;
}

/* The largest value at both ends of the parameter's range. */
static double worst_of(double (*measure)(generator *), generator *g) {
    const shock_problem *shock = &g->model->problem->shock;
    double worst = measure(g);
    if (shock->parameter) {
        generator_bind(g, fmpq_get_d(shock->parameter_hi));
        worst = fmax(worst, measure(g));
    }
    return worst;
}

/* The step, among those short enough for the sharp shock, that damps the tails fastest. */
static bool choose_step(double *best, const problem *pr, const context *ctx, fault *why) {
    stepping_trial t;
    bool ok = trial_init(&t, pr, 1, ctx, why);
    double step = ok ? ROW_SUM / worst_of(stiffness, t.generator) : 1, least = 1;
    trial_clear(&t);
    step = isnormal(step) ? step : 1;
    /* If none damps them, the refusal should be about the flow, which a short step follows. */
    *best = step / 64;
    for (int n = 0; ok && n < SHORTENINGS; n++) {
        ok = context_continue(ctx, why) && trial_init(&t, pr, step, ctx, why);
        double radius = ok ? worst_of(tail_radius, t.generator) : 1;
        trial_clear(&t);
        t = (stepping_trial){0};
        if (radius < least) {
            least = radius;
            *best = step;
        } else if (least < 1) {
            break;
        }
        step *= SHORTER;
    }
    return ok;
}

static bool lambda_is_positive(const problem *pr, fault *why) {
    return sign_of(pr->graph, pr->shock.lambda, source_parameter(pr->source)) > 0 ||
           refusal_explain(pr, &(unmet_hypothesis){.kind = UNMET_LAMBDA}, why);
}

static bool replan(segment_plan *plan, const problem *pr, double step, const context *ctx,
                   fault *why) {
    SCOPED(fmpq, exact);
    round_step(exact, step);
    plan_clear(plan);
    return plan_init(plan, pr, exact, ctx, why);
}

/* The shock's own modes may need a shorter step than its tails do. */
bool plan_implicit(segment_plan *plan, const problem *pr, const context *ctx, fault *why) {
    double step = 0;
    if (!lambda_is_positive(pr, why) || !choose_step(&step, pr, ctx, why))
        return false;
    double best = step, least = INFINITY;
    for (int n = 0; n < PLANS; n++) {
        bool planned = replan(plan, pr, step, ctx, why);
        if (planned ? plan->failed_trials == 0 : why->kind != FAULT_REFUSED)
            return planned;
        if (planned && plan->failed_trials < least) {
            least = plan->failed_trials;
            best = step;
        }
        step /= 3;
    }
    if (isfinite(least))
        return replan(plan, pr, best, ctx, why);
    implicit_explain(why, plan);
    return false;
}

/* The largest r, to six digits, with which the tableau averages Euler steps. */
static double ssp_coefficient(const tableau *t) {
    double lo = 0, hi = 2 * MAX_STAGES;
    SCOPED(fmpq, r);
    while (hi - lo > 1e-6) {
        rational_of_double(r, (lo + hi) / 2);
        *(tableau_averages(t, r) ? &lo : &hi) = (lo + hi) / 2;
    }
    return lo;
}

/* An Euler step that the problem's SSP steps average, and no shorter than suits the shock. */
static bool choose_averaged_step(fmpq_t step, const problem *pr, const context *ctx) {
    double coefficient = ssp_coefficient(pr->shock.tableau), best = 0;
    parameter_range range = source_parameter(pr->source);
    problem any_step = *pr;
    any_step.shock.stepping = STEP_BACKWARD_EULER;
    any_step.shock.tableau = tableau_of(TIME_EULER);
    SCOPED(arb, lambda);
    fault ignored;
    if (coefficient == 0 || !choose_step(&best, &any_step, ctx, &ignored) ||
        !constant_enclose(lambda, pr->graph, pr->shock.lambda, range.lo, range.hi, 64, &ignored))
        return false;
    double least = 1.0001 * (middle_of(lambda) + mag_get_d(arb_radref(lambda))) / coefficient;
    return isnormal(least) &&
           rational_parse(step, decimal_of_double(fmax(least, best), 3, ROUND_UP).text);
}

bool plan_explicit(segment_plan *plan, const problem *pr, const context *ctx, fault *why) {
    slong stages = pr->shock.tableau->stages;
    SCOPED(fmpq, step);
    if (stages > 3 && stages * pr->shock.p >= LONG_REACH && choose_averaged_step(step, pr, ctx)) {
        fault ignored;
        if (plan_init(plan, pr, step, ctx, &ignored) && plan->failed_trials == 0 && !plan->lost)
            return true;
        plan_clear(plan);
    }
    return plan_init(plan, pr, NULL, ctx, why);
}

bool implicit_encode(json_t *setup, const segment_plan *plan) {
    const problem *euler = &plan->view.euler;
    return !plan->view.given ||
           json_object_set_new(setup, "euler_step",
                               field_of_rational(graph_value(euler->graph, euler->shock.lambda))) ==
               0;
}

void implicit_explain(fault *why, const segment_plan *plan) {
    const problem *given = plan->view.given;
    if (given && why->kind == FAULT_REFUSED)
        fault_prepend(
            why,
            "%s is proved through Euler steps with g held fixed, here with lambda = %s, and for "
            "those: ",
            euler_view_method(given),
            decimal_of_rational(graph_value(given->graph, plan->view.euler.shock.lambda)).text);
}
