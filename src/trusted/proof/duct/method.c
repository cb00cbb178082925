/* The method "duct". */
#include "trusted/proof/duct/statement.h"

static const bound_key BOUNDS[] = {{"distance", true, NULL},
                                   {"radius", false, NULL},
                                   {"decay_rate", false, NULL},
                                   {"growth_rate", false, NULL},
                                   {0}};

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    return steady_begin(state, pr, duct_stencil, setup, "precision radius rate", ctx, why);
}

static bool cell(solution_cell *out, void *state, slong j) {
    const steady *s = state;
    const engine *e = &s->setup.e;
    const slong N = s->stencil.n + 1;
    if (j > N)
        return false;
    vec u = vec_at(e, s->solution.state, duct_cell(&s->stencil, j));
    *out = (solution_cell){.j = j, .dx = 1 / (double)N, .e = e, .value = u};
    return true;
}

const cert_method duct_method = {
    .name = "duct",
    .counted = "pieces",
    .state_size = sizeof(duct_state),
    .piece_size = sizeof(steady_piece),
    .bounds = BOUNDS,
    .begin = begin,
    .end = steady_end,
    .decode = steady_decode,
    .discard = steady_discard,
    .absorb = steady_absorb,
    .finish = duct_conclude,
    .statement = duct_statement,
    .cell = cell,
};
