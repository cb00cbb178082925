#include "trusted/proof/jiang_yu/statement.h"

#include <math.h>

static void state_existence(text *out, const jy_theorem *t) {
    const shock_problem *shock = &t->model->problem->shock;
    text_format(out, "\nExistence: for ");
    describe_masses(out, shock);
    text_format(out, " there is a stationary discrete shock from u_minus to u_plus, of mass "
                     "q (u_minus - u_plus), that each step leaves exactly as it is.");
    if (t->continuous)
        text_format(out, "\nContinuity: the cells' values are uniformly Lipschitz in q.");
    if (shock->claim == CLAIM_PROFILE)
        text_format(out, " The shock at q = 1 is the shock at q = 0 moved one cell, so together "
                         "they form a continuous discrete shock profile.");
}

/* False only if both are numbers, and a >= b. */
static bool in_order(const char *a, const char *b) {
    SCOPED(fmpq, x, y);
    return !rational_parse(x, a) || !rational_parse(y, b) || fmpq_cmp(x, y) < 0;
}

/* A stored Z that is not below 1 gives way to one from right_min <= sigma theta/2. */
static decimal contraction(const jy_theorem *t, const bound_list *bounds) {
    decimal stored = describe_bound(bounds, "contraction_max");
    SCOPED(fmpq, right);
    SCOPED(arb, theta);
    if (!in_order(stored.text, "1") &&
        rational_parse(right, describe_bound(bounds, "right_min").text)) {
        arb_set_fmpq(theta, right, JY_PRECISION);
        arb_mul_2exp_si(theta, theta, 1);
        arb_div(theta, theta, t->sigma, JY_PRECISION);
        snprintf(stored.text, sizeof stored.text, "1 - %.80s",
                 decimal_of_arb(theta, 3, ROUND_DOWN).text);
    }
    return stored;
}

static void state_stability(text *out, const jy_theorem *t, const bound_list *bounds) {
    static const char *const rates[] = {
        [TIME_EULER] = "Z", [TIME_SSPRK2] = "(1 + Z^2)/2", [TIME_SSPRK3] = "1/3 + Z/2 + Z^3/6"};
    const time_method time = t->model->problem->shock.time;
    text_format(out,
                "\nStability and local uniqueness: let ||v|| be the l2 norm of w_j v_j, with ");
    describe_weights(out, t->setup->alpha, t->setup->beta);
    text_format(out,
                ". Add v_j - v_{j-1} to a shock, with ||v|| <= %s. The scheme takes this back to "
                "the shock: each step multiplies ||v|| by at most %s, where Z = %s. So no other "
                "such shock lies that close.",
                describe_bound(bounds, "basin_min").text, rates[time], contraction(t, bounds).text);
    if (time == TIME_EULER)
        text_format(
            out, " All this holds for SSP-RK2 and SSP-RK3 steps too, with the factors %s and %s.",
            rates[TIME_SSPRK2], rates[TIME_SSPRK3]);
}

static void state_margin(text *out, const jy_theorem *t, const bound_list *bounds) {
    text_format(out, "\nMargin: Jiang and Yu's inequality %s holds for the Euler step at ",
                t->continuous ? "(5.14)" : "(4.7)");
    if (t->continuous)
        text_format(out, "q = i/%ld, i = %ld, ..., %ld", t->setup->M, t->first, t->last);
    else
        describe_masses(out, &t->model->problem->shock);
    const decimal left = describe_bound(bounds, "left_max"),
                  right = describe_bound(bounds, "right_min");
    text_format(out, ": in their notation, ");
    if (in_order(left.text, right.text))
        text_format(out, "left side <= %s and right side >= %s", left.text, right.text);
    else
        text_format(out, "the left side is only just below the right");
    text_format(out, ", with J = %ld, sigma >= %s, delta >= %s, ", t->setup->J,
                describe_bound(bounds, "sigma_min").text, describe_bound(bounds, "delta_min").text);
    /* The paper's cube is centred at 0, and there the bounds may be false. */
    const double lo = t->setup->gamma.lo, hi = t->setup->gamma.hi;
    /* Rounded inwards, the ends of a narrow cube must not cross. */
    const int digits = 12 + (int)fmax(0, fmin(17, log10(fabs(lo) / (hi - lo))));
    text_format(out, "and with Gamma1 <= %s and Gamma2 <= %s on the states from %s to %s.",
                describe_bound(bounds, "gamma1").text, describe_bound(bounds, "gamma2").text,
                decimal_of_double(lo, digits, ROUND_UP).text,
                decimal_of_double(hi, digits, ROUND_DOWN).text);
}

void jy_statement(text *out, const jy_theorem *t, const bound_list *bounds) {
    describe_scheme(out, t->model->problem);
    state_existence(out, t);
    state_stability(out, t, bounds);
    state_margin(out, t, bounds);
}
