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
    if (shock->stepping == STEP_SEMI_DISCRETE)
        text_format(out, "is an exact steady state of the flow.");
    else if (m->frame.advance == 0)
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

static void state_decay(text *out, const model *m, const bound_list *bounds) {
    decimal rate = describe_factor(bounds, "contraction_max");
    if (m->problem->shock.stepping == STEP_SEMI_DISCRETE)
        text_format(out,
                    "From there the flow has just one solution that is continuous in this norm, "
                    "for all t >= 0. It returns to the shock: with dx = 1, ||v|| is at most a "
                    "constant times %s^t.",
                    rate.text);
    else
        text_format(out,
                    "The scheme takes this back to the shock%s: after n steps ||v|| is at most a "
                    "constant times %s^n.",
                    m->frame.advance ? ", in the frame that moves with it" : "", rate.text);
    text_format(out, " So no other such shock lies that close.");
    if (m->problem->shock.stepping == STEP_BACKWARD_EULER)
        text_format(out,
                    "\nWhich root: each of these steps has a root that continues the old state as "
                    "the time step grows from 0, with g held fixed, and that root is meant. It is "
                    "the only one in the certificate's ball around the shock. Roots further away "
                    "are not excluded.");
}

void segments_statement(text *out, const segment_setup *setup, const problem *averaged,
                        const bound_list *bounds) {
    const model *m = &setup->model;
    const shock_problem *shock = &m->problem->shock;
    describe_scheme(out, averaged ? averaged : m->problem);
    state_existence(out, m);
    state_continuity(out, m, bounds);
    text_format(out, "\nStability and local uniqueness: let ||v|| = sup w_j |v_j|, with ");
    describe_weights(out, setup->alpha, setup->beta);
    text_format(out, ". Add v_j - v_{j-1} to a shock, with ||v|| <= %s. ",
                describe_bound(bounds, "radius_min").text);
    state_decay(out, m, bounds);
    text_format(out, "\nMargin: Y/r + Z <= %s < 1 in every row of every segment",
                describe_bound(bounds, "inequality_max").text);
    if (averaged)
        describe_rational(out, ", for an auxiliary Euler step with dt/dx = ",
                          graph_value(m->problem->graph, shock->lambda));
    text_format(out, ".");
}
