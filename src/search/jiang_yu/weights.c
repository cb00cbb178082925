/* Chooses alpha and beta. The samples needed grow as (max(alpha, beta)^p / delta)^2. */
#include "numerics/generator/tails.h"
#include "search/jiang_yu/plan.h"
#include "trusted/base/decimal.h"

#include <math.h>

typedef struct {
    jy_plan *plan;
    jy_piece probes[JY_PROBES];
    int worst;          /* the probe that decided the last trial: it goes first in the next */
    double best[2];     /* log alpha and log beta */
    double best_merit;  /* delta / max(alpha, beta)^p, or delta if that is negative */
    jy_measures latest; /* of one probe */
    fault *why;
} weight_search;

void jy_short_rational(fmpq_t out, double x, int digits) {
    rational_parse(out, decimal_of_double(x, digits, ROUND_DOWN).text);
}

static void set_weight(fmpq *rate, const fmpq *given, double logarithm) {
    jy_short_rational(rate, expm1(logarithm), 2);
    fmpq_add_si(rate, rate, 1);
    if (!fmpq_is_zero(given))
        fmpq_set(rate, given);
}

static void set_weights(jy_plan *plan, double log_alpha, double log_beta) {
    const shock_problem *shock = &plan->model.problem->shock;
    set_weight(plan->setup.alpha, shock->alpha, fmin(log_alpha, plan->max_log_weight));
    set_weight(plan->setup.beta, shock->beta, fmin(log_beta, plan->max_log_weight));
}

static bool measure_probe(weight_search *s, int i) {
    const jy_plan *plan = s->plan;
    return jy_measure(&s->latest, &plan->model, &plan->setup, s->probes + i, &plan->engine, false,
                      s->why);
}

static bool try_weights(weight_search *s, double log_alpha, double log_beta) {
    const jy_plan *plan = s->plan;
    set_weights(s->plan, log_alpha, log_beta);
    const double gain = fmax(fmpq_get_d(plan->setup.alpha), fmpq_get_d(plan->setup.beta));
    double merit = INFINITY;
    for (int n = 0, start = s->worst; n < plan->probe_count && merit > s->best_merit; n++) {
        const int i = (start + n) % plan->probe_count;
        if (!measure_probe(s, i))
            return false;
        double own = 1 - s->latest.norm.value;
        own /= own > 0 ? pow(gain, (double)plan->model.p) : 1;
        if (own < merit) {
            merit = own;
            s->worst = i;
        }
    }
    if (merit > s->best_merit) {
        s->best_merit = merit;
        s->best[0] = log_alpha;
        s->best[1] = log_beta;
    }
    return context_continue(plan->ctx, s->why);
}

/* Scans down from the rates that suit the tails, then climbs by ever smaller factors. */
static bool optimise(weight_search *s, generator *g) {
    const double tail[2] = {log(fmin(fmax(generator_tail_best_rate(g, 1), 1.001), 8)),
                            log(fmin(fmax(generator_tail_best_rate(g, -1), 1.001), 8))};
    bool ok = true;
    s->best[0] = tail[0];
    s->best[1] = tail[1];
    for (int k = 0; ok && k < 12; k++)
        ok = try_weights(s, tail[0] * pow(0.7, k), tail[1] * pow(0.7, k));
    double factor = 1.4;
    for (int round = 0; ok && round < 40 && factor > 1.02; round++) {
        const double from[2] = {s->best[0], s->best[1]}, before = s->best_merit;
        for (int a = -1; a <= 1; a++)
            for (int b = -1; ok && b <= 1; b++)
                ok = try_weights(s, from[0] * pow(factor, a), from[1] * pow(factor, b));
        if (s->best_merit <= before)
            factor = sqrt(factor);
    }
    return ok;
}

static void keep_higher(jy_peak *peak, jy_peak other) {
    if (other.value > peak->value)
        *peak = other;
}

/* A peak between three probes exceeds them by less than their second difference. */
static bool survey(jy_measures *worst, double *margin, weight_search *s) {
    double top[JY_PROBES], dip[JY_PROBES];
    *margin = 0;
    for (int i = 0; i < s->plan->probe_count; i++) {
        if (!measure_probe(s, i))
            return false;
        if (i == 0)
            *worst = s->latest;
        keep_higher(&worst->norm, s->latest.norm);
        keep_higher(&worst->top, s->latest.top);
        keep_higher(&worst->dip, s->latest.dip);
        top[i] = s->latest.top.value;
        dip[i] = s->latest.dip.value;
        if (i >= 2)
            *margin = fmax(*margin, fmax(2 * top[i - 1] - top[i] - top[i - 2],
                                         2 * dip[i - 1] - dip[i] - dip[i - 2]));
    }
    return true;
}

static void round_probes(weight_search *s) {
    jy_setup *setup = &s->plan->setup;
    const slong rows = jy_window(setup);
    fmpq_one(setup->alpha);
    fmpq_one(setup->beta);
    setup->Y = 1e-8 * s->plan->d;
    arb_ptr x = _arb_vec_init(rows);
    for (int i = 0; i < s->plan->probe_count; i++) {
        for (slong j = 0; j < rows; j++)
            arb_set_d(x + j, s->plan->probe_x[i * rows + j]);
        s->probes[i] = (jy_piece){.first = s->plan->probe_sample[i], .count = 1};
        jy_round(s->probes + i, x, setup, s->plan->d);
    }
    _arb_vec_clear(x, rows);
}

bool jy_choose_weights(jy_measures *measures, double *margin, jy_plan *plan, generator *g,
                       fault *why) {
    const shock_problem *shock = &plan->model.problem->shock;
    weight_search s = {.plan = plan, .best = {1, 1}, .best_merit = -INFINITY, .why = why};
    round_probes(&s);
    bool ok = (!fmpq_is_zero(shock->alpha) && !fmpq_is_zero(shock->beta)) || optimise(&s, g);
    set_weights(plan, s.best[0], s.best[1]);
    ok = ok && survey(measures, margin, &s);
    for (int i = 0; i < plan->probe_count; i++)
        jy_piece_clear(s.probes + i);
    return ok;
}
