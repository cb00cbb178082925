#include "trusted/proof/trapping/scaled.h"

#include "trusted/exact/identity.h"
#include "trusted/interval/constant.h"

#include <stdlib.h>

enum { MAX_ORDER = 16, BASE_PRECISION = 128 };

/* A node's value is base + t^order w, with order >= 1. The base is the hole, the number 0, or a
 * constant whose sign is known. `loose` tells that w holds an entry of theta. */
typedef struct {
    node base, w;
    int order;
    bool loose;
} part;

typedef struct {
    graph *g;
    node zero, hole, t;
    int next_input;
} scaler;

static node settled(const scaler *s, node base) {
    fault ignored;
    SCOPED(arb, x);
    if (base == NO_NODE || !constant_enclose(x, s->g, base, NULL, NULL, BASE_PRECISION, &ignored))
        return s->hole;
    if (!arb_contains_zero(x))
        return base;
    return identity_decide(s->g, base, (parameter_range){0}) == IDENTITY_HOLDS ? s->zero : s->hole;
}

static part constant_part(const scaler *s, node value) {
    node base = settled(s, value);
    return (part){base, base == s->hole ? base : s->zero, MAX_ORDER, false};
}

/* a - base, over t^order, for an order up to a's own. */
static node lowered(const scaler *s, part a, int order) {
    return a.order == order ? a.w : graph_mul(s->g, graph_power(s->g, s->t, a.order - order), a.w);
}

static node whole(const scaler *s, part a) {
    return graph_add(s->g, a.base, lowered(s, a, 0));
}

/* op(a0 + t^k a, b0 + t^k b) = base + t^k op(a, b), for sums and homogeneous kinks. */
static part linear(const scaler *s, graph_op op, node base, part a, part b) {
    int order = FLINT_MIN(a.order, b.order);
    return (part){base, graph_binary(s->g, op, lowered(s, a, order), lowered(s, b, order)), order,
                  a.loose || b.loose};
}

static part sum(const scaler *s, graph_op op, part a, part b) {
    return linear(s, op, settled(s, graph_binary(s->g, op, a.base, b.base)), a, b);
}

/* ab - a0 b0 = a0 (b - b0) + (a - a0) b. Where b0 = 0 the orders of the last two factors add. */
static part product(const scaler *s, part a, part b) {
    graph *g = s->g;
    part second = {s->zero, graph_mul(g, a.w, b.base == s->zero ? b.w : whole(s, b)),
                   a.order + (b.base == s->zero ? b.order : 0), a.loose || b.loose};
    if (second.order > MAX_ORDER)
        second = (part){s->zero, lowered(s, second, MAX_ORDER), MAX_ORDER, second.loose};
    if (a.base == s->zero)
        return second;
    part first = {s->zero, graph_mul(g, a.base, b.w), b.order, b.loose};
    return linear(s, OP_ADD, settled(s, graph_mul(g, a.base, b.base)), first, second);
}

/* a/b - v0 = ((a - a0) - v0 (b - b0))/b, with v0 = a0/b0 */
static part quotient(const scaler *s, part a, part b) {
    node base = settled(s, graph_div(s->g, a.base, b.base));
    part scaled = {s->zero, graph_mul(s->g, base, b.w), b.order, b.loose};
    part out = linear(s, OP_SUB, base, a, scaled);
    out.w = graph_div(s->g, out.w, whole(s, b));
    return out;
}

/* The mean value theorem: op(a) - op(a0) = op'(a0 + theta (a - a0)) (a - a0). */
static part smooth(scaler *s, graph_op op, part a) {
    graph *g = s->g;
    node x = graph_input(g, 0), theta = graph_input(g, s->next_input++);
    node between = graph_add(g, a.base, graph_mul(g, theta, lowered(s, a, 0)));
    node slope =
        graph_substitute(g, graph_derivative(g, graph_unary(g, op, x), x), &x, &between, 1);
    return (part){settled(s, graph_unary(g, op, a.base)), graph_mul(g, slope, a.w), a.order, true};
}

