#include "trusted/proof/travelling/statement.h"

#include "trusted/interval/constant.h"

enum { PRECISION = 128, SPEED_DIGITS = 12 };

static void state_value(text *out, const model *m) {
    const fmpq *exact = graph_value(m->problem->graph, m->travel);
    fault ignored;
    SCOPED(arb, value);
    SCOPED(arf, lo, hi);
    if (exact && fmpz_bits(fmpq_denref(exact)) <= FLINT_BITS) {
        describe_rational(out, " = ", exact);
    } else if (!m->problem->shock.parameter && constant_enclose(value, m->problem->graph, m->travel,
                                                                NULL, NULL, PRECISION, &ignored)) {
        arb_get_interval_arf(lo, hi, value, PRECISION);
        text_format(out, ", which lies in [%s, %s]",
                    decimal_of_arf(lo, SPEED_DIGITS, ROUND_DOWN).text,
                    decimal_of_arf(hi, SPEED_DIGITS, ROUND_UP).text);
    }
}

static void state_speed(text *out, const model *m) {
    SCOPED(fmpq, sum);
    tableau_time(sum, m->tableau, m->stages);
    text_format(out,
                "\nSpeed: in cells a step, sigma = %slambda (f(u_minus) - f(u_plus))/(u_minus "
                "- u_plus)",
                fmpq_is_one(sum) ? "" : "b ");
    state_value(out, m);
    if (!fmpq_is_one(sum))
        text_format(out, ". Here b is the exact sum of the method's weights, which is not 1");
    text_format(out, ".");
}

static void state_existence(text *out, const shock_problem *shock) {
    text_format(out, "\nExistence: for ");
    if (shock->parameter) {
        describe_range(out, shock->parameter, shock->parameter_lo, shock->parameter_hi);
        text_format(out, " and ");
    }
    text_format(out, "every q in [0, 1] there is a discrete shock from u_minus to u_plus, of mass "
                     "q (u_minus - u_plus). It travels: one step takes the shock at q exactly to "
                     "the shock at q + sigma, where adding 1 to q moves a shock one cell to the "
                     "right.");
    if (shock->claim != CLAIM_PROFILE)
        text_format(out, " The problem lists its own q, but each step changes q by sigma, and "
                         "the proof covers every q.");
}

void travelling_statement(text *out, const segment_setup *setup, const bound_list *bounds) {
    const model *m = &setup->model;
    describe_scheme(out, m->problem);
    state_speed(out, m);
    state_existence(out, &m->problem->shock);
    text_format(out,
                "\nContinuity: each cell's value is Lipschitz in q, with constant %s. The shock at "
                "q = 1 is the shock at q = 0 moved one cell, so together they form a continuous "
                "discrete shock profile.",
                describe_bound(bounds, "lipschitz_max").text);
    text_format(out, "\nStability and local uniqueness: let ||v|| = sup w_j |v_j|, with ");
    describe_weights(out, setup->alpha, setup->beta);
    text_format(out,
                ". Add v_j - v_{j-1} to a shock, with ||v|| <= %s. The scheme takes this back to "
                "the profile, in the frame that keeps q in [0, 1]: after n steps ||v|| is at most "
                "a constant times %s^n. So no other travelling profile lies that close at every q.",
                describe_bound(bounds, "radius_min").text,
                describe_factor(bounds, "contraction_max").text);
    text_format(out,
                "\nMargin: Y/r + Z <= %s < 1 in every row, on every way round the circle of q.",
                describe_bound(bounds, "inequality_max").text);
}
