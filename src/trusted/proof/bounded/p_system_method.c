/* The method "p_system". Its one record holds three numbers; the checker recomputes the run. */
#include "trusted/proof/bounded/p_system.h"

#include "trusted/json/fields.h"
#include "trusted/proof/bounded/shared.h"

#include <string.h>

static const bound_key BOUNDS[] = {{"radius", false, NULL},
                                   {"region_margin", false, NULL},
                                   {"energy_drop_min", false, NULL},
                                   {"energy_end", true, NULL},
                                   {0}};

typedef struct {
    enclosure_setup setup;
    fmpq_t v_max;
} gas_piece;

typedef struct {
    const context *ctx;
    stencil stencil;
    enclosure_setup setup;
    assembly run;
    run_bounds bounds;
    bool read, proved;
} gas_run;

static void end(void *state) {
    gas_run *s = state;
    assembly_clear(&s->run);
    stencil_clear(&s->stencil);
    fmpq_clear(s->setup.radius), run_bounds_clear(&s->bounds);
}

static bool decode(void *piece, const void *state, const json_t *record, fault *why) {
    (void)state;
    gas_piece *p = piece;
    fmpq_init(p->setup.radius), fmpq_init(p->v_max);
    return fields_only(record, "precision radius v_max", why) &&
           enclosure_setup_read(&p->setup, record, MAX_RUN_PRECISION, why) &&
           field_rational(p->v_max, record, "v_max", why);
}

static void discard(void *piece) {
    gas_piece *p = piece;
    fmpq_clear(p->setup.radius), fmpq_clear(p->v_max);
}

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    gas_run *s = state;
    s->ctx = ctx;
    fmpq_init(s->setup.radius), run_bounds_init(&s->bounds);
    return fields_only(setup, "", why) && p_system_stencil(&s->stencil, pr, why);
}

static bool absorb(void *state, const void *piece, const void *summary, fault *why) {
    (void)summary;
    gas_run *s = state;
    const gas_piece *p = piece;
    if (s->read)
        return fault_refuse(why, "a run has just one record");
    s->read = true;
    s->setup.e = p->setup.e;
    fmpq_set(s->setup.radius, p->setup.radius);
    s->proved = assembly_init(&s->run, &s->stencil, &s->setup.e, why) &&
                p_system_prove(&s->bounds, &s->run, s->setup.radius, p->v_max, s->ctx, why);
    return s->proved;
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    const gas_run *s = state;
    if (!s->proved)
        return fault_refuse(why, "the run's record is missing");
    result_set_claim(out, "run", s->bounds.steps);
    bound_put_size(&out->bounds, "radius", s->setup.radius);
    bound_put_double(&out->bounds, "region_margin", s->bounds.margin, false, slack);
    bound_put(&out->bounds, "energy_drop_min", &s->bounds.drop, false, slack);
    bound_put(&out->bounds, "energy_end", &s->bounds.energy, true, slack);
    return true;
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

static void statement(text *out, const void *state, const bound_list *bounds) {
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
static bool cell(solution_cell *out, void *state, slong i) {
    const gas_run *s = state;
    const engine *e = &s->setup.e;
    const problem *pr = s->stencil.problem;
    const p_system_problem *ps = pr->bounded;
    const slong field = i / (ps->cells + 1), j = i % (ps->cells + 1);
    if (field >= 2)
        return false;
    *out = (solution_cell){
        .field = field ? "v" : "u",
        .j = j,
        .dx = fmpq_get_d(graph_value(pr->graph, ps->dx)),
        .e = e,
        .value = vec_at(e, s->run.state, s->stencil.n + field * ps->cells + j % ps->cells)};
    return true;
}

const cert_method p_system_method = {
    .name = "p_system",
    .state_size = sizeof(gas_run),
    .piece_size = sizeof(gas_piece),
    .bounds = BOUNDS,
    .begin = begin,
    .end = end,
    .decode = decode,
    .discard = discard,
    .absorb = absorb,
    .finish = finish,
    .statement = statement,
    .cell = cell,
};
