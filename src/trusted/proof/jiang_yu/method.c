#include "trusted/proof/jiang_yu/codec.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/jiang_yu/chain.h"
#include "trusted/proof/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 7 };

typedef struct {
    const context *ctx;
    model model;
    jy_setup setup;
    jy_theorem theorem; /* all zero until the setup is read */
    jy_chain chain;
} audit;

static void end(void *state) {
    audit *a = state;
    jy_chain_clear(&a->chain);
    if (a->theorem.model)
        jy_theorem_clear(&a->theorem);
    jy_setup_clear(&a->setup);
    model_clear(&a->model);
    free(a);
}

static void *begin(const problem *pr, const json_t *setup, const context *ctx, fault *why) {
    audit *a = calloc(1, sizeof *a);
    if (!a) {
        fault_write(why, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    a->ctx = ctx;
    jy_setup_init(&a->setup);
    if (jy_model_init(&a->model, pr, why) && jy_setup_read(&a->setup, setup, why) &&
        jy_theorem_init(&a->theorem, &a->model, &a->setup, why) &&
        jy_gamma_check(&a->setup.gamma, pr, ctx, why))
        return a;
    end(a);
    return NULL;
}

static double approximate(const arb_t x) {
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
}

/* The sides are the piece's worst, shown at its first and last sample. */
static json_t *summarise(const jy_theorem *t, const jy_piece *piece, const jy_measures *measures,
                         fault *why) {
    jy_margin margin;
    jy_margin_init(&margin, t, measures->norm.value);
    const double left = fmax(measures->residual.value, approximate(t->P)),
                 right = approximate(margin.right);
    const double M = (double)t->setup->M,
                 q = fmpq_get_d(t->setup->origin) + (double)piece->first / M;
    json_t *summary = json_pack("{sf s[[fff][fff]]}", "norm", measures->norm.value, "sides", q,
                                left, right, q + (double)(piece->count - 1) / M, left, right);
    jy_margin_clear(&margin);
    if (!summary)
        fault_write(why, FAULT_SYSTEM, "out of memory");
    return summary;
}

static double summary_norm(const json_t *summary) {
    const json_t *norm = json_object_get(summary, "norm");
    return json_is_number(norm) ? json_number_value(norm) : (double)INFINITY;
}

static json_t *check(const void *state, const json_t *record, fault *why) {
    const audit *a = state;
    jy_piece piece;
    jy_measures measures;
    bool ok = jy_piece_read(&piece, record, a->setup.J, why) &&
              jy_piece_check(&measures, &a->theorem, &piece, a->ctx->arb_only, why) &&
              jy_glue_within(&a->theorem, &piece, measures.norm.value, why);
    json_t *summary = ok ? summarise(&a->theorem, &piece, &measures, why) : NULL;
    jy_piece_clear(&piece);
    return summary;
}

static bool absorb(void *state, const json_t *record, const json_t *summary, fault *why) {
    audit *a = state;
    jy_piece piece;
    bool ok = jy_piece_read(&piece, record, a->setup.J, why) &&
              jy_chain_extend(&a->chain, &a->theorem, &piece, summary_norm(summary), why);
    jy_piece_clear(&piece);
    return ok;
}

/* A lower bound that is the number itself, if that has few digits. */
static decimal lower_decimal(const fmpq_t exact, const arb_t enclosure) {
    decimal nearest = decimal_of_arb(enclosure, DIGITS, ROUND_NEAREST);
    fmpq_t printed;
    fmpq_init(printed);
    bool safe = rational_parse(printed, nearest.text) && fmpq_cmp(printed, exact) <= 0;
    fmpq_clear(printed);
    return safe ? nearest : decimal_of_arb(enclosure, DIGITS, ROUND_DOWN);
}

static json_t *write_bounds(const jy_theorem *t, double norm) {
    jy_margin margin;
    jy_margin_init(&margin, t, norm);
    arb_t delta, rate, basin;
    arb_init(delta);
    arb_init(rate);
    arb_init(basin);
    arb_add(delta, margin.theta, t->N, JY_PRECISION);
    arb_sub_si(rate, margin.theta, 1, JY_PRECISION);
    arb_neg(rate, rate);
    arb_sub(basin, t->sigma, margin.error, JY_PRECISION);
    const jy_gamma *gamma = &t->setup->gamma;
    /* With enough digits to stay below 1. */
    const int rate_digits =
        FLINT_MAX(DIGITS, 3 - (int)log10(fmax(approximate(margin.theta), 1e-50)));
    json_t *bounds = json_pack("{ss ss ss ss ss ss ss ss}", "delta_min",
                               decimal_of_arb(delta, DIGITS, ROUND_DOWN).text, "sigma_min",
                               lower_decimal(t->setup->sigma, t->sigma).text, "gamma1",
                               decimal_of_double(gamma->gamma1, DIGITS, ROUND_UP).text, "gamma2",
                               decimal_of_double(gamma->gamma2, DIGITS, ROUND_UP).text, "left_max",
                               decimal_of_arb(margin.left, DIGITS, ROUND_UP).text, "right_min",
                               decimal_of_arb(margin.right, DIGITS, ROUND_DOWN).text,
                               "contraction_max", decimal_of_arb(rate, rate_digits, ROUND_UP).text,
                               "basin_min", decimal_of_arb(basin, DIGITS, ROUND_DOWN).text);
    arb_clear(delta);
    arb_clear(rate);
    arb_clear(basin);
    jy_margin_clear(&margin);
    return bounds;
}

static json_t *finish(void *state, bool slack, fault *why) {
    static const char *const claims[] = {[CLAIM_PROFILE] = "profile",
                                         [CLAIM_RANGE] = "range",
                                         [CLAIM_SINGLE] = "shocks",
                                         [CLAIM_SAMPLES] = "shocks"};
    const audit *a = state;
    if (!jy_chain_close(&a->chain, &a->theorem, why))
        return NULL;
    /* The norm is the only figure that depends on the engine. */
    double norm = a->chain.norm_max;
    if (slack)
        norm += 1e-6 * (1 - norm) + 1e-10;
    json_t *result =
        json_pack("{ss sI so}", "claim", claims[a->model.problem->shock.claim], "pieces",
                  (json_int_t)a->chain.samples, "bounds", write_bounds(&a->theorem, norm));
    if (!result)
        fault_write(why, FAULT_SYSTEM, "out of memory");
    return result;
}

static void statement(text *out, const void *state, const json_t *bounds) {
    jy_statement(out, &((const audit *)state)->theorem, bounds);
}

static bool locate(shock_ball *ball, const void *state, const json_t *record, const json_t *summary,
                   const fmpq_t q, const fmpq *parameter) {
    const audit *a = state;
    jy_piece piece;
    fault why;
    bool found = jy_piece_read(&piece, record, a->setup.J, &why) && !parameter &&
                 jy_locate(ball, &a->theorem, &piece, summary_norm(summary), q);
    jy_piece_clear(&piece);
    return found;
}

static double figure(const json_t *bounds, const char *name) {
    fmpq_t exact;
    fmpq_init(exact);
    bool known = rational_parse(exact, json_string_value(json_object_get(bounds, name)));
    double value = known ? fmpq_get_d(exact) : (double)NAN;
    fmpq_clear(exact);
    return value;
}

/* Seven digits and the slack may not tell 1 - theta from 1, or the left side from the right. */
static bool near_limit(const json_t *bounds, const bound_key *key) {
    const double right = figure(bounds, "right_min"), sigma = figure(bounds, "sigma_min");
    if (strcmp(key->name, "left_max") == 0)
        return fabs(figure(bounds, "left_max") - right) <
               sigma * (3e-6 * figure(bounds, "delta_min") + 1e-10);
    return right < 1e-6 * sigma && figure(bounds, "contraction_max") <= 1;
}

static const bound_key bound_keys[] = {
    {"delta_min", false, NULL}, {"sigma_min", false, NULL},      {"gamma1", true, NULL},
    {"gamma2", true, NULL},     {"left_max", true, "right_min"}, {"right_min", false, NULL},
    {"basin_min", false, NULL}, {"contraction_max", true, "1"},  {0}};

const cert_method jiang_yu_method = {.name = "jiang_yu",
                                     .bounds = bound_keys,
                                     .near_limit = near_limit,
                                     .begin = begin,
                                     .end = end,
                                     .check = check,
                                     .absorb = absorb,
                                     .finish = finish,
                                     .statement = statement,
                                     .locate = locate};
