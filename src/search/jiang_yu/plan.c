#include "search/jiang_yu/plan.h"

#include "numerics/doubles.h"
#include "numerics/generator/tails.h"
#include "search/diagnosis/diagnosis.h"
#include "search/diagnosis/end_states.h"
#include "search/method.h"
#include "search/refusal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TILES = 32, WIDEST_FIRST_WINDOW = 2000, WIDENINGS = 2, ARB_COST = 100, MAX_LOG_WEIGHT = 5 };
/* In interval operations: a tile's share, a second, and the minutes taken on unasked. */
static const double TILE_WORK = 1e8, NOTABLE_WORK = 5e9, MAX_UNASKED_WORK = 1e12;

static const shock_problem *shock_of(const jy_plan *plan) {
    return &plan->model.problem->shock;
}

static bool is_continuous(const jy_plan *plan) {
    return shock_of(plan)->claim == CLAIM_PROFILE || shock_of(plan)->claim == CLAIM_RANGE;
}

/* Reports one more part of the planning, as a share of what is left. False if it must stop. */
static bool advance(jy_plan *plan, fault *why) {
    plan->planned += (1 - plan->planned) / 6;
    search_progress(plan->ctx, "planning", plan->planned);
    return context_continue(plan->ctx, why);
}

static bool estimate(double *out, const jy_plan *plan, node n, fault *why) {
    SCOPED(arb, value);
    bool ok = constant_enclose(value, plan->model.problem->graph, n, NULL, NULL, JY_PRECISION, why);
    *out = fabs(middle_of(value));
    return ok;
}

/* Spreads the probes over the claim, on its own samples where those are known. */
static void place_probes(jy_plan *plan) {
    const shock_problem *shock = shock_of(plan);
    const bool single = shock->claim == CLAIM_SINGLE;
    const slong M = is_continuous(plan) ? shock->M : single ? 1 : shock->samples;
    if (single)
        fmpq_set(plan->setup.origin, shock->q_lo);
    plan->setup.M = plan->probe_M = M ? M : 1 << 20;
    const double lo = single ? 0 : fmpq_get_d(shock->q_lo),
                 hi = single ? 0 : fmpq_get_d(shock->q_hi);
    for (int k = 0; k < JY_PROBES; k++) {
        slong i = lround((lo + (hi - lo) * k / (JY_PROBES - 1)) * (double)plan->probe_M);
        if (k == 0 || i != plan->probe_sample[plan->probe_count - 1])
            plan->probe_sample[plan->probe_count++] = i;
    }
}

/* Refuses hopeless end states, and sets a window at whose edge the tails are below rounding. */
static bool first_window(jy_plan *plan, fault *why) {
    generator *g = generator_new(&plan->model, 16, plan->ctx, why);
    bool ok = g && end_states_check(g, why);
    plan->setup.J = shock_of(plan)->J;
    if (ok && plan->setup.J == 0) {
        double decay = fmin(generator_tail_decay(g, -1), generator_tail_decay(g, 1));
        plan->setup.J = (slong)fmin(12 + 36 / log(fmax(decay, 1.001)), WIDEST_FIRST_WINDOW);
    }
    generator_free(g);
    return ok;
}

static bool find_probes(jy_plan *plan, generator *g, fault *why) {
    const size_t rows = (size_t)jy_window(&plan->setup);
    free(plan->probe_x);
    plan->probe_x = calloc(rows * JY_PROBES, sizeof *plan->probe_x);
    if (!plan->probe_x)
        return fault_memory(why);
    double q = jy_mass(&plan->setup, (double)plan->probe_sample[0]), *x = plan->probe_x;
    bool ok = settle_or_diagnose(x, g, q, DIAGNOSE_FULLY, why);
    for (int i = 1; ok && i < plan->probe_count; i++, x += rows) {
        const double from = q;
        q = jy_mass(&plan->setup, (double)plan->probe_sample[i]);
        memcpy(x + rows, x, rows * sizeof *x);
        ok = follow_or_diagnose(x + rows, g, from, q, DIAGNOSE_FULLY, why);
    }
    return ok;
}

