/* The method "airfoil". */
#include "trusted/proof/bounded/airfoil.h"

#include "trusted/proof/bounded/steady.h"

static const bound_key BOUNDS[] = {{"distance", true, NULL}, {"radius", false, NULL}, {0}};

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    return steady_begin(state, pr, airfoil_stencil, setup, "precision radius", ctx, why);
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    steady *s = state;
    if (!(s->enclosed = steady_enclose(s, why)))
        return false;
    result_set_claim(out, "solution", 1);
    steady_put_bounds(&out->bounds, s, slack);
    return true;
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    const problem *pr = ((const steady *)state)->stencil.problem;
    const airfoil_problem *a = pr->bounded;
    text_format(out,
                "Take the steady small-disturbance equation f(phi_x)_x = phi_yy on the mesh "
                "(j dx, k dy), j = 0..%ld, k = 0..%ld,",
                a->N, a->M);
    describe_rational(out, " with dx = ", graph_value(pr->graph, a->dx));
    describe_rational(out, " and dy = ", graph_value(pr->graph, a->dy));
    text_format(out,
                ". Let phi = phi_x = 0 on the left, phi_x = 0 on the right, phi_y = 0 above and "
                "phi_y = wall((j + 1/2) dx) below column j. Then ");
    scheme_describe(out, a->scheme);
    text_format(out, " ");
    steady_describe(out, bounds, "phi");
    if (!a->scheme)
        text_format(out, " The scheme takes the centred difference for phi_yy, and "
                         "(g(u_j, u_{j+1}) - g(u_{j-1}, u_j))/dx for f(phi_x)_x, where "
                         "u_j = (phi_j - phi_{j-1})/dx along a row.");
    data_describe(out, pr);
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
    .state_size = sizeof(steady),
    .piece_size = sizeof(steady_piece),
    .bounds = BOUNDS,
    .begin = begin,
    .end = steady_end,
    .decode = steady_decode,
    .discard = steady_discard,
    .absorb = steady_absorb,
    .finish = finish,
    .statement = statement,
    .cell = cell,
};
