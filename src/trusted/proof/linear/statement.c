#include "trusted/proof/linear/statement.h"

#include "trusted/proof/describe.h"

static void state_perturbation(text *out, const system_model *m) {
    if (m->transverse)
        text_format(
            out, "\nLinear stability to the odd-even mode: repeat that shock in every row l of "
                 "a grid with dy = dx, and linearise the scheme about it. Perturb cell (j, l) by "
                 "(-1)^l w_j, where finitely many w_j are not zero.");
    else
        text_format(out,
                    "\nLinear stability: linearise the scheme about that shock. Take a "
                    "perturbation w with finitely many non-zero cells and zero mass%s.",
                    m->n > 1 ? " in every component" : "");
}

static void state_decay(text *out, const shock_problem *shock, decimal rate) {
    text_format(out, " It dies in every fixed window of cells: ");
    if (shock->stepping == STEP_SEMI_DISCRETE)
        text_format(out,
                    "with dx = 1, the bounded solution of the linearised flow at time t is at "
                    "most a constant times %s^t there.",
                    rate.text);
    else
        text_format(out, "after n linearised steps it is at most a constant times %s^n there.",
                    rate.text);
    text_format(out, " The constant depends on the shock, on w and on the window.");
    if (shock->stepping == STEP_BACKWARD_EULER)
        text_format(out, " Each linearised step has one solution whose cells are analytic in the "
                         "length of the step from 0 on, with g held fixed, and that one is meant.");
}

void linear_statement(text *out, const standing_setup *setup, const bound_list *bounds) {
    const system_model *m = &setup->model;
    describe_scheme(out, m->problem);
    standing_statement(out, setup, NULL);
    state_perturbation(out, m);
    state_decay(out, &m->problem->shock, describe_factor(bounds, "contraction_max"));
    standing_state_kinks(out, m);
    text_format(
        out,
        "\nNot claimed: nonlinear stability%s; nor anything about other shocks of the same mass.",
        m->transverse ? ", or anything about other wave numbers"
                      : ", or that a wave which leaves the shock becomes small");
}