static bool refuse_delta(const jy_plan *plan, generator *g, jy_peak norm, fault *why) {
    const jy_setup *s = &plan->setup;
    const double alpha = fmpq_get_d(s->alpha), beta = fmpq_get_d(s->beta);
    fault_write(why, FAULT_REFUSED,
                "Lemma 4.1 gives no contraction with alpha = %s and beta = %s: its bound on the "
                "norm of one step, %s, is not below 1 (delta = %s)",
                about(alpha, 4).text, about(beta, 4).text,
                decimal_of_double(norm.value, 6, ROUND_UP).text, about(1 - norm.value, 4).text);
    jy_blame_sample(why, s, norm.sample);
    fault_append(why, "; method = segments has norms that suit more schemes");
    diagnosis_append(why, g, jy_mass(s, (double)norm.sample), alpha, beta);
    return false;
}

static double gain(const jy_plan *plan) {
    return fmax(fmpq_get_d(plan->setup.alpha), fmpq_get_d(plan->setup.beta));
}

/* lambda p max(alpha, beta)^p, the factor that both sides of (5.14) share. */
static double shared_factor(const jy_plan *plan) {
    const double p = (double)plan->model.p;
    return plan->lambda * p * pow(gain(plan), p);
}

/* The right side of (4.7) is sigma (delta - curvature sigma) / 2. */
static double curvature(const jy_plan *plan) {
    return 16 * (double)plan->model.p * shared_factor(plan) * plan->setup.gamma.gamma2;
}

static double right_side(const jy_plan *plan, double delta) {
    const double sigma = fmpq_get_d(plan->setup.sigma);
    return sigma * (delta - curvature(plan) * sigma) / 2;
}

/* An M of two digits for which (5.14) holds with a fifth to spare; negative if there is none. */
static double samples_needed(const jy_plan *plan, double delta) {
    const double drift = shared_factor(plan) * plan->setup.gamma.gamma1 / 0.8 +
                         fmpq_get_d(plan->setup.sigma) * curvature(plan) / 8;
    const double M = plan->d * drift / right_side(plan, delta);
    const double unit = pow(10, fmax(floor(log10(fabs(M))) - 1, 0));
    return ceil(M / unit) * unit;
}

static void set_sigma(jy_plan *plan, double delta, double most) {
    jy_short_rational(plan->setup.sigma, fmin(delta / (2 * curvature(plan)), most), 3);
    if (!fmpq_is_zero(shock_of(plan)->sigma))
        fmpq_set(plan->setup.sigma, shock_of(plan)->sigma);
}

/* How far beyond the samples' own cells the cube must reach. */
static double cube_reach(const jy_plan *plan, double delta) {
    double M = shock_of(plan)->M ? (double)shock_of(plan)->M : samples_needed(plan, delta);
    return 2 * fmpq_get_d(plan->setup.sigma) + (is_continuous(plan) && M > 0 ? plan->d / M : 0);
}

static bool bound_on_cube(jy_plan *plan, const jy_measures *worst, double reach, fault *why) {
    jy_gamma gamma = {.lo = -worst->dip.value - reach, .hi = worst->top.value + reach};
    if (!advance(plan, why) ||
        !jy_find_gamma(&gamma, plan->model.problem, &plan->engine, plan->ctx, why))
        return false;
    plan->setup.gamma = gamma;
    return true;
}

/* Sigma depends on Gamma2, and the cube on sigma. So bound g on the cells alone, then on the cube
 * that the resulting sigma needs, with a smaller sigma while that costs too much. */
static bool choose_sigma(jy_plan *plan, const jy_measures *worst, double margin, fault *why) {
    const double delta = 1 - worst->norm.value, spare = 1e-4 * plan->d;
    if (!bound_on_cube(plan, worst, margin + spare, why))
        return false;
    const jy_gamma narrow = plan->setup.gamma;
    double most = plan->d / 8;
    for (int tries = fmpq_is_zero(shock_of(plan)->sigma) ? 8 : 1;; tries--) {
        plan->setup.gamma = narrow;
        set_sigma(plan, delta, most);
        most = fmpq_get_d(plan->setup.sigma);
        const double reach = cube_reach(plan, delta);
        if (reach <= spare)
            return true;
        const bool ok = bound_on_cube(plan, worst, margin + reach, why);
        if (ok && (tries == 1 || plan->setup.gamma.gamma2 < 2 * narrow.gamma2))
            break;
        if (tries == 1)
            return false;
        most /= 4;
    }
    set_sigma(plan, delta, most);
    return true;
}

