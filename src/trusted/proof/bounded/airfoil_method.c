/* The method "airfoil". */
#include "trusted/proof/bounded/airfoil.h"

#include "trusted/proof/bounded/steady.h"

static const bound_key BOUNDS[] = {{"distance", true, NULL}, {"radius", false, NULL}, {0}};

static void *begin(const problem *pr, const json_t *setup, const context *ctx, fault *why) {
    return steady_begin(pr, airfoil_stencil, setup, "precision radius", ctx, why);
}

static json_t *finish(void *state, bool slack, fault *why) {
    steady *s = state;
    if (!(s->enclosed = steady_enclose(s, why)))
        return NULL;
    json_t *bounds = json_object();
    return result_of("solution", 1, bounds, steady_put_bounds(bounds, s, slack), why);
}

static void statement(text *out, const void *state, const json_t *bounds) {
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
static json_t *solution(void *state, slong digits, fault *why) {
    const steady *s = state;
    const engine *e = &s->setup.e;
    const problem *pr = s->stencil.problem;
    const airfoil_problem *a = pr->bounded;
    const fmpq *dx = graph_value(pr->graph, a->dx);
    cell_place at = {.dx = fmpq_get_d(dx), .dy = fmpq_get_d(graph_value(pr->graph, a->dy))};
    vec width = s->solution.F, u = s->solution.spare;
    vec_fill_rational(e, width, dx, 1);
    json_t *cells = json_array();
    bool complete = true;
    for (int field = 0; field < 2; field++)
        for (at.k = 0; at.k <= a->M; at.k++)
            for (at.j = 0; at.j <= a->N && complete; at.j++) {
                vec phi = vec_at(e, s->solution.state, airfoil_cell(&s->stencil, at.j, at.k));
                vec next = vec_at(e, s->solution.state, airfoil_cell(&s->stencil, at.j + 1, at.k));
                e->sub(e, u, next, phi, 1), e->div(e, u, u, width, 1);
                at.field = field ? "phi" : "u";
                complete = cell_put(cells, at, e, field ? phi : u, digits);
            }
    return solution_of(cells, complete, why);
}

const cert_method airfoil_method = {
    .name = "airfoil",
    .bounds = BOUNDS,
    .begin = begin,
    .end = steady_end,
    .check = steady_check,
    .absorb = steady_absorb,
    .finish = finish,
    .statement = statement,
    .solution = solution,
};
