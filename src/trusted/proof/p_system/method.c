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
    .counted = "steps",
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