/* b where d < 0, and c where d > 0, for d0 != 0. It is undefined unless d keeps the sign of d0. */
static part decided(const scaler *s, part d, part b, part c) {
    int sign = sign_of(s->g, d.base, (parameter_range){0});
    if (!sign)
        return constant_part(s, s->hole);
    part taken = sign < 0 ? b : c;
    taken.w =
        graph_ternary(s->g, OP_IF, whole(s, d), sign < 0 ? b.w : s->hole, sign < 0 ? s->hole : c.w);
    return taken;
}

/* Where d0 = 0, d has the sign of its w at every scale. The branches must start from one base.
 * Those of a join need not meet for other values of theta than the true ones. */
static part switched(const scaler *s, graph_node x, part d, part b, part c) {
    if (d.base != s->zero)
        return decided(s, d, b, c);
    if (settled(s, graph_sub(s->g, b.base, c.base)) != s->zero)
        return constant_part(s, s->hole);
    int order = FLINT_MIN(b.order, c.order);
    bool loose = d.loose || b.loose || c.loose;
    bool join = x.op == OP_BRANCH && x.index == BRANCH_JOIN && !loose;
    node w = graph_switch(s->g, join ? OP_BRANCH : OP_IF, x.index, d.w, lowered(s, b, order),
                          lowered(s, c, order));
    return (part){b.base, w, order, loose};
}

static part extreme(const scaler *s, graph_op op, part a, part b) {
    part d = sum(s, OP_SUB, a, b);
    if (d.base == s->zero)
        return linear(s, op, a.base, a, b);
    return op == OP_MIN ? decided(s, d, a, b) : decided(s, d, b, a);
}

static part operation(scaler *s, graph_node x, part a, part b, part c) {
    if (x.op == OP_IF || x.op == OP_BRANCH)
        return switched(s, x, a, b, c);
    part nothing = constant_part(s, s->zero), power = a;
    if (a.base == s->hole || b.base == s->hole)
        return constant_part(s, s->hole);
    switch (x.op) {
    case OP_ADD:
    case OP_SUB:
        return sum(s, x.op, a, b);
    case OP_NEG:
        return sum(s, OP_SUB, nothing, a);
    case OP_MUL:
        return product(s, a, b);
    case OP_POW:
        for (int k = 1; k < x.index; k++)
            power = product(s, power, a);
        return power;
    case OP_DIV:
        return quotient(s, a, b);
    case OP_ABS:
        if (a.base == s->zero)
            return (part){a.base, graph_unary(s->g, OP_ABS, a.w), a.order, a.loose};
        return decided(s, a, sum(s, OP_SUB, nothing, a), a);
    case OP_MIN:
    case OP_MAX:
        return extreme(s, x.op, a, b);
    case OP_HARMONIC:
        if (a.base == s->zero && b.base == s->zero)
            return linear(s, x.op, s->zero, a, b);
        return constant_part(s, s->hole);
    case OP_SQRT:
    case OP_EXP:
    case OP_LOG:
    case OP_SIN:
    case OP_COS:
        return smooth(s, x.op, a);
    default:
        return constant_part(s, s->hole);
    }
}

node scaled_formula(int *thetas, graph *g, node n, node level, node value, int t_input) {
    scaler s = {g, graph_fraction(g, 0, 1), graph_hole(g), graph_input(g, t_input), t_input + 1};
    size_t count = 0;
    node *list = graph_reach(&count, g, n, USES_INPUT);
    part *parts = list ? calloc(count + 1, sizeof *parts) : NULL;
    part last = constant_part(&s, n);
    for (size_t i = 0; parts && i < count; i++) {
        graph_node x = graph_get(g, list[i]);
        const node operand[] = {x.a, x.b, x.c};
        part of[3];
        for (int k = 0; k < 3; k++) {
            slong at = graph_position(list, i, operand[k]);
            of[k] = at >= 0 ? parts[at]
                            : constant_part(&s, operand[k] == NO_NODE ? s.zero : operand[k]);
        }
        last = x.op == OP_INPUT ? (part){level, list[i], 1, false}
                                : operation(&s, x, of[0], of[1], of[2]);
        parts[i] = last = last.base == s.hole ? constant_part(&s, s.hole) : last;
    }
    *thetas = s.next_input - t_input - 1;
    bool consistent = settled(&s, graph_sub(g, last.base, value)) == s.zero;
    node w = !parts ? graph_fail(g, "out of memory") : consistent ? lowered(&s, last, 1) : s.hole;
    free(list);
    free(parts);
    return w;
}
