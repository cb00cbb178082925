#include "trusted/proof/jiang_yu/conclusion.h"

#include <math.h>
#include <string.h>

enum { DIGITS = 7 };

static double approximate(const arb_t x) {
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
}

jy_summary jy_summarise(const jy_theorem *t, const jy_measures *measures) {
    jy_margin margin;
    jy_margin_init(&margin, t, measures->norm.value);
    jy_summary out = {measures->norm.value, fmax(measures->residual.value, approximate(t->P)),
                      approximate(margin.right)};
    jy_margin_clear(&margin);
    return out;
}

/* A lower bound that is the number itself, if that has few digits. */
static decimal lower_decimal(const fmpq_t exact, const arb_t enclosure) {
    decimal nearest = decimal_of_arb(enclosure, DIGITS, ROUND_NEAREST);
    SCOPED(fmpq, printed);
    bool safe = rational_parse(printed, nearest.text) && fmpq_cmp(printed, exact) <= 0;
    return safe ? nearest : decimal_of_arb(enclosure, DIGITS, ROUND_DOWN);
}

static void add_bounds(bound_list *out, const jy_theorem *t, double norm) {
    jy_margin margin;
    jy_margin_init(&margin, t, norm);
    SCOPED(arb, delta, rate, basin);
    /* delta = theta + N */
    arb_add(delta, margin.theta, t->N, JY_PRECISION);
    /* Z = 1 - theta */
    arb_sub_si(rate, margin.theta, 1, JY_PRECISION);
    arb_neg(rate, rate);
    /* basin = sigma - error */
    arb_sub(basin, t->sigma, margin.error, JY_PRECISION);
    const jy_gamma *gamma = &t->setup->gamma;
    /* With enough digits to stay below 1. */
    const int rate_digits =
        FLINT_MAX(DIGITS, 3 - (int)log10(fmax(approximate(margin.theta), 1e-50)));
    bounds_add(out, "delta_min", decimal_of_arb(delta, DIGITS, ROUND_DOWN));
    bounds_add(out, "sigma_min", lower_decimal(t->setup->sigma, t->sigma));
    bounds_add(out, "gamma1", decimal_of_double(gamma->gamma1, DIGITS, ROUND_UP));
    bounds_add(out, "gamma2", decimal_of_double(gamma->gamma2, DIGITS, ROUND_UP));
    bounds_add(out, "left_max", decimal_of_arb(margin.left, DIGITS, ROUND_UP));
    bounds_add(out, "right_min", decimal_of_arb(margin.right, DIGITS, ROUND_DOWN));
    bounds_add(out, "contraction_max", decimal_of_arb(rate, rate_digits, ROUND_UP));
    bounds_add(out, "basin_min", decimal_of_arb(basin, DIGITS, ROUND_DOWN));
    jy_margin_clear(&margin);
}

bool jy_conclude(proof_result *out, const jy_theorem *t, const jy_chain *chain, bool slack,
                 fault *why) {
    static const char *const claims[] = {[CLAIM_PROFILE] = "profile",
                                         [CLAIM_RANGE] = "range",
                                         [CLAIM_SINGLE] = "shocks",
                                         [CLAIM_SAMPLES] = "shocks"};
    if (!jy_chain_close(chain, t, why))
        return false;
    /* The norm is the only bound that depends on the engine. */
    double norm = chain->norm_max;
    if (slack)
        norm += 1e-6 * (1 - norm) + 1e-10;
    result_set_claim(out, claims[t->model->problem->shock.claim], chain->samples);
    add_bounds(&out->bounds, t, norm);
    return true;
}

static double value_of(const bound_list *bounds, const char *name) {
    SCOPED(fmpq, exact);
    bool known = rational_parse(exact, bounds_get(bounds, name));
    double value = known ? fmpq_get_d(exact) : (double)NAN;
    return value;
}

/* Seven digits and the slack may not tell 1 - theta from 1, or the left side from the right. */
bool jy_near_limit(const bound_list *bounds, const bound_key *key) {
    const double right = value_of(bounds, "right_min"), sigma = value_of(bounds, "sigma_min");
    if (strcmp(key->name, "left_max") == 0)
        return fabs(value_of(bounds, "left_max") - right) <
               sigma * (3e-6 * value_of(bounds, "delta_min") + 1e-10);
    return right < 1e-6 * sigma && value_of(bounds, "contraction_max") <= 1;
}
