#include "trusted/proof/linear/slopes.h"

#include "trusted/exact/identity.h"

#include <stdlib.h>

enum { MAX_SLOPES = MAX_COMPONENTS * (1 + MAX_SYSTEM_INPUTS) };

/* Gives each switch of some derivatives an input of its own. */
typedef struct {
    const system_model *model;
    const node *state; /* NULL to push the switches; else the end state at which they may tie */
    slong first_input, count;
    node switches[MAX_SWITCHES];
} rewriting;

static parameter_range range_of(const system_model *m) {
    return source_parameter(m->problem->source);
}

static node input_of(rewriting *r, node condition) {
    graph *g = r->model->problem->graph;
    slong k = 0;
    while (k < r->count && r->switches[k] != condition)
        k++;
    if (k == MAX_SWITCHES)
        return graph_fail(g, "g has too many kinks for a proof of linear stability");
    r->switches[k] = condition;
    r->count += k == r->count;
    return graph_input(g, (int)(r->first_input + k));
}

/* The slope of a kink: b where the switch a is negative, and c where it is positive. */
static node rewrite_kink(rewriting *r, node a, node b, node c) {
    graph *g = r->model->problem->graph;
    if (!r->state)
        return graph_ternary(g, OP_BRANCH, graph_add(g, a, input_of(r, a)), b, c);
    node there = system_at_state(r->model, a, r->state);
    if (there != NO_NODE && !(graph_get(g, there).uses & USES_INPUT) &&
        sign_of(g, there, range_of(r->model)))
        return graph_ternary(g, OP_IF, a, b, c);
    node gap = graph_sub(g, c, b);
    return graph_add(g, b, graph_mul(g, input_of(r, a), gap));
}

static node rewrite(rewriting *r, node formula) {
    graph *g = r->model->problem->graph;
    size_t count = 0;
    node *list = formula == NO_NODE ? NULL : graph_reach(&count, g, formula, 0);
    node *images = list ? calloc(count, sizeof *images) : NULL, image = NO_NODE;
    for (size_t i = 0; images && i < count; i++) {
        graph_node x = graph_get(g, list[i]);
        node y[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3 && y[k] != NO_NODE; k++)
            y[k] = images[graph_position(list, count, y[k])];
        if (x.op == OP_BRANCH && x.uses & USES_INPUT)
            image = rewrite_kink(r, y[0], y[1], y[2]);
        else if (y[0] == x.a && y[1] == x.b && y[2] == x.c)
            image = list[i];
        else
            image = graph_rebuild(g, x, y[0], y[1], y[2]);
        if ((images[i] = image) == NO_NODE)
            break;
    }
    free(list);
    free(images);
    return image == NO_NODE ? graph_fail(g, "out of memory") : image;
}

/* g and its rewritten slopes. Returns their number. */
static size_t rewritten_slopes(node *out, rewriting *r) {
    const system_model *m = r->model;
    size_t count = system_outputs(m, 2 * m->p);
    system_slope_nodes(out, m, m->g, 2 * m->p);
    for (size_t i = (size_t)m->n; i < count; i++)
        out[i] = rewrite(r, out[i]);
    return count;
}

/* Row a and column b of D A - A D. */
static node commutator(graph *g, const node *D, const node *A, slong n, slong a, slong b) {
    node sum = graph_fraction(g, 0, 1);
    for (slong c = 0; c < n; c++) {
        sum = graph_add(g, sum, graph_mul(g, D[a * n + c], A[c * n + b]));
        sum = graph_sub(g, sum, graph_mul(g, A[a * n + c], D[c * n + b]));
    }
    return sum;
}

/* `n` with a letter in place of 1/b, for each constant divisor b of f. If that is zero, so is `n`;
 * and the algebra is spared the denominators. */
static node with_letters(const system_model *m, node n) {
    graph *g = m->problem->graph;
    node f = m->f[0];
    for (slong a = 1; a < m->n; a++)
        f = graph_add(g, f, m->f[a]);
    size_t count = 0, size = 0;
    node *parts = f == NO_NODE || n == NO_NODE ? NULL : graph_reach(&count, g, f, 0);
    node *list = parts ? graph_reach(&size, g, n, 0) : NULL;
    node from[MAX_SYSTEM_INPUTS], to[MAX_SYSTEM_INPUTS];
    size_t found = 0;
    bool usable = list; /* a root may hold no letter */
    for (size_t i = 0; usable && i < size; i++)
        usable = graph_get(g, list[i]).op != OP_ROOT;
    for (size_t i = 0; usable && i < size && found < system_inputs(m); i++) {
        graph_node x = graph_get(g, list[i]);
        if (x.op != OP_DIV || graph_position(parts, count, x.b) < 0 ||
            graph_get(g, x.b).uses & USES_INPUT)
            continue;
        /* Equal divisors share the letter of the first. The inputs of g are free by now. */
        size_t k = 0;
        while (k < found && graph_get(g, from[k]).b != x.b)
            k++;
        from[found] = list[i];
        to[found++] = graph_mul(g, x.a, graph_input(g, (int)k));
    }
    free(parts);
    free(list);
    return graph_substitute(g, n, from, to, found);
}

