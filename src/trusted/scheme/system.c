#include "trusted/scheme/system.h"

#include "trusted/exact/identity.h"
#include "trusted/expr/gates.h"

#include <stdlib.h>

/* `formula` with input i replaced by to[i], for all inputs of g. */
static node with_inputs(const system_model *m, node formula, const node *to) {
    node from[MAX_SYSTEM_INPUTS];
    for (size_t i = 0; i < system_inputs(m); i++)
        from[i] = graph_input(m->problem->graph, (int)i);
    return graph_substitute(m->problem->graph, formula, from, to, system_inputs(m));
}

node system_at_state(const system_model *m, node formula, const node *state) {
    node to[MAX_SYSTEM_INPUTS];
    for (slong i = 0; i < 2 * m->p * m->n; i++)
        to[i] = state[i % m->n];
    return with_inputs(m, formula, to);
}

/* Whether `n` holds a minimum or maximum of two variables. A wave speed that is chosen so is on its
 * kink all along a tail, where the hull of its slopes must meet its small factor only once. */
static bool has_tie(const graph *g, node n) {
    size_t count = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, g, n, USES_KINK);
    bool found = false;
    for (size_t i = 0; list && !found && i < count; i++) {
        graph_node x = graph_get(g, list[i]);
        found = (x.op == OP_MIN || x.op == OP_MAX) &&
                graph_get(g, x.a).uses & graph_get(g, x.b).uses & USES_INPUT;
    }
    free(list);
    return found;
}

/* Row a of `blocks` blocks of slopes. In column i the input moving[i] rises and against[i] falls;
 * either may be NO_NODE. */
static void slope_row(node *out, const system_model *m, slong a, const node *moving,
                      const node *against, slong blocks) {
    graph *g = m->problem->graph;
    node slopes[MAX_SYSTEM_INPUTS + MAX_COMPONENTS];
    bool tied = has_tie(g, out[a]);
    if (tied)
        slopes_by_kinks(slopes, g, out[a], moving, against, (int)(blocks * m->n));
    for (slong i = 0; i < blocks * m->n; i++) {
        node leaves[] = {moving[i], against[i]};
        node rates[] = {graph_fraction(g, 1, 1), graph_fraction(g, -1, 1)};
        size_t first = moving[i] == NO_NODE, count = 2 - first - (against[i] == NO_NODE);
        if (!tied)
            slopes[i] = count ? graph_tangent(g, out[a], leaves + first, rates + first, count)
                              : graph_fraction(g, 0, 1);
        out[system_slope(m, i / m->n, a, i % m->n)] = slopes[i];
    }
}

void system_slope_nodes(node *out, const system_model *m, const node *of, slong arguments) {
    node moving[MAX_SYSTEM_INPUTS] = {0}, none[MAX_SYSTEM_INPUTS] = {0};
    for (int i = 0; i < arguments * m->n; i++)
        moving[i] = graph_input(m->problem->graph, i), none[i] = NO_NODE;
    for (slong a = 0; a < m->n; a++) {
        out[a] = of[a];
        slope_row(out, m, a, moving, none, arguments);
    }
}

/* X_{j+k}^b, with k = block - p, raises argument block - 1; and x also lowers argument `block`. */
void system_jacobian_nodes(node *out, const system_model *m) {
    graph *g = m->problem->graph;
    node moving[MAX_SYSTEM_INPUTS + MAX_COMPONENTS] = {0};
    node against[MAX_SYSTEM_INPUTS + MAX_COMPONENTS] = {0};
    int n = (int)m->n, inputs = (int)system_inputs(m);
    for (int i = 0; i < inputs + n; i++) {
        moving[i] = i >= n ? graph_input(g, i - n) : NO_NODE;
        against[i] = i < inputs && i % n == 0 ? graph_input(g, i) : NO_NODE;
    }
    for (slong a = 0; a < m->n; a++) {
        out[a] = m->G[a];
        slope_row(out, m, a, moving, against, 2 * m->p + 1);
    }
}

