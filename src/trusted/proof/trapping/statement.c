#include "trusted/proof/trapping/statement.h"

#include <stdlib.h>

static void state_trapping(text *out, const trap_setup *s) {
    text_format(out, "\nTrapping: for ");
    describe_masses(out, &s->model.problem->shock);
    text_format(out, " the certificate gives a state c from u_minus to u_plus, of mass "
                     "q (u_minus - u_plus), and a box around it. The box holds the states "
                     "c_j + v_j - v_{j-1} with |v_j| <= rho_j: c, with the amount v_j moved from "
                     "cell j + 1 to cell j.");
    slong N = trap_steps(s);
    if (trap_stands(s)) {
        if (N == 1)
            text_format(out,
                        " A step maps the box into itself, so a state in it stays there for ever.");
        else
            text_format(out,
                        " %ld steps map the box into itself, so a state in it is there again "
                        "after every %ld steps, for ever.",
                        N, N);
        return;
    }
    text_format(out, " For that q it gives such a box at each later mass q + ");
    if (N > 1)
        text_format(out, "%ld ", N);
    text_format(
        out,
        "n sigma too (masses are now in units of u_minus - u_plus), where the shock moves sigma");
    SCOPED(fmpq, travel);
    if (s->periodic) {
        trap_exact_travel(travel, s);
        describe_rational(out, " = ", travel);
    } else if (s->travel.radius < 0x1p-24 * fabs(s->travel.centre)) {
        text_format(out, " (about %s)", decimal_of_double(s->travel.centre, 6, ROUND_NEAREST).text);
    } else {
        text_format(out, " (at most %s in size)",
                    decimal_of_double(tube_reach(s->travel), 2, ROUND_UP).text);
    }
    text_format(out, " cells a step. Among the boxes of one q, adding 1 to the mass moves a box "
                     "one cell to the right. ");
    if (N == 1)
        text_format(out,
                    "A step maps each of them into the next, so a state in one stays in them for "
                    "ever.");
    else
        text_format(out,
                    "%ld steps map each of them into the next, so a state in one is in them again "
                    "after every %ld steps, for ever.",
                    N, N);
}

/* The file gives each comparison a branch for ties, but gives a derivative no value on a kink. */
static void state_derivatives(text *out, const model *m) {
    size_t count = 0;
    node *list = graph_reach(&count, m->problem->graph, m->h, USES_INPUT);
    bool derivative = !list;
    for (size_t i = 0; list && i < count; i++) {
        graph_node x = graph_get(m->problem->graph, list[i]);
        derivative |= x.op == OP_IF && x.index == TIE_UNKNOWN;
    }
    free(list);
    if (derivative)
        text_format(out,
                    " On a kink or a jump, a derivative in g stands for its limit from one side.");
}

static void state_sizes(text *out, const trap_setup *s, const bound_list *bounds) {
    text_format(out, "\nSize: at the mass q, rho_j >= %s/w_j, with ",
                describe_factor(bounds, "radius_min").text);
    describe_weights(out, s->ratio[ON_RIGHT], s->ratio[ON_LEFT]);
    text_format(out, ". No cell of a state in a box differs from c_j by more than %s.",
                describe_bound(bounds, "outer_max").text);
    if (!s->stride)
        text_format(out,
                    "\nInner box: from step %s on, every such orbit lies in an inner box for its "
                    "present mass, where no cell differs from that box's centre by more than %s.",
                    describe_bound(bounds, "steps_max").text,
                    describe_bound(bounds, "inner_max").text);
    else if (s->stride > 1)
        text_format(
            out,
            " At the steps between, an orbit lies in another box, which depends only on its "
            "first mass and on the step. No cell differs from that box's centre by more than %s.",
            describe_bound(bounds, "inner_max").text);
}

static void state_existence(text *out, const trap_setup *s) {
    if (!trap_has_shock(s)) {
        text_format(out, "\nExistence is not claimed, since %s.",
                    !s->continuous ? "g may jump where an `if` changes its branch"
                    : !s->periodic ? "the speed is not shown to be a fraction"
                                   : "the steps from box to box do not divide the shock's period");
        return;
    }
    text_format(out, "\nExistence: for each such q the %sbox holds a discrete shock that ",
                s->stride ? "" : "inner ");
    if (trap_stands(s)) {
        text_format(out, "each step leaves exactly as it is.");
        return;
    }
    SCOPED(fmpq, travel, count);
    trap_exact_travel(travel, s);
    fmpz_abs(fmpq_numref(count), fmpq_numref(travel));
    describe_rational(out, "returns exactly, moved ", count);
    text_format(out, " cell%s to the %s,", fmpq_is_one(count) ? "" : "s",
                fmpq_sgn(travel) > 0 ? "right" : "left");
    fmpz_set(fmpq_numref(count), fmpq_denref(travel));
    describe_rational(out, " after ", count);
    text_format(out, " step%s.", fmpq_is_one(count) ? "" : "s");
}

void trapping_statement(text *out, const trap_setup *setup, const bound_list *bounds) {
    describe_scheme(out, setup->model.problem);
    state_trapping(out, setup);
    state_derivatives(out, &setup->model);
    state_sizes(out, setup, bounds);
    state_existence(out, setup);
    text_format(out,
                "\nNot claimed: that orbits %s, that a box holds just one shock, or "
                "that shocks depend continuously on q.",
                setup->stride ? "end up in a smaller box" : "converge");
}
