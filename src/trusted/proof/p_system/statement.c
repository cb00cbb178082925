#include "trusted/proof/p_system/statement.h"

#include <string.h>

static void describe_run(text *out, const problem *pr) {
    const p_system_problem *ps = pr->bounded;
    text_format(out, "Run ");
    scheme_describe(out, ps->scheme);
    text_format(out, " for the p-system");
    if (ps->scheme && strcmp(ps->scheme, "lax_friedrichs") == 0)
        text_format(out, " u_t + p(v)_x = 0, v_t - u_x = 0");
    else if (ps->scheme)
        text_format(out, " u_t + p(v)_x = d u_xx, v_t - u_x = d v_xx");
    text_format(out, " from (u0, v0), with u = 0 and v = v_b at both ends, on %ld cells",
                ps->cells);
    describe_rational(out, " of width dx = ", graph_value(pr->graph, ps->dx));
    text_format(out, ", for %ld step%s", ps->steps, ps->steps == 1 ? "" : "s");
    describe_rational(out, " of length dt = ", graph_value(pr->graph, ps->dt));
    text_format(out, ".");
    if (!ps->scheme)
        text_format(
            out,
            " A step makes the function named equation vanish in each cell, for u with "
            "the flux p(v) and for v with the flux -u. Its arguments are the field at j - 1, j "
            "and j + 1 and its flux at j - 1 and j + 1, first after the step and then before it.");
}

void p_system_statement(text *out, const void *state, const bound_list *bounds) {
    const problem *pr = ((const gas_run *)state)->stencil.problem;
    const p_system_problem *ps = pr->bounded;
    describe_run(out, pr);
    text_format(
        out,
        " The mesh meets %s. Each step has a solution, and no other within %s of it in the maximum "
        "norm. Along these solutions every cell stays in Hoff's region S_c at every step: "
        "min(r_c, -s_c) >= %s, which is the integral of sqrt(-p') from c to v, less |u|. "
        "The energy falls by at least %s in each step, and ends at no more than %s. It is dx times "
        "the total over the cells of u^2/2 plus the integral of p(v_b) - p from v_b to v.",
        ps->conditions, describe_bound(bounds, "radius").text,
        describe_bound(bounds, "region_margin").text,
        describe_bound(bounds, "energy_drop_min").text, describe_bound(bounds, "energy_end").text);
    data_describe(out, pr);
}
