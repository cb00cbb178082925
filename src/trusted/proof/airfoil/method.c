/* The method "airfoil". */
#include "trusted/proof/airfoil/statement.h"

static const bound_key BOUNDS[] = {{"distance", true, NULL}, {"radius", false, NULL}, {0}};

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    return steady_begin(state, pr, airfoil_stencil, setup, "precision radius", ctx, why);
}

/* First u = (phi_{j+1,k} - phi_jk)/dx, and then phi. */
static bool cell(solution_cell *out, void *state, slong i) {
    const steady *s = state;
    const engine *e = &s->setup.e;
    const problem *pr = s->stencil.problem;
    const airfoil_problem *a = pr->bounded;
    const slong columns = a->N + 1, size = columns * (a->M + 1);
    const slong j = i % columns, k = i % size / columns;
    const fmpq *dx = graph_value(pr->graph, a->dx), *dy = graph_value(pr->graph, a->dy);
    vec phi = vec_at(e, s->solution.state, airfoil_cell(&s->stencil, j, k));
    *out = (solution_cell){"phi", j, k, fmpq_get_d(dx), fmpq_get_d(dy), e, phi};
    if (i < size) {
        vec next = vec_at(e, s->solution.state, airfoil_cell(&s->stencil, j + 1, k));
        vec width = s->solution.F, u = s->solution.spare;
        vec_fill_rational(e, width, dx, 1);
        e->sub(e, u, next, phi, 1), e->div(e, u, u, width, 1);
        out->field = "u";
        out->value = u;
    }
    return i < 2 * size;
}

const cert_method airfoil_method = {
    .name = "airfoil",
    .counted = "pieces",
    .state_size = sizeof(steady),
    .piece_size = sizeof(steady_piece),
    .bounds = BOUNDS,
    .begin = begin,
    .end = steady_end,
    .decode = steady_decode,
    .discard = steady_discard,
    .absorb = steady_absorb,
    .finish = airfoil_conclude,
    .statement = airfoil_statement,
    .cell = cell,
};
