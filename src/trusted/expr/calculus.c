/* Walks over a graph: substitution and derivatives. The labels are those of
 * docs/theory/simplifier.md. */
#include "trusted/expr/graph.h"

#include <stdlib.h>

enum { USES_VARIABLE = USES_INPUT | USES_PARAMETER | USES_UNKNOWN };

/* One pass that gives each node an image: to[i] for from[i], and otherwise what `rule` makes of
 * the operands' images. A node that holds no from[i] has the image `rest`, or itself. */
typedef struct pass pass;
struct pass {
    graph *g;
    const node *from, *to;
    size_t count;
    node (*rule)(const pass *p, node n, node a, node b, node c);
    node rest;
    graph_op kink;
};

/* T4: if all that moves in a node passes through one kink, the node's rate is `factor` times that
 * kink's rate `gate`. The hull of the kink's slopes then appears once, so f(max(u, s)) has a small
 * slope wherever f' is small. Otherwise `gate` is NO_NODE. */
typedef struct {
    node image, gate, factor;
} visit;

static visit visit_of(const pass *p, const node *list, const visit *visits, size_t count, node n) {
    slong at = graph_position(list, count, n);
    node rest = p->rest == NO_NODE ? n : p->rest;
    return at >= 0 ? visits[at] : (visit){rest, NO_NODE, NO_NODE};
}

/* T3: the rate that a power sees in its base. A power of max(0, y) or min(0, y) is smooth, since
 * it is flat wherever the base rests: it sees the rate of y, and no kink. */
static node base_rate(const pass *p, node base, node rate) {
    graph_node x = graph_get(p->g, base), slope = graph_get(p->g, rate);
    for (size_t k = 0; k < p->count; k++)
        if (p->from[k] == base)
            return rate;
    bool clipped = (x.op == OP_MAX || x.op == OP_MIN) && graph_is(p->g, x.a, 0);
    return clipped && slope.op == p->kink && slope.b == p->rest ? slope.c : rate;
}

static visit apply_rule(const pass *p, node n, visit a, visit b, visit c) {
    graph *g = p->g;
    graph_node x = graph_get(g, n);
    bool kink = x.op == OP_ABS || (x.op >= OP_HARMONIC && x.op <= OP_MAX) ||
                (x.op == OP_BRANCH && x.index == BRANCH_JOIN);
    bool smooth = !kink && x.op > OP_ROOT && x.op < OP_IF &&
                  (x.op != OP_POW || base_rate(p, x.a, a.image) == a.image);
    node gate = a.image == p->rest ? b.gate : a.gate;
    if (smooth && gate != NO_NODE && (b.image == p->rest || b.gate == gate)) {
        node factor = p->rule(p, n, a.image == p->rest ? p->rest : a.factor,
                              b.image == p->rest ? p->rest : b.factor, p->rest);
        return (visit){graph_mul(g, factor, gate), gate, factor};
    }
    node image = p->rule(p, n, a.image, b.image, c.image);
    return kink && p->kink == OP_BRANCH ? (visit){image, image, graph_fraction(g, 1, 1)}
                                        : (visit){image, NO_NODE, NO_NODE};
}

static node run(const pass *p, node n) {
    unsigned wanted = 0, involved = 0;
    bool constants = false;
    for (size_t k = 0; k < p->count; k++) {
        if (p->from[k] == NO_NODE || p->to[k] == NO_NODE)
            return NO_NODE;
        unsigned uses = graph_get(p->g, p->from[k]).uses & USES_VARIABLE;
        constants = constants || !uses;
        wanted |= uses;
        involved |= uses | graph_get(p->g, p->to[k]).uses;
    }
    if (n == NO_NODE)
        return NO_NODE;
    size_t count = 0;
    node *list = graph_reach(&count, p->g, n, constants ? 0 : wanted);
    visit *visits = list ? calloc(count + 1, sizeof *visits) : NULL;
    if (!visits) {
        free(list);
        return graph_fail(p->g, "out of memory");
    }
    node image = n;
    for (size_t i = 0; i < count && image != NO_NODE; i++) {
        graph_node x = graph_get(p->g, list[i]);
        slong k = (slong)p->count - 1;
        while (k >= 0 && p->from[k] != list[i])
            k--;
        visits[i].gate = NO_NODE;
        if (k >= 0)
            visits[i].image = p->to[k];
        else if (x.op == OP_ROOT && involved & USES_UNKNOWN)
            visits[i].image = graph_fail(p->g, "a root may not depend on the unknown of another");
        else
            visits[i] =
                apply_rule(p, list[i], visit_of(p, list, visits, i, x.a),
                           visit_of(p, list, visits, i, x.b), visit_of(p, list, visits, i, x.c));
        image = visits[i].image;
    }
    if (image != NO_NODE)
        image = visit_of(p, list, visits, count, n).image;
    free(list);
    free(visits);
    return image;
}

static node substitution_rule(const pass *p, node n, node a, node b, node c) {
    graph_node x = graph_get(p->g, n);
    return a == x.a && b == x.b && c == x.c ? n : graph_rebuild(p->g, x, a, b, c);
}

node graph_substitute(graph *g, node n, const node *from, const node *to, size_t count) {
    return run(&(pass){g, from, to, count, substitution_rule, NO_NODE, OP_IF}, n);
}

