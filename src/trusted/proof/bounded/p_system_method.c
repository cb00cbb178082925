/* The method "p_system". Its one record holds three numbers; the checker recomputes the run. */
#include "trusted/proof/bounded/p_system.h"

#include "trusted/json/fields.h"
#include "trusted/proof/bounded/shared.h"

#include <stdlib.h>
#include <string.h>

static const bound_key BOUNDS[] = {{"radius", false, NULL},
                                   {"region_margin", false, NULL},
                                   {"energy_drop_min", false, NULL},
                                   {"energy_end", true, NULL},
                                   {0}};

typedef struct {
    const context *ctx;
    stencil stencil;
    enclosure_setup setup;
    fmpq_t v_max;
    assembly run;
    run_bounds bounds;
    bool read, proved;
} gas_run;

static void end(void *state) {
    gas_run *s = state;
    if (!s)
        return;
    assembly_clear(&s->run);
    stencil_clear(&s->stencil);
    fmpq_clear(s->setup.radius), fmpq_clear(s->v_max), run_bounds_clear(&s->bounds);
    free(s);
}

static void *begin(const problem *pr, const json_t *setup, const context *ctx, fault *why) {
    gas_run *s = calloc(1, sizeof *s);
    if (!s) {
        (void)fault_memory(why);
        return NULL;
    }
    s->ctx = ctx;
    fmpq_init(s->setup.radius), fmpq_init(s->v_max), run_bounds_init(&s->bounds);
    if (fields_only(setup, "", why) && p_system_stencil(&s->stencil, pr, why))
        return s;
    end(s);
    return NULL;
}

static json_t *check(const void *state, const json_t *record, fault *why) {
    (void)state;
    if (!fields_only(record, "precision radius v_max", why))
        return NULL;
    json_t *summary = json_object();
    if (!summary)
        (void)fault_memory(why);
    return summary;
}

static bool absorb(void *state, const json_t *record, const json_t *summary, fault *why) {
    (void)summary;
    gas_run *s = state;
    if (s->read)
        return fault_refuse(why, "a run has just one record");
    s->read = true;
    s->proved = enclosure_setup_read(&s->setup, record, MAX_RUN_PRECISION, why) &&
                field_rational(s->v_max, record, "v_max", why) &&
                assembly_init(&s->run, &s->stencil, &s->setup.e, why) &&
                p_system_prove(&s->bounds, &s->run, s->setup.radius, s->v_max, s->ctx, why);
    return s->proved;
}

static json_t *finish(void *state, bool slack, fault *why) {
    const gas_run *s = state;
    if (!s->proved) {
        (void)fault_refuse(why, "the run's record is missing");
        return NULL;
    }
    json_t *bounds = json_object();
    bool complete = bound_put_size(bounds, "radius", s->setup.radius) &&
                    bound_put_double(bounds, "region_margin", s->bounds.margin, false, slack) &&
                    bound_put(bounds, "energy_drop_min", &s->bounds.drop, false, slack) &&
                    bound_put(bounds, "energy_end", &s->bounds.energy, true, slack);
    return result_of("run", s->bounds.steps, bounds, complete, why);
}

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

static void statement(text *out, const void *state, const json_t *bounds) {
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

/* u and then v, at the last time. */
static json_t *solution(void *state, slong digits, fault *why) {
    const gas_run *s = state;
    const engine *e = &s->setup.e;
    const problem *pr = s->stencil.problem;
    const p_system_problem *ps = pr->bounded;
    cell_place at = {.dx = fmpq_get_d(graph_value(pr->graph, ps->dx))};
    json_t *cells = json_array();
    bool complete = true;
    for (int field = 0; field < 2; field++)
        for (at.j = 0; at.j <= ps->cells && complete; at.j++) {
            slong index = s->stencil.n + field * ps->cells + at.j % ps->cells;
            at.field = field ? "v" : "u";
            complete = cell_put(cells, at, e, vec_at(e, s->run.state, index), digits);
        }
    return solution_of(cells, complete, why);
}

const cert_method p_system_method = {
    .name = "p_system",
    .bounds = BOUNDS,
    .begin = begin,
    .end = end,
    .check = check,
    .absorb = absorb,
    .finish = finish,
    .statement = statement,
    .solution = solution,
};
