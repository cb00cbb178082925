#include "trusted/proof/describe.h"
#include "trusted/proof/eigenpair/claim.h"

#include <string.h>

static void describe_eigenvalue(text *out, const eigen_claim *c, const char *name) {
    const decimal *ends = c->ends;
    if (strcmp(ends[2].text, "0") == 0 && strcmp(ends[3].text, "0") == 0)
        text_format(out, "a real eigenvalue %s in [%s, %s]", name, ends[0].text, ends[1].text);
    else
        text_format(out, "an eigenvalue %s with Re %s in [%s, %s] and Im %s in [%s, %s]", name,
                    name, ends[0].text, ends[1].text, name, ends[2].text, ends[3].text);
}

void eigen_statement(text *out, const eigen_claim *c, const bound_list *bounds) {
    const system_model *m = &c->setup.model;
    const shock_problem *shock = &m->problem->shock;
    bool flows = shock->stepping == STEP_SEMI_DISCRETE;
    bool single = c->names_mass || (shock->claim == CLAIM_SINGLE && !shock->parameter);
    describe_scheme(out, m->problem);
    standing_statement(out, &c->setup, c->names_mass ? c->mass : NULL);
    if (m->transverse)
        text_format(out, "\nTwo dimensions: on square cells (j, l), with the scheme's flux in y as "
                         "well, that shock in every row l is a steady plane shock.");
    text_format(out, "\nInstability: linearised about %s shock, %s has ",
                single ? "that" : "each such",
                flows                              ? "the flow (with dx = 1)"
                : shock->stepping == STEP_EXPLICIT ? "one time step"
                                                   : "the equation of one time step");
    describe_eigenvalue(out, c, flows ? "nu" : "z");
    text_format(out, ", and %s %s. ", flows ? "Re nu >=" : "|z| >= 1 +",
                describe_bound(bounds, "growth_min").text);
    text_format(out, "Its mode %s is not zero, decays geometrically in j on both sides, and %s.",
                m->transverse ? "w_j exp(i k l), with k the wave_number," : "w_j",
                flows ? "grows like exp(nu t)" : "is multiplied by z at each step");
    if (standing_state_kinks(out, m))
        text_format(out, " The eigenvalue may depend on that choice.");
    text_format(out, "\nScope: this is linear instability. Nothing is claimed about the nonlinear "
                     "scheme's orbits, or about other shocks of the same mass.");
}