/* The largest residual that candidates reach at the probes. */
static bool probe_residual(jy_peak *worst, jy_plan *plan, fault *why) {
    jy_walker w;
    *worst = (jy_peak){0, 0};
    bool ok = jy_walker_init(&w, plan, 0, why);
    for (int i = 0; ok && i < plan->probe_count; i++) {
        jy_piece piece;
        double residual = 0;
        ok = jy_single(&piece, &residual, &w, plan->probe_sample[i], why);
        if (residual > worst->value)
            *worst = (jy_peak){residual, plan->probe_sample[i]};
        jy_piece_clear(&piece);
    }
    plan->coarse = w.coarse;
    jy_walker_clear(&w);
    return ok;
}

/* Claims a quarter of the right side for the residual. If candidates miss half of that, widens
 * the window, or claims more where the window is given. */
static bool choose_residual(jy_measures *worst, jy_plan *plan, fault *why) {
    jy_setup *s = &plan->setup;
    const double delta = 1 - worst->norm.value, right = right_side(plan, delta);
    s->Y = fmax((right > 0 ? right : fmpq_get_d(s->sigma) * delta) / 4, 1e-300);
    bool ok = probe_residual(&worst->residual, plan, why);
    for (int n = 0; ok && n < WIDENINGS && !shock_of(plan)->J && worst->residual.value > s->Y / 2;
         n++) {
        s->J *= 2;
        generator *g = generator_new(&plan->model, s->J, plan->ctx, why);
        ok = g && find_probes(plan, g, why) && probe_residual(&worst->residual, plan, why);
        generator_free(g);
    }
    if (worst->residual.value > s->Y / 2)
        s->Y = fmax(s->Y, fmin(2.5 * worst->residual.value, 0.9 * right));
    return ok;
}

/* Interval operations for one sample, counting one in Arb as ARB_COST. */
static double sample_work(const jy_plan *plan) {
    return (double)jy_window(&plan->setup) * (double)program_length(plan->model.jacobian) *
           (plan->coarse ? ARB_COST : 1);
}

static double work_needed(const jy_plan *plan, double delta) {
    const shock_problem *shock = shock_of(plan);
    const double M =
        is_continuous(plan) && !shock->M ? samples_needed(plan, delta) : (double)plan->probe_M;
    return M * (fmpq_get_d(shock->q_hi) - fmpq_get_d(shock->q_lo)) * sample_work(plan);
}

static bool choose_M(jy_plan *plan, jy_measures *worst, fault *why) {
    const double delta = 1 - worst->norm.value, M = samples_needed(plan, delta);
    if (!is_continuous(plan) || shock_of(plan)->M || !(M > 0))
        return true;
    if (M > JY_MAX_M || work_needed(plan, delta) > MAX_UNASKED_WORK)
        return fault_refuse(why,
                            "inequality (5.14) needs about M = %s samples, with delta = %s and "
                            "Gamma2 = %s, which is too many: use method = segments, or claim "
                            "single shocks with `samples`%s",
                            about(M, 2).text, about(delta, 3).text,
                            decimal_of_double(plan->setup.gamma.gamma2, 3, ROUND_UP).text,
                            M <= MAX_SAMPLES ? ", or set M to insist" : "");
    plan->setup.M = (slong)M;
    worst->norm.sample = lround((double)worst->norm.sample * M / (double)plan->probe_M);
    worst->residual.sample = lround((double)worst->residual.sample * M / (double)plan->probe_M);
    return true;
}

/* Judges the probes as the checker will, so that a hopeless claim ends here, with advice. */
static bool rehearse(jy_plan *plan, const jy_measures *worst, fault *why) {
    if (!jy_theorem_init(&plan->theorem, &plan->model, &plan->setup, why))
        return false;
    if (jy_judge(&plan->theorem, worst, why))
        return true;
    const double M = samples_needed(plan, 1 - worst->norm.value);
    if (!(M > 0))
        fault_append(why, fmpq_is_zero(shock_of(plan)->sigma)
                              ? "; try method = segments"
                              : "; sigma is too large: leave it to the search");
    else if (is_continuous(plan) && (double)plan->setup.M < M)
        fault_append(why, "; M is too small: about %s would do", about(M, 2).text);
    else if (worst->residual.value > plan->setup.Y)
        fault_append(why, "; the window J = %ld may be too narrow", plan->setup.J);
    return false;
}

static bool check_smoothness(const problem *pr, fault *why) {
    jy_gamma_claims claims;
    const jy_gamma none = {0};
    bool ok = jy_gamma_claims_init(&claims, &none, pr, why);
    jy_gamma_claims_clear(&claims);
    return ok;
}

