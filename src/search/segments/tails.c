#include "search/segments/tails.h"

#include "numerics/doubles.h"
#include "numerics/generator/deep.h"
#include "numerics/generator/tails.h"
#include "search/diagnosis/diagnosis.h"
#include "search/diagnosis/end_states.h"
#include "trusted/interval/split.h"
#include "trusted/scheme/step.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RATE_TRIALS = 24, SMALL_WINDOW = 8, ARB_PRECISION = 192 };

/* The most rounding that an engine may have: as such, and as a share of a deep tail's scale. */
static const double COARSEST_NOISE = 1e-12, RESOLUTION = 1e-7;
static const double LINEAR_SHARE = 1e-5;
/* Segments would have to be shorter than the inverse of fine_tails' excess. */
static const double WIDEST_EXCESS = 1e7;
/* The shape of the radii may exceed the settled tail by this, as that varies with q. */
static const double TAIL_ALLOWANCE = 10;

static bool blame_parameter(const segment_plan *plan, fault *why) {
    if (plan_has_range(plan) && why->kind == FAULT_REFUSED)
        fault_prepend(why,
                      "the search fails at every value that it tried in the range; at %s = %s: ",
                      plan->setup.model.problem->shock.parameter, about(plan->mu[0], 10).text);
    return false;
}

/* Keeps the values of the parameter at which the end states pass. */
static bool sample_parameter(segment_plan *plan, fault *why) {
    generator *g = generator_new(&plan->setup.model, SMALL_WINDOW, plan->ctx, why);
    double lo = fmpq_get_d(plan->mu_lo), hi = fmpq_get_d(plan->mu_hi);
    int samples = plan_has_range(plan) ? PARAMETER_SAMPLES : 1;
    for (int n = 0; g && n < samples; n++) {
        int offset = n % 2 ? -(n + 1) / 2 : n / 2;
        plan->mu[plan->mu_count] = (lo + hi) / 2 + (hi - lo) * offset / (PARAMETER_SAMPLES - 1);
        generator_bind(g, plan->mu[plan->mu_count]);
        if (end_states_check(g, why))
            plan->mu_count++;
        else
            plan->lost = true;
    }
    if (g) {
        const fine_tails *fine = &g->stepper.flux.fine;
        plan->scale = fine->scale;
        plan->excess = fine->excess;
        plan->deep = fine->jacobian != NULL;
    }
    generator_free(g);
    return plan->mu_count > 0 || blame_parameter(plan, why);
}

/* The weight that damps one tail best. It stays well below the rate at which the shock's own tail
 * decays, or the window would have to be huge, and low enough not to amplify rounding. */
static double best_rate(segment_plan *plan, generator *g, int side, double share) {
    const double *mu = plan->mu;
    int count = plan->mu_count;
    double decay = INFINITY;
    for (int n = 0; n < count; n++) {
        generator_bind(g, mu[n]);
        decay = fmin(decay, generator_tail_decay(g, side));
    }
    plan->decay = fmin(plan->decay, decay);
    double widest = share * fmin(log(decay), fmin(2, 12.0 / (double)(plan->setup.model.reach + 2)));
    double best = exp(widest), least = INFINITY;
    for (int trial = RATE_TRIALS; trial > 0; trial--) {
        double rate = exp(widest * trial / RATE_TRIALS), sum = 0;
        for (int n = 0; n < count; n++) {
            generator_bind(g, mu[n]);
            sum += 1 / fmax(1 - generator_tail_radius(g, side, rate), 1e-12);
        }
        if (sum < least) {
            least = sum;
            best = rate;
        }
    }
    return best;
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

/* With a tiny epsilon the slopes of g vary on the scale of the tail itself, down to plan->scale.
 * So the radii must fall as fast as the tail does. */
static void shape_radii(segment_plan *plan) {
    double *shape = plan->shape;
    deep_measure(shape, plan_layout(plan), plan->settled, plan->scale > 0 ? plan->scale : 1);
    for (slong phase = 0; phase < plan->setup.model.frame.phases; phase++) {
        shape[plan_index(plan, phase, 0)] = 1;
        for (slong j = 1; j <= plan->J; j++)
            for (slong side = -1; side <= 1; side += 2) {
                double *here = shape + plan_index(plan, phase, side * j);
                *here = fmin(*here * TAIL_ALLOWANCE, here[-side] * plan_decay(plan, side));
            }
    }
}

bool plan_weights(segment_plan *plan, double share, fault *why) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    generator *g = generator_new(&plan->setup.model, SMALL_WINDOW, plan->ctx, why);
    if (g) {
        plan->decay = INFINITY;
        plan->alpha = set_rate(plan->setup.alpha, shock->alpha, best_rate(plan, g, 1, share));
        plan->beta = set_rate(plan->setup.beta, shock->beta, best_rate(plan, g, -1, share));
    }
    if (g && plan->shape)
        shape_radii(plan);
    generator_free(g);
    return g != NULL;
}

static bool reaches_edge(const segment_plan *plan) {
    const double *x = plan->settled;
    double edge = 0;
    for (slong j = plan->J - 3; j <= plan->J; j++)
        edge = fmax(edge, fmax(fabs(x[plan_index(plan, 0, j)]), fabs(x[plan_index(plan, 0, -j)])));
    return edge > (plan->deep ? 1e-9 * plan->scale : 1e-13 + 100 * plan->noise);
}

