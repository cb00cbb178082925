#include "trusted/proof/segments/statement.h"

static const char *plural(slong count) {
    return count == 1 ? "" : "s";
}

static void state_existence(text *out, const model *m) {
    const shock_problem *shock = &m->problem->shock;
    text_format(out, "\nExistence: for ");
    if (shock->parameter) {
        describe_range(out, shock->parameter, shock->parameter_lo, shock->parameter_hi);
        text_format(out, " and ");
    }
    describe_masses(out, shock);
    text_format(out, " there is a discrete shock from u_minus to u_plus, of mass "
                     "q (u_minus - u_plus), that ");
    if (m->frame.advance == 0)
        text_format(out, "each step leaves exactly as it is.");
    else
        text_format(out, "returns exactly, moved %ld cell%s to the %s, after %ld step%s.",
                    FLINT_ABS(m->frame.advance), plural(FLINT_ABS(m->frame.advance)),
                    m->frame.advance > 0 ? "right" : "left", m->frame.phases,
                    plural(m->frame.phases));
}

static void state_continuity(text *out, const model *m, const bound_list *bounds) {
    shock_claim claim = m->problem->shock.claim;
    if (claim != CLAIM_PROFILE && claim != CLAIM_RANGE)
        return;
    text_format(out, "\nContinuity: each cell's value is Lipschitz in q, with constant %s.",
                describe_bound(bounds, "lipschitz_max").text);
    if (claim == CLAIM_RANGE)
        return;
    text_format(out, " The shock at q = 1 is the shock at q = 0 moved one cell, so together they "
                     "form a continuous discrete shock profile.");
    if (m->frame.advance == 0)
        return;
    text_format(out, " It travels: one step takes the shock at q to the shock at q %c %ld",
                m->frame.advance > 0 ? '+' : '-', FLINT_ABS(m->frame.advance));
    if (m->frame.phases > 1)
        text_format(out, "/%ld", m->frame.phases);
    text_format(out, ", where adding 1 to q moves a shock one cell to the right.");
}

void segments_statement(text *out, const segment_setup *setup, const bound_list *bounds) {
    const model *m = &setup->model;
    describe_scheme(out, m->problem);
    state_existence(out, m);
    state_continuity(out, m, bounds);
    text_format(out, "\nStability and local uniqueness: let ||v|| = sup w_j |v_j|, with ");
    describe_weights(out, setup->alpha, setup->beta);
    text_format(out,
                ". Add v_j - v_{j-1} to a shock, with ||v|| <= %s. The "
                "scheme takes this back to the shock%s: after n steps ||v|| is at most a constant "
                "times %s^n. So no other such shock lies that close.",
                describe_bound(bounds, "radius_min").text,
                m->frame.advance ? ", in the frame that moves with it" : "",
                describe_factor(bounds, "contraction_max").text);
    text_format(out, "\nMargin: Y/r + Z <= %s < 1 in every row of every segment.",
                describe_bound(bounds, "inequality_max").text);
}