/* Sets the model's nodes, and U to the cell values as formulas of the cell coordinates. */
static void build_nodes(node *U, system_model *m, const problem *pr) {
    const shock_system *s = &pr->shock.system;
    graph *g = pr->graph;
    *m = (system_model){.problem = pr, .n = s->n, .p = pr->shock.p};
    for (slong a = 0; a < m->n; a++) {
        m->f[a] = s->f[a], m->g[a] = s->g[a];
        m->u_minus[a] = s->u_minus[a], m->u_plus[a] = s->u_plus[a];
        m->jump[a] = graph_sub(g, s->u_minus[a], s->u_plus[a]);
        m->middle[a] =
            graph_mul(g, graph_fraction(g, 1, 2), graph_add(g, s->u_minus[a], s->u_plus[a]));
    }
    for (int i = 0; i < (int)system_inputs(m); i++) {
        int a = i % s->n;
        node chord = graph_add(g, m->middle[a], graph_mul(g, m->jump[a], graph_input(g, i - a)));
        U[i] = a ? graph_add(g, chord, graph_input(g, i)) : chord;
    }
    for (slong a = 0; a < m->n; a++)
        m->G[a] = graph_sub(g, with_inputs(m, m->g[a], U), system_at_state(m, m->f[a], m->u_minus));
}

/* A slope with every argument at the state of the first. Two kinks may look alike there, and yet
 * take different sides. So that their hulls cannot cancel, each switch is divided by a positive
 * number of its own, which no rule removes. */
static node on_constant_data(const system_model *m, node slope) {
    graph *g = m->problem->graph;
    size_t count = 0;
    node *list = slope == NO_NODE ? NULL : graph_reach(&count, g, slope, 0);
    node *images = list ? calloc(count, sizeof *images) : NULL, image = NO_NODE;
    for (size_t i = 0; images && i < count; i++) {
        graph_node x = graph_get(g, list[i]);
        node y[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3 && y[k] != NO_NODE; k++)
            y[k] = images[graph_position(list, count, y[k])];
        if (x.op == OP_BRANCH && x.index == BRANCH_SLOPE)
            y[0] = graph_div(g, y[0],
                             graph_add(g, graph_leaf(g, OP_PI), graph_fraction(g, list[i], 1)));
        image = images[i] = x.op == OP_INPUT      ? graph_input(g, (int)(x.index % m->n))
                            : x.uses & USES_INPUT ? graph_rebuild(g, x, y[0], y[1], y[2])
                                                  : list[i];
    }
    free(list);
    free(images);
    return image == NO_NODE ? graph_fail(g, "out of memory") : image;
}

static bool compile(program **out, const system_model *m, const node *outputs, slong blocks,
                    slong arguments, fault *why) {
    const graph *g = m->problem->graph;
    return graph_ok(g, why) && (*out = program_compile(g, outputs, system_outputs(m, blocks),
                                                       (size_t)(arguments * m->n), why));
}

static bool compile_all(system_model *m, const node *U, fault *why) {
    const shock_system *s = &m->problem->shock.system;
    slong width = 2 * m->p;
    node out[MAX_COMPONENTS + (MAX_SYSTEM_INPUTS + MAX_COMPONENTS) * MAX_COMPONENTS] = {0};
    system_jacobian_nodes(out, m);
    if (!compile(&m->cell, m, U, 0, 1, why) || !compile(&m->value, m, out, 0, width, why) ||
        !compile(&m->jacobian, m, out, width + 1, width, why))
        return false;
    system_slope_nodes(out, m, m->g, width);
    if (!compile(&m->flux, m, out, 0, width, why) ||
        !compile(&m->flux_jacobian, m, out, width, width, why))
        return false;
    system_slope_nodes(out, m, m->f, 1);
    if (!compile(&m->speeds, m, out, 1, 1, why))
        return false;
    if (s->wave_number == NO_NODE)
        return true;
    system_slope_nodes(out, m, s->g_transverse, width);
    for (size_t i = 0; i < system_outputs(m, width); i++)
        out[i] = on_constant_data(m, out[i]);
    return compile(&m->transverse, m, out, width, 1, why);
}

bool system_compile(system_model *m, const problem *pr, fault *why) {
    node U[MAX_SYSTEM_INPUTS];
    build_nodes(U, m, pr);
    return compile_all(m, U, why);
}

/* Proves that the constant `n` is defined for every value of the parameter: 0 n + 1 has a sign just
 * where it is. */
static bool is_defined(const problem *pr, node n) {
    graph *g = pr->graph;
    node one = graph_add(g, graph_mul(g, graph_fraction(g, 0, 1), n), graph_fraction(g, 1, 1));
    return sign_of(g, one, source_parameter(pr->source)) > 0;
}