/* The width of the defect's enclosure at the shock: what rounding alone costs in that engine. */
static bool measure_noise(double *noise, const segment_plan *plan, const engine *e, fault *why) {
    const double *x = plan->settled;
    stepper *s = stepper_new(&plan->setup.model, e, plan->J, why);
    if (!s)
        return false;
    SCOPED(fmpq, value);
    rational_of_double(value, plan->mu[0]);
    stepper_bind(s, value);
    for (slong n = 0; n < layout_size(plan_layout(plan)); n++)
        e->set_doubles(e, stepper_row(s, s->x, layout_site(plan_layout(plan), n)), x + n, x + n, 1);
    rational_of_double(value, plan->settled_q);
    stepper_run(s, value);
    *noise = ldexp(0.09, (int)-e->precision);
    for (slong j = -s->J; j <= s->J; j++) {
        double lo, hi;
        vec defect = vec_at(e, s->defect[0], j);
        e->sub(e, defect, defect, defect, 1);
        e->get_doubles(e, &lo, &hi, defect, 1);
        *noise = isfinite(hi) ? fmax(*noise, hi) : *noise;
    }
    stepper_free(s);
    return true;
}

/* Doubles, unless they are too coarse; then the split engine, unless that is too. */
static bool choose_engine(segment_plan *plan, fault *why) {
    if (plan->noise <= COARSEST_NOISE && !plan->deep)
        return true;
    /* Many stages widen the enclosure of rounding, but not the candidate's own error. */
    if (plan->setup.model.stages > 4 && plan->noise <= 1e3 * COARSEST_NOISE && !plan->deep) {
        plan->noise = 1e-14;
        return true;
    }
    plan->engine = &plan->arb;
    plan->noise = 1e-15;
    double noise = INFINITY;
    if (engine_split(&plan->split, engine_fast()) &&
        !measure_noise(&noise, plan, &plan->split, why))
        return false;
    if (noise < (plan->deep ? RESOLUTION * plan->scale : plan->noise)) {
        plan->engine = &plan->split;
        plan->tail_noise = noise;
    }
    /* Far below the scale g is linear. Radii that fell further would only widen the window. */
    if (plan->deep)
        plan->tail_noise =
            fmax(plan->tail_noise, LINEAR_SHARE * plan->scale / fmax(plan->excess, 30));
    return true;
}

/* Settles at the first of a few masses that works; a refusal is that of the first. */
static bool settle_at_first_parameter(segment_plan *plan, fault *why) {
    static const double places[] = {0.3, 0.7, 0.05, 0.95, 0.5};
    double lo = fmpq_get_d(plan->q_lo), hi = fmpq_get_d(plan->q_hi);
    double *x = plan->settled, *q = &plan->settled_q;
    generator *g = generator_new(&plan->setup.model, plan->J, plan->ctx, why);
    bool ok = false;
    for (size_t n = 0; g && !ok && n < (hi > lo ? sizeof places / sizeof *places : 1); n++) {
        fault later;
        plan_advance(plan);
        *q = lo + (hi - lo) * places[n];
        generator_bind(g, plan->mu[0]);
        ok = settle_or_diagnose(x, g, *q, DIAGNOSE_BRIEFLY, n == 0 ? why : &later);
    }
    if (g && !ok && plan->mu_count == 1)
        ok = settle_or_diagnose(x, g, *q = lo + (hi - lo) * places[0], DIAGNOSE_FULLY, why);
    generator_free(g);
    return ok;
}

/* Forgets each value of the parameter at which no shock settles. */
static bool settle(segment_plan *plan, fault *why) {
    plan_advance(plan);
    free(plan->settled);
    if (!(plan->settled = calloc(plan_size(plan), sizeof(double))))
        return fault_memory(why);
    while (!settle_at_first_parameter(plan, why)) {
        if (plan->mu_count == 1 || why->kind != FAULT_REFUSED)
            return blame_parameter(plan, why);
        plan->lost = true;
        memmove(plan->mu, plan->mu + 1, (size_t)--plan->mu_count * sizeof *plan->mu);
    }
    return true;
}

bool plan_end_states(segment_plan *plan, fault *why) {
    return sample_parameter(plan, why) && plan_weights(plan, USUAL_SHARE, why);
}

bool plan_tails(segment_plan *plan, fault *why) {
    if (plan->deep && plan->excess > WIDEST_EXCESS)
        return fault_refuse(why, "large terms cancel in g as it is written, so that the proof "
                                 "cannot follow the shock's tail as q varies");
    plan->arb = engine_arb(plan->deep ? 64 * ((127 - ilogb(plan->scale)) / 64) : ARB_PRECISION);
    plan->engine = engine_fast() ? engine_fast() : &plan->arb;
    double cells = plan->deep ? (28 - log(plan->scale)) / log(fmin(plan->decay, 8))
                              : 34 / log(fmax(plan->decay, 1 + 1e-9));
    plan->J = FLINT_MAX(SMALL_WINDOW + (slong)cells, plan->setup.model.problem->shock.J);
    slong widest = FLINT_MIN(MAX_WINDOW, (MAX_PIECE_SIZE / plan->setup.model.frame.phases - 1) / 2);
    if (plan->J > widest)
        return fault_refuse(
            why,
            "the shock's tails decay too slowly: they need about %ld cells on each "
            "side, and the limit is %ld. Try %s",
            plan->J, widest,
            plan->setup.model.frame.phases > 8
                ? "a lambda that makes the speed a simpler fraction"
                : "a stronger shock, or a lambda that brings lambda |f'| nearer to 1/2");
    for (int widenings = 0;; widenings++) {
        if (!settle(plan, why) || !measure_noise(&plan->noise, plan, plan->engine, why))
            return false;
        if (widenings == 4 || plan->J == widest || !reaches_edge(plan))
            break;
        plan->J = FLINT_MIN(plan->J * 3 / 2, widest);
    }
    if (!choose_engine(plan, why))
        return false;
    if (!(plan->shape = calloc(plan_size(plan), sizeof(double))))
        return fault_memory(why);
    shape_radii(plan);
    return true;
}
