#include "trusted/proof/duct/theorem.h"

#include "trusted/proof/bounded/arrays.h"

/* The data are u_0, u_N and the numbers j. */
slong duct_cell(const stencil *s, slong j) {
    return j == 0 ? s->columns : j == s->columns + 1 ? j : j - 1;
}

static slong reads(const stencil *s, slong j, slong k, int slot) {
    (void)k;
    return slot == 3 ? s->columns + 1 + j : duct_cell(s, j + slot - 1);
}

bool duct_stencil(stencil *s, const problem *pr, fault *why) {
    const duct_problem *d = pr->bounded;
    *s = (stencil){.problem = pr, .columns = d->N - 1, .rows = 1, .fields = 1, .reads = reads};
    s->slots = 4, s->live = 3, s->equations = &d->equation;
    s->data[0] = (stencil_data){d->u_minus, 0, 1, "u_minus"};
    s->data[1] = (stencil_data){d->u_plus, d->N, 1, "u_plus"};
    s->data[2] = (stencil_data){graph_input(pr->graph, 0), 1, d->N - 1, "j"};
    return stencil_compile(s, why);
}

/* Proves that f' has just one zero among the states of all meshes within r of `u`, which it
 * widens: only there is a formula for one sonic point the flux that its name says. */
static bool single_sonic_point(const problem *pr, const engine *e, vec u, const fmpq_t r,
                               fault *why) {
    const duct_problem *d = pr->bounded;
    size_t unknowns = (size_t)d->N - 1;
    vec inner = vec_at(e, u, 1), room = vec_at(e, u, d->N + 1);
    vec_fill_rational(e, room, r, unknowns);
    e->spread(e, room, room, unknowns), e->add(e, inner, inner, room, unknowns);
    span states = vec_span(e, u, d->N + 1);
    SCOPED(arf, lo, hi);
    arf_set_d(lo, states.lo), arf_set_d(hi, states.hi);
    int count = 0;
    bool single = zeros_count(&count, pr->graph, d->speed, lo, hi, NULL, NULL, e->precision, why);
    if (!single)
        fault_prepend(why, "f' must have just one zero in [%s, %s]: ",
                      decimal_of_double(states.lo, 6, ROUND_DOWN).text,
                      decimal_of_double(states.hi, 6, ROUND_UP).text);
    return single;
}

/* Proves that `gap`, a function of the state, is positive at every u_j. */
static bool keeps_limit(const problem *pr, const engine *e, vec u, vec out, node gap,
                        const char *name, fault *why) {
    slong cells = ((const duct_problem *)pr->bounded)->N + 1;
    if (!vec_apply(e, out, pr->graph, gap, u, cells, why))
        return false;
    slong j = vec_positive_run(e, out, cells);
    return j == cells || fault_refuse(why, "at j = %ld the state %s is beyond %s", j,
                                      vec_show(e, vec_at(e, u, j)).text, name);
}

static bool conditions(duct_layer *out, const problem *pr, const engine *e, vec u, fault *why) {
    const duct_problem *d = pr->bounded;
    graph *g = pr->graph;
    node state = graph_input(g, 0);
    vec values = vec_at(e, u, d->N + 1);
    if ((d->u_min != NO_NODE &&
         !keeps_limit(pr, e, u, values, graph_sub(g, state, d->u_min), "u_min", why)) ||
        (d->u_max != NO_NODE &&
         !keeps_limit(pr, e, u, values, graph_sub(g, d->u_max, state), "u_max", why)) ||
        !vec_apply(e, values, g, d->speed, u, d->N + 1, why))
        return false;
    *out = (duct_layer){vec_positive_run(e, values, d->N + 1) - 1, d->N + 1};
    while (out->first_subsonic > 0 && vec_sign(e, vec_at(e, values, out->first_subsonic - 1)) < 0)
        out->first_subsonic--;
    if (out->last_supersonic < 0 || out->first_subsonic > d->N)
        return fault_refuse(why, "f'(u_minus) > 0 > f'(u_plus) fails: they are %s and %s",
                            vec_show(e, values).text, vec_show(e, vec_at(e, values, d->N)).text);
    return true;
}

bool duct_conditions(duct_layer *out, assembly *w, const fmpq_t r, fault *why) {
    const engine *e = w->e;
    slong cells = w->stencil->columns + 2;
    vec u = e->create(e, 2 * (size_t)cells);
    if (!u.lo)
        return fault_memory(why);
    for (slong j = 0; j < cells; j++)
        e->copy(e, vec_at(e, u, j), vec_at(e, w->state, duct_cell(w->stencil, j)), 1);
    const problem *pr = w->stencil->problem;
    bool hold = conditions(out, pr, e, u, why) && single_sonic_point(pr, e, u, r, why);
    e->destroy(e, u, 2 * (size_t)cells);
    return hold;
}