/* Proves that the constants x and y are defined and equal, likewise. */
bool constants_agree(const problem *pr, node x, node y) {
    node gap = graph_sub(pr->graph, x, y);
    return is_defined(pr, gap) &&
           identity_decide(pr->graph, gap, source_parameter(pr->source)) == IDENTITY_HOLDS;
}

static bool check_component(system_model *m, slong a, fault *why) {
    const problem *pr = m->problem;
    const node *ends[] = {m->u_minus, m->u_plus};
    node f[] = {system_at_state(m, m->f[a], ends[0]), system_at_state(m, m->f[a], ends[1])};
    m->unmet = (system_unmet){SYSTEM_UNMET_JUMP, a, 0};
    /* f(u-) = f(u+); a scalar u+ may be so by definition */
    if (!(m->n == 1 && pr->shock.conjugate) && !constants_agree(pr, f[0], f[1]))
        return fault_refuse(why,
                            "the jump condition of a standing shock, f(u_minus) = f(u_plus), is "
                            "not confirmed in component %ld: both must be defined, and exactly "
                            "equal",
                            a + 1);
    for (int side = 0; side < 2; side++) {
        m->unmet = (system_unmet){SYSTEM_UNMET_CONSISTENCY, a, side};
        /* g(u, ..., u) = f(u) */
        if (!constants_agree(pr, system_at_state(m, m->g[a], ends[side]), f[side]))
            return fault_refuse(why,
                                "consistency is not confirmed in component %ld: g(u, ..., u) must "
                                "be defined and equal f(u) exactly at u = %s",
                                a + 1, side ? "u_plus" : "u_minus");
    }
    return true;
}

static bool check_hypotheses(system_model *m, fault *why) {
    const problem *pr = m->problem;
    parameter_range range = source_parameter(pr->source);
    if (sign_of(pr->graph, pr->shock.lambda, range) <= 0)
        return fault_refuse(why, "the hypothesis lambda > 0 is not confirmed");
    for (slong a = 0; a < m->n; a++)
        if (!is_defined(pr, m->jump[a]))
            return fault_refuse(why, "component %ld of an end state is undefined", a + 1);
    m->unmet.kind = SYSTEM_UNMET_END_STATES;
    if (!sign_of(pr->graph, m->jump[0], range))
        return fault_refuse(why, "the end states must differ%s, and are not shown to",
                            m->n > 1 ? " in their first component" : "");
    for (slong a = 0; a < m->n; a++)
        if (!check_component(m, a, why))
            return false;
    m->unmet.kind = SYSTEM_UNMET_OTHER;
    return true;
}

bool system_init(system_model *m, const problem *pr, fault *why) {
    node U[MAX_SYSTEM_INPUTS];
    build_nodes(U, m, pr);
    bool met = check_hypotheses(m, why);
    return graph_ok(pr->graph, why) && met && compile_all(m, U, why);
}

void system_clear(system_model *m) {
    program *all[] = {m->cell,          m->value,  m->jacobian,  m->flux,
                      m->flux_jacobian, m->speeds, m->transverse};
    for (size_t i = 0; i < sizeof all / sizeof(program *); i++)
        program_free(all[i]);
    *m = (system_model){0};
}

bool system_has_slopes(const system_model *m, flux_direction direction, fault *why) {
    if (direction == FLUX_IN_Y && !m->transverse)
        return true;
    const graph *g = m->problem->graph;
    node slopes[MAX_COMPONENTS * (1 + MAX_SYSTEM_INPUTS)] = {0};
    const node *flux = direction == FLUX_IN_X ? m->g : m->problem->shock.system.g_transverse;
    system_slope_nodes(slopes, m, flux, 2 * m->p);
    if (!graph_ok(g, why))
        return false;
    bool limited = false;
    for (size_t k = (size_t)m->n; k < system_outputs(m, 2 * m->p); k++) {
        size_t count = 0;
        node *list = graph_reach(&count, g, slopes[k], 0);
        if (!list)
            return fault_memory(why);
        /* With a fixed switch, a branch stands for any value between its two. */
        for (size_t i = 0; i < count; i++) {
            graph_node x = graph_get(g, list[i]);
            limited |= x.op == OP_BRANCH && graph_value(g, x.a);
        }
        free(list);
    }
    return !limited ||
           fault_refuse(why,
                        "%s has a limiter with no derivative on equal states, so the scheme has no "
                        "linearisation",
                        direction == FLUX_IN_X ? "g" : "the flux in y");
}
