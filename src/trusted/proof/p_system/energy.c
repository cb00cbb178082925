#include "trusted/proof/p_system/energy.h"

#include "trusted/proof/bounded/arrays.h"

/* The arrays: first the inputs of `part`, which goes from (u, v) = (U0, V0) to (U1, V1). */
enum { U0, V0, U1, V1, XI, INPUTS, DU = INPUTS, DV, TERM, SUM, ARRAYS };

static vec array(const energy *E, int which) {
    return vec_at(E->e, E->all, which * E->n);
}

/* The trapezoidal rule with its remainder: the integral of p(v_b) - p over [a, b] is
 * (b - a) (p(v_b) - (p(a) + p(b))/2) + (b - a)^3 p''(xi)/12, for some xi between a and b. */
static node part_formula(graph *g, const p_system_problem *ps) {
    node v = graph_input(g, 0), half = graph_fraction(g, 1, 2), in[INPUTS];
    for (int i = 0; i < INPUTS; i++)
        in[i] = graph_input(g, i);
    node bend = graph_strict_derivative(g, graph_strict_derivative(g, ps->p, v), v);
    node ends = graph_add(g, graph_substitute(g, ps->p, &v, &in[V0], 1),
                          graph_substitute(g, ps->p, &v, &in[V1], 1));
    node mean = graph_sub(g, graph_substitute(g, ps->p, &v, &ps->v_b, 1), graph_mul(g, half, ends));
    node dv = graph_sub(g, in[V1], in[V0]);
    node remainder = graph_mul(g, graph_mul(g, graph_fraction(g, 1, 12), graph_power(g, dv, 3)),
                               graph_substitute(g, bend, &v, &in[XI], 1));
    node kinetic = graph_sub(g, graph_power(g, in[U1], 2), graph_power(g, in[U0], 2));
    node potential = graph_add(g, graph_mul(g, dv, mean), remainder);
    return graph_mul(g, ps->dx, graph_add(g, graph_mul(g, half, kinetic), potential));
}

bool energy_init(energy *E, const problem *pr, const engine *e, slong n, fault *why) {
    *E = (energy){.e = e, .n = n, .all = e->create(e, (size_t)(ARRAYS * n))};
    node formula = part_formula(pr->graph, pr->bounded);
    return (E->all.lo || fault_memory(why)) && graph_ok(pr->graph, why) &&
           (E->code = program_compile(pr->graph, &formula, 1, INPUTS, why)) &&
           (E->part = machine_new(E->code, e, why));
}

void energy_clear(energy *E) {
    machine_free(E->part);
    program_free(E->code);
    if (E->e)
        E->e->destroy(E->e, E->all, (size_t)(ARRAYS * E->n));
}

vec energy_change(const energy *E, vec from, vec to, slong parts) {
    const engine *e = E->e;
    size_t n = (size_t)E->n;
    vec in[INPUTS], step = array(E, DU), term = array(E, TERM), sum = array(E, SUM);
    for (int i = 0; i < INPUTS; i++)
        in[i] = array(E, i);
    vec_count(e, sum, parts, 1), e->repeat(e, in[U1], sum, 2 * n);
    e->sub(e, step, to, from, 2 * n), e->div(e, step, step, in[U1], 2 * n);
    e->copy(e, in[U1], from, 2 * n);
    vec_count(e, sum, 0, 1);
    for (slong part = 0; part < parts; part++) {
        e->copy(e, in[U0], in[U1], 2 * n), e->add(e, in[U1], in[U0], step, 2 * n);
        e->hull(e, in[XI], in[V0], in[V1], n);
        machine_run(E->part, &term, in, n);
        for (slong j = 0; j < E->n; j++)
            e->add(e, sum, sum, vec_at(e, term, j), 1);
    }
    return sum;
}