/* Lemma 1, with the shares left as unknowns. */
static bool slopes_commute(const end_state *end, const node *slopes, const system_model *m,
                           int side, fault *why) {
    graph *g = m->problem->graph;
    node D[MAX_COMPONENTS * MAX_COMPONENTS];
    for (slong l = 0; l < 2 * m->p; l++) {
        for (slong i = 0; i < m->n * m->n; i++)
            D[i] = system_at_state(m, slopes[system_slope(m, l, 0, i)], end_values(m, side));
        for (slong i = 0; i < m->n * m->n; i++) {
            node entry = commutator(g, D, end->speeds, m->n, i / m->n, i % m->n);
            if (identity_decide(g, entry, range_of(m)) != IDENTITY_HOLDS &&
                identity_decide(g, with_letters(m, entry), range_of(m)) != IDENTITY_HOLDS)
                return graph_ok(g, why) &&
                       fault_refuse(why,
                                    "at %s the derivative of g in its argument %ld is not shown to "
                                    "commute with f', so waves that leave the shock may feed waves "
                                    "that return to it. This theorem does not cover such a flux; "
                                    "that the shock exists can be asked for with --set "
                                    "property=exists",
                                    side == LEFT ? "u_minus" : "u_plus", l + 1);
        }
    }
    return true;
}

static bool end_state_init(end_state *end, const system_model *m, int side, fault *why) {
    graph *g = m->problem->graph;
    const node *state = end_values(m, side);
    for (slong i = 0; i < m->n * m->n; i++) {
        node slope = graph_strict_derivative(g, m->f[i / m->n], graph_input(g, (int)(i % m->n)));
        end->speeds[i] = system_at_state(m, slope, state);
        end->speed_rates[i] = graph_derivative(g, end->speeds[i], graph_leaf(g, OP_PARAMETER));
    }
    if (end->outgoing == 0 || end->outgoing == m->n)
        return graph_ok(g, why);

    size_t inputs = system_inputs(m);
    rewriting r = {.model = m, .state = state, .first_input = 2 * (slong)inputs};
    node out[2 * MAX_SLOPES], leaves[MAX_SYSTEM_INPUTS], rates[MAX_SYSTEM_INPUTS];
    size_t count = rewritten_slopes(out, &r);
    for (size_t i = 0; i < inputs; i++) {
        leaves[i] = graph_input(g, (int)i);
        rates[i] = graph_input(g, (int)(inputs + i));
    }
    for (size_t i = 0; i < count; i++)
        out[count + i] = graph_tangent(g, out[i], leaves, rates, inputs);
    end->ties = r.count;
    return graph_ok(g, why) && slopes_commute(end, out, m, side, why) &&
           (end->drift = program_compile(g, out, 2 * count, 2 * inputs + (size_t)r.count, why));
}

bool flux_slopes_init(flux_slopes *s, const system_model *m, const slong outgoing[2], fault *why) {
    *s = (flux_slopes){.model = m};
    if (!system_has_slopes(m, FLUX_IN_X, why) || !system_has_slopes(m, FLUX_IN_Y, why))
        return false;
    graph *g = m->problem->graph;
    rewriting r = {.model = m, .first_input = (slong)system_inputs(m)};
    node out[MAX_SLOPES + MAX_SWITCHES];
    size_t count = rewritten_slopes(out, &r);
    s->switches = r.count;
    for (slong k = 0; k < r.count; k++)
        out[count++] = r.switches[k];
    if (!graph_ok(g, why) ||
        !(s->pushed = program_compile(g, out, count, system_inputs(m) + (size_t)r.count, why)))
        return false;
    s->ends[LEFT].outgoing = outgoing[LEFT];
    s->ends[RIGHT].outgoing = outgoing[RIGHT];
    return end_state_init(s->ends + LEFT, m, LEFT, why) &&
           end_state_init(s->ends + RIGHT, m, RIGHT, why);
}

void flux_slopes_clear(flux_slopes *s) {
    program_free(s->pushed);
    program_free(s->ends[LEFT].drift);
    program_free(s->ends[RIGHT].drift);
}
