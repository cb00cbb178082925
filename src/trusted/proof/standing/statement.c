#include "trusted/proof/describe.h"
#include "trusted/proof/standing/family.h"

void standing_statement(text *out, const standing_setup *setup, const fmpq *mass) {
    const shock_problem *shock = &setup->model.problem->shock;
    text_format(out, "\nExistence: for ");
    if (shock->parameter) {
        describe_range(out, shock->parameter, shock->parameter_lo, shock->parameter_hi);
        text_format(out, " and ");
    }
    if (mass)
        describe_rational(out, "q = ", mass);
    else
        describe_masses(out, shock);
    text_format(out,
                " there is a standing discrete shock from u_minus to u_plus, of mass %s. Its "
                "numerical flux is f(u_minus) at every interface, so it is exactly steady, and it "
                "approaches its end states geometrically.",
                setup->model.n > 1 ? "q (u_minus[1] - u_plus[1]) in the first component"
                                   : "q (u_minus - u_plus)");
    if (mass || (shock->claim != CLAIM_PROFILE && shock->claim != CLAIM_RANGE))
        return;
    text_format(out, "\nContinuity: each cell's value is continuous in q.");
    if (shock->claim == CLAIM_PROFILE)
        text_format(out, " The shock at q = 1 is the shock at q = 0 moved one cell, so together "
                         "they form a continuous discrete shock profile.");
}

bool standing_state_kinks(text *out, const system_model *m) {
    const problem *pr = m->problem;
    unsigned uses = 0;
    for (slong a = 0; a < m->n; a++)
        uses |= graph_get(pr->graph, m->g[a]).uses |
                (m->transverse ? graph_get(pr->graph, pr->shock.system.g_transverse[a]).uses : 0);
    if (uses & USES_KINK)
        text_format(out,
                    " If the shock sits on a kink of the flux, this holds whichever side of the "
                    "kink the derivatives are taken from, provided that the choice is kept for all "
                    "time%s.",
                    m->transverse ? " and in every row l" : "");
    return uses & USES_KINK;
}
