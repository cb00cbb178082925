/* The method "p_system". Its one record holds three numbers; the checker recomputes the run. */
#include "trusted/json/fields.h"
#include "trusted/proof/p_system/statement.h"

static const bound_key BOUNDS[] = {{"radius", false, NULL},
                                   {"region_margin", false, NULL},
                                   {"energy_drop_min", false, NULL},
                                   {"energy_end", true, NULL},
                                   {0}};

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    gas_run *s = state;
    s->ctx = ctx;
    fmpq_init(s->setup.radius), run_bounds_init(&s->bounds);
    return fields_only(setup, "", why) && p_system_stencil(&s->stencil, pr, why);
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
    .absorb = p_system_absorb,
    .finish = p_system_conclude,
    .statement = p_system_statement,
    .cell = cell,
};