/* T1: a rate of zero means that nothing moves, so the product is zero even if `factor` has holes.
 */
static node times(const pass *p, node factor, node rate) {
    return rate == p->rest ? rate : graph_mul(p->g, factor, rate);
}

/* The derivative of a unary operation n = op(a) with respect to a. */
static node outer_slope(graph *g, node n, graph_node x) {
    switch (x.op) {
    case OP_NEG:
        return graph_fraction(g, -1, 1);
    case OP_SQRT:
        return graph_div(g, graph_fraction(g, 1, 2), n);
    case OP_EXP:
        return n;
    case OP_LOG:
        return graph_power(g, x.a, -1);
    case OP_SIN:
        return graph_unary(g, OP_COS, x.a);
    case OP_COS:
        return graph_unary(g, OP_NEG, graph_unary(g, OP_SIN, x.a));
    default: {
        node power = graph_power(g, x.a, x.index - 1);
        return graph_mul(g, graph_fraction(g, x.index, 1), power);
    }
    }
}

/* T6: the implicit function theorem; `da` is the rate of the equation with the unknown at rest. */
static node root_rate(graph *g, node root, node equation, node da) {
    node unknown = graph_leaf(g, OP_UNKNOWN);
    node slope = graph_derivative(g, equation, unknown);
    node rate = graph_div(g, graph_unary(g, OP_NEG, da), slope);
    return graph_substitute(g, rate, &unknown, &root, 1);
}

/* |a|/(|a| + |b| + e), written so that a and b occur once. */
static node share_below(graph *g, node a, node b) {
    node one = graph_fraction(g, 1, 1), tiny = graph_power(g, graph_fraction(g, 1, 2), 400);
    node size = graph_unary(g, OP_ABS, a), rest = graph_add(g, tiny, graph_unary(g, OP_ABS, b));
    return graph_sub(g, one, graph_power(g, graph_add(g, one, graph_div(g, size, rest)), -1));
}

/* T8: where ab > 0 the rate is 2 (1 - s)^2 a' + 2 s^2 b', with s = |a|/(|a| + |b|). The hull that
 * stands for s is finite at the origin too. */
static node harmonic_rate(const pass *p, graph_node x, node da, node db) {
    graph *g = p->g;
    node one = graph_fraction(g, 1, 1), below = share_below(g, x.a, x.b);
    node above = graph_sub(g, one, share_below(g, x.b, x.a));
    node s = graph_ternary(g, p->kink, p->rest, below, above);
    node first = times(p, graph_power(g, graph_sub(g, one, s), 2), da);
    node half = graph_add(g, first, times(p, graph_power(g, s, 2), db));
    node product = graph_mul(g, x.a, x.b);
    return graph_ternary(g, p->kink, product, p->rest, graph_add(g, half, half));
}

static node tangent_rule(const pass *p, node n, node da, node db, node dc) {
    graph *g = p->g;
    graph_node x = graph_get(g, n);
    if (da == p->rest && db == p->rest && dc == p->rest)
        return p->rest;
    switch (x.op) {
    case OP_ADD:
    case OP_SUB:
        return graph_binary(g, x.op, da, db);
    case OP_MUL: {
        node first = times(p, x.b, da);
        return graph_add(g, first, times(p, x.a, db));
    }
    case OP_DIV: {
        /* All tangents share one reciprocal, which is as tight as a division each. */
        node inverse = graph_power(g, x.b, -1);
        if (da == p->rest)
            return graph_unary(g, OP_NEG, times(p, graph_mul(g, n, inverse), db));
        return times(p, inverse, graph_sub(g, da, times(p, n, db)));
    }
    case OP_ABS: /* T2 */
        return graph_ternary(g, p->kink, x.a, graph_unary(g, OP_NEG, da), da);
    case OP_MIN:
        return da == db ? da : graph_ternary(g, p->kink, graph_sub(g, x.a, x.b), da, db);
    case OP_MAX:
        return da == db ? da : graph_ternary(g, p->kink, graph_sub(g, x.b, x.a), da, db);
    case OP_HARMONIC:
        return harmonic_rate(p, x, da, db);
    case OP_IF: /* T5 */
        return graph_ternary(g, OP_IF, x.a, db, dc);
    case OP_BRANCH: /* T7 */
        return graph_ternary(g, x.index == BRANCH_JOIN ? p->kink : OP_IF, x.a, db, dc);
    case OP_ROOT:
        return da == p->rest ? da : root_rate(g, n, x.a, da);
    default:
        return times(p, outer_slope(g, n, x), x.op == OP_POW ? base_rate(p, x.a, da) : da);
    }
}

node graph_tangent(graph *g, node n, const node *leaves, const node *rates, size_t count) {
    node zero = graph_fraction(g, 0, 1);
    pass p = {g, leaves, rates, count, tangent_rule, zero, OP_BRANCH};
    return zero == NO_NODE ? NO_NODE : run(&p, n);
}

node graph_derivative(graph *g, node n, node leaf) {
    node one = graph_fraction(g, 1, 1);
    return graph_tangent(g, n, &leaf, &one, 1);
}

node graph_strict_derivative(graph *g, node n, node leaf) {
    node one = graph_fraction(g, 1, 1);
    return run(&(pass){g, &leaf, &one, 1, tangent_rule, graph_fraction(g, 0, 1), OP_IF}, n);
}
