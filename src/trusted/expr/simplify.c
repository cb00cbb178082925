/* The constructors of operations. Each rule keeps the value, and the set on which there is one.
 * The labels are those of docs/theory/simplifier.md. */
#include "trusted/expr/graph.h"

#include <assert.h>

static node make(graph *g, graph_op op, node a, node b) {
    return graph_verbatim(g, (graph_node){op, a, b, NO_NODE, 0, 0});
}

/* F2: op(a) for a rational a, where that is rational for a plain reason; else NO_NODE. */
static node fold_unary(graph *g, graph_op op, node a) {
    const fmpq *x = graph_value(g, a);
    if (op == OP_ABS)
        return fmpq_sgn(x) < 0 ? graph_unary(g, OP_NEG, a) : a;
    if (fmpq_is_zero(x) && op != OP_LOG)
        return graph_fraction(g, op == OP_EXP || op == OP_COS, 1);
    if (fmpq_is_one(x) && op == OP_LOG)
        return graph_fraction(g, 0, 1);
    if (op != OP_SQRT || !fmpz_is_square(fmpq_numref(x)) || !fmpz_is_square(fmpq_denref(x)))
        return NO_NODE;
    fmpq_t root;
    fmpq_init(root);
    fmpz_sqrt(fmpq_numref(root), fmpq_numref(x));
    fmpz_sqrt(fmpq_denref(root), fmpq_denref(x));
    return graph_take_rational(g, root);
}

node graph_unary(graph *g, graph_op op, node a) {
    assert(op >= OP_NEG && op <= OP_ABS);
    if (a == NO_NODE)
        return NO_NODE;
    /* U1: -a = (-1) a */
    if (op == OP_NEG)
        return graph_mul(g, graph_fraction(g, -1, 1), a);
    graph_node x = graph_get(g, a);
    node folded = x.op == OP_RATIONAL ? fold_unary(g, op, a) : NO_NODE;
    if (folded != NO_NODE)
        return folded;
    /* U2: ||a|| = |a| and |a^2k| = a^2k */
    if (op == OP_ABS && (x.op == OP_ABS || (x.op == OP_POW && x.index % 2 == 0)))
        return a;
    /* U3: |-a| = |a| and cos(-a) = cos a */
    return make(g, op, x.op == OP_NEG && (op == OP_ABS || op == OP_COS) ? x.a : a, NO_NODE);
}

node graph_power(graph *g, node a, slong exponent) {
    if (a == NO_NODE || exponent == 1)
        return a;
    /* P1: a^0 = 1 + 0 a, which keeps the holes of a */
    if (exponent == 0)
        return graph_add(g, graph_fraction(g, 1, 1), graph_mul(g, graph_fraction(g, 0, 1), a));
    if (exponent > MAX_POWER || exponent < -MAX_POWER)
        return graph_fail(g, "an exponent is too large: the limit is 1000");
    /* P2: a^-n = 1 / a^n */
    if (exponent < 0)
        return graph_div(g, graph_fraction(g, 1, 1), graph_power(g, a, -exponent));
    graph_node x = graph_get(g, a);
    if (x.op == OP_RATIONAL) {
        if ((slong)(fmpq_height_bits(graph_value(g, a)) - 1) * exponent > MAX_NUMBER_BITS)
            return graph_fail_number(g);
        fmpq_t power;
        fmpq_init(power);
        fmpq_pow_si(power, graph_value(g, a), exponent);
        return graph_take_rational(g, power);
    }
    /* P3: (a^m)^n = a^mn */
    if (x.op == OP_POW)
        return graph_power(g, x.a, x.index * exponent);
    /* P4: (-a)^2k = |a|^2k = a^2k */
    if ((x.op == OP_NEG || x.op == OP_ABS) && exponent % 2 == 0)
        return graph_power(g, x.a, exponent);
    return graph_verbatim(g, (graph_node){OP_POW, a, NO_NODE, NO_NODE, (int32_t)exponent, 0});
}

/* F1: both operands are rational, and a divisor is not 0. */
static node fold_binary(graph *g, graph_op op, node a, node b) {
    const fmpq *x = graph_value(g, a), *y = graph_value(g, b);
    if (op == OP_MIN || op == OP_MAX)
        return (fmpq_cmp(x, y) < 0) == (op == OP_MIN) ? a : b;
    fmpq_t z;
    fmpq_init(z);
    (op == OP_ADD   ? fmpq_add
     : op == OP_SUB ? fmpq_sub
     : op == OP_MUL ? fmpq_mul
                    : fmpq_div)(z, x, y);
    return graph_take_rational(g, z);
}

/* n = factor * rest, with a rational factor that is NO_NODE for 1. */
typedef struct {
    node factor, rest;
} scaled;

static scaled split(graph *g, node n) {
    graph_node x = graph_get(g, n);
    if (x.op == OP_NEG)
        return (scaled){graph_fraction(g, -1, 1), x.a};
    if (x.op == OP_MUL && graph_value(g, x.a))
        return (scaled){x.a, x.b};
    return (scaled){NO_NODE, n};
}

static node factor_of(graph *g, scaled x) {
    return x.factor == NO_NODE ? graph_fraction(g, 1, 1) : x.factor;
}