/* Everything but M, with weights up to exp(max_log_weight). */
static bool tune(jy_measures *worst, jy_plan *plan, double max_log_weight, fault *why) {
    double margin = 0;
    plan->max_log_weight = max_log_weight;
    generator *g = generator_new(&plan->model, plan->setup.J, plan->ctx, why);
    bool ok = g && advance(plan, why) && find_probes(plan, g, why) && advance(plan, why) &&
              jy_choose_weights(worst, &margin, plan, g, why) &&
              (worst->norm.value < 1 || refuse_delta(plan, g, worst->norm, why));
    generator_free(g);
    return ok && choose_sigma(plan, worst, margin + 4e-4 * plan->d, why) && advance(plan, why) &&
           choose_residual(worst, plan, why);
}

/* Large weights magnify rounding. If that sends much work to Arb, smaller ones may be cheaper even
 * though they need more samples. */
static bool avoid_arb(jy_measures *worst, jy_plan *plan, fault *why) {
    const double work = work_needed(plan, 1 - worst->norm.value);
    if (!plan->coarse || work < NOTABLE_WORK || work > ARB_COST * MAX_UNASKED_WORK)
        return true;
    double limit = log(gain(plan));
    fault ignored;
    for (int n = 0; n < 6 && tune(worst, plan, limit *= 0.94, &ignored); n++)
        if (!plan->coarse && work_needed(plan, 1 - worst->norm.value) < work &&
            (shock_of(plan)->M == 0 ||
             samples_needed(plan, 1 - worst->norm.value) <= (double)plan->probe_M))
            return true;
    return tune(worst, plan, MAX_LOG_WEIGHT, why);
}

static bool choose_constants(jy_plan *plan, fault *why) {
    jy_measures worst;
    place_probes(plan);
    return tune(&worst, plan, MAX_LOG_WEIGHT, why) && avoid_arb(&worst, plan, why) &&
           choose_M(plan, &worst, why) && rehearse(plan, &worst, why);
}

static void end(void *state) {
    jy_plan *plan = state;
    if (plan->theorem.model)
        jy_theorem_clear(&plan->theorem);
    jy_setup_clear(&plan->setup);
    model_clear(&plan->model);
    free(plan->probe_x);
    free(plan);
}

static size_t cut_tiles(jy_plan *plan) {
    const slong samples = plan->theorem.last - plan->theorem.first + 1;
    const slong most = FLINT_MIN(JY_MAX_COUNT, JY_MAX_ROWS / jy_window(&plan->setup));
    const double wanted = fmin((double)samples / TILES, TILE_WORK / sample_work(plan));
    /* Whole blocks of samples fill the checker's lanes. */
    plan->tile_size = FLINT_MIN(((slong)wanted / 32 + 1) * 32, most);
    return (size_t)((samples + plan->tile_size - 1) / plan->tile_size);
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    jy_plan *plan = calloc(1, sizeof *plan);
    if (!plan) {
        (void)fault_memory(why);
        return NULL;
    }
    plan->ctx = ctx;
    plan->engine = engine_fast() ? *engine_fast() : engine_arb(64);
    jy_setup_init(&plan->setup);
    if ((jy_model_init(&plan->model, pr, why) || refusal_explain(pr, &plan->model.unmet, why)) &&
        check_smoothness(pr, why) && estimate(&plan->lambda, plan, pr->shock.lambda, why) &&
        estimate(&plan->d, plan, plan->model.jump, why) && first_window(plan, why) &&
        choose_constants(plan, why)) {
        *tiles = cut_tiles(plan);
        if ((*setup = jy_setup_write(&plan->setup)) || fault_memory(why))
            return plan;
    }
    end(plan);
    return NULL;
}

static bool make_tile(json_t *records, void *state, size_t index, fault *why) {
    const jy_plan *plan = state;
    const slong first = plan->theorem.first + (slong)index * plan->tile_size;
    const slong count = FLINT_MIN(plan->tile_size, plan->theorem.last + 1 - first);
    jy_walker w;
    bool ok = jy_walker_init(&w, plan, jy_mass(&plan->setup, (double)first), why) &&
              jy_cover(records, &w, first, count, why);
    jy_walker_clear(&w);
    return ok;
}

const search_method jiang_yu_search = {
    .name = "jiang_yu", .plan = make_plan, .end = end, .tile = make_tile};
