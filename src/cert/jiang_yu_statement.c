#include "base/decimal.h"
#include "cert/describe.h"
#include "cert/jiang_yu.h"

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

static void state_stability(text *out, const jy_theorem *t, const json_t *bounds) {
    static const char *const rates[] = {
        [TIME_EULER] = "Z", [TIME_SSPRK2] = "(1 + Z^2)/2", [TIME_SSPRK3] = "1/3 + Z/2 + Z^3/6"};
    const time_method time = t->model->problem->shock.time;
    text_format(out,
                "\nStability and local uniqueness: let ||v|| be the l2 norm of w_j v_j, with w_j = "
                "(%s)^j for j >= 0 and (%s)^-j for j < 0. Add v_j - v_{j-1} to a shock, with ||v|| "
                "<= %s. The scheme takes this back to the shock: each step multiplies ||v|| by at "
                "most %s, where Z = %s. So no other such shock lies that close.",
                decimal_of_rational(t->setup->alpha).text, decimal_of_rational(t->setup->beta).text,
                describe_bound(bounds, "basin_min"), rates[time],
                describe_bound(bounds, "contraction_max"));
    if (time == TIME_EULER)
        text_format(
            out, " All this holds for SSP-RK2 and SSP-RK3 steps too, with the factors %s and %s.",
            rates[TIME_SSPRK2], rates[TIME_SSPRK3]);
}

static void state_margin(text *out, const jy_theorem *t, const json_t *bounds) {
    text_format(out, "\nMargin: Jiang and Yu's inequality %s holds for the Euler step at ",
                t->continuous ? "(5.14)" : "(4.7)");
    if (t->continuous)
        text_format(out, "q = i/%ld, i = %ld, ..., %ld", t->setup->M, t->first, t->last);
    else
        describe_masses(out, &t->model->problem->shock);
    text_format(
        out, ": left side <= %s and right side >= %s, with J = %ld, sigma >= %s, delta >= %s, ",
        describe_bound(bounds, "left_max"), describe_bound(bounds, "right_min"), t->setup->J,
        describe_bound(bounds, "sigma_min"), describe_bound(bounds, "delta_min"));
    /* The paper's cube is centred at 0, and there the bounds may be false. */
    text_format(out, "and with Gamma1 <= %s and Gamma2 <= %s on the states from %s to %s.",
                describe_bound(bounds, "gamma1"), describe_bound(bounds, "gamma2"),
                decimal_of_double(t->setup->gamma.lo, 12, ROUND_UP).text,
                decimal_of_double(t->setup->gamma.hi, 12, ROUND_DOWN).text);
}

void jy_statement(text *out, const jy_theorem *t, const json_t *bounds) {
    describe_scheme(out, t->model->problem);
    state_existence(out, t);
    state_stability(out, t, bounds);
    state_margin(out, t, bounds);
}