static node add_or_subtract(graph *g, graph_op op, node a, node b) {
    /* A1: a + 0 = a - 0 = 0 + a = a and 0 - a = -a */
    if (graph_is(g, b, 0))
        return a;
    if (graph_is(g, a, 0))
        return op == OP_ADD ? b : graph_unary(g, OP_NEG, b);
    /* A2: r a + s a = (r + s) a, and likewise for - */
    scaled x = split(g, a), y = split(g, b);
    if (x.rest == y.rest) {
        node first = factor_of(g, x);
        return graph_mul(g, graph_binary(g, op, first, factor_of(g, y)), x.rest);
    }
    /* A3: a + -b = -b + a = a - b and a - -b = a + b */
    if (graph_is(g, y.factor, -1))
        return graph_binary(g, op == OP_ADD ? OP_SUB : OP_ADD, a, y.rest);
    if (graph_is(g, x.factor, -1) && op == OP_ADD)
        return graph_sub(g, b, x.rest);
    return make(g, op, a, b);
}

static node scale(graph *g, node factor, node n) {
    /* S1: r (s a) = (rs) a */
    scaled x = split(g, n);
    if (x.factor != NO_NODE)
        return graph_mul(g, graph_mul(g, factor, x.factor), x.rest);
    /* S2: 1 a = a; 0 a = 0 only if a has no holes */
    if (graph_is(g, factor, 1))
        return n;
    if (graph_is(g, factor, 0) && graph_is_total(g, n))
        return factor;
    return graph_is(g, factor, -1) ? make(g, OP_NEG, n, NO_NODE) : make(g, OP_MUL, factor, n);
}

static node multiply(graph *g, node a, node b) {
    graph_node x = graph_get(g, a), y = graph_get(g, b);
    if (x.op == OP_RATIONAL)
        return scale(g, a, b);
    /* M1: (-a) b = a (-b) = -(a b) */
    if (x.op == OP_NEG || y.op == OP_NEG)
        return graph_unary(g, OP_NEG, x.op == OP_NEG ? graph_mul(g, x.a, b) : graph_mul(g, a, y.a));
    /* M2: a^m a^n = a^(m+n) */
    node base = x.op == OP_POW ? x.a : a;
    if (base == (y.op == OP_POW ? y.a : b))
        return graph_power(g, base,
                           (x.op == OP_POW ? x.index : 1) + (y.op == OP_POW ? y.index : 1));
    /* M3: (r a)(s a) = (rs) a^2 */
    scaled left = split(g, a), right = split(g, b);
    if (left.rest != right.rest)
        return make(g, OP_MUL, a, b);
    node factor = factor_of(g, left);
    factor = graph_mul(g, factor, factor_of(g, right));
    return graph_mul(g, factor, graph_power(g, left.rest, 2));
}

node graph_binary(graph *g, graph_op op, node a, node b) {
    assert(op >= OP_ADD && op <= OP_MAX);
    if (a == NO_NODE || b == NO_NODE)
        return NO_NODE;
    /* H1: harmonic(a, a) = a */
    if (op == OP_HARMONIC)
        return a == b ? a : make(g, op, a, b);
    /* No quotient is cancelled, and one by 0 stays as a hole. */
    if (op == OP_DIV && (!graph_value(g, b) || graph_is(g, b, 0)))
        return make(g, op, a, b);
    if (graph_value(g, a) && graph_value(g, b))
        return fold_binary(g, op, a, b);
    /* D1: a / r = (1/r) a */
    if (op == OP_DIV)
        return graph_mul(g, graph_power(g, b, -1), a);
    if (op == OP_SUB)
        return add_or_subtract(g, op, a, b);
    /* C1: the rest commute: a rational goes first, and otherwise the older node. */
    if (graph_value(g, b) || (!graph_value(g, a) && b < a))
        return graph_binary(g, op, b, a);
    if (op == OP_ADD)
        return add_or_subtract(g, op, a, b);
    if (op == OP_MUL)
        return multiply(g, a, b);
    /* C2: min(a, a) = max(a, a) = a */
    return a == b ? a : make(g, op, a, b);
}

node graph_ternary(graph *g, graph_op op, node a, node b, node c) {
    if (a == NO_NODE || b == NO_NODE || c == NO_NODE)
        return NO_NODE;
    unsigned ends = graph_get(g, b).uses | graph_get(g, c).uses;
    if (op == OP_ROOT && (graph_get(g, a).uses & USES_INPUT || ends & (USES_INPUT | USES_UNKNOWN)))
        return graph_fail(g, "a root may depend on constants only");
    return op == OP_ROOT ? graph_verbatim(g, (graph_node){op, a, b, c, 0, 0})
                         : graph_switch(g, op, 0, a, b, c);
}

node graph_switch(graph *g, graph_op op, int32_t index, node a, node b, node c) {
    if (a == NO_NODE || b == NO_NODE || c == NO_NODE)
        return NO_NODE;
    /* B1: a rational condition other than 0 chooses its branch */
    if (graph_value(g, a) && !graph_is(g, a, 0))
        return fmpq_sgn(graph_value(g, a)) < 0 ? b : c;
    return graph_verbatim(g, (graph_node){op, a, b, c, index, 0});
}

node graph_rebuild(graph *g, graph_node like, node a, node b, node c) {
    if (like.op == OP_POW)
        return graph_power(g, a, like.index);
    if (like.b == NO_NODE)
        return graph_unary(g, like.op, a);
    if (like.op >= OP_IF)
        return graph_switch(g, like.op, like.index, a, b, c);
    return like.c == NO_NODE ? graph_binary(g, like.op, a, b) : graph_ternary(g, like.op, a, b, c);
}
