/* Expression graphs with exact rational constants. Equal expressions are one node, and a node's
 * operands come before it. No simplification changes a value, or the set on which an expression
 * is defined: see docs/theory/simplifier.md. A graph is built by one thread; any number may then
 * read it. */
#ifndef TRUSTED_EXPR_GRAPH_H
#define TRUSTED_EXPR_GRAPH_H

#include "trusted/base/fault.h"
#include "trusted/base/numbers.h"

typedef int32_t node;
/* A failed construction. Every constructor passes it on; graph_ok gives the cause. */
#define NO_NODE ((node)-1)

typedef enum {
    OP_RATIONAL, /* graph_value */
    OP_PI,
    OP_PARAMETER, /* the one constant that runs over a range */
    OP_INPUT,     /* argument number `index` of a program */
    OP_UNKNOWN,   /* the variable that OP_ROOT binds */
    OP_ROOT,      /* the only zero of a(unknown) between b and c, ends included; holds no input */
    OP_NEG,
    OP_SQRT,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_ABS,
    OP_POW, /* a^index, index >= 2 */
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_DIV,
    OP_HARMONIC, /* 2ab/(a + b) where ab > 0, and 0 elsewhere: van Leer's limiter */
    OP_MIN,
    OP_MAX,
    OP_IF,    /* b where a < 0, c where a > 0, undefined on a box where a may vanish */
    OP_BRANCH /* the same, but the hull of b and c where a may vanish: the slope of a kink */
} graph_op;

/* The `index` of an OP_IF: the branch that the formula takes where a = 0. Enclosures ignore it. */
enum { TIE_UNKNOWN, TIE_FIRST, TIE_SECOND };
/* The `index` of an OP_BRANCH: the slope of a kink, or a join, which is a switch between branches
 * that are proved to meet. A join that is a branch of another may meet only where that reaches it.
 */
enum { BRANCH_SLOPE, BRANCH_JOIN };

enum { USES_INPUT = 1, USES_PARAMETER = 2, USES_UNKNOWN = 4, USES_KINK = 8 };

typedef struct {
    graph_op op;
    node a, b, c; /* NO_NODE where the operation has fewer operands */
    int32_t index;
    unsigned uses; /* USES_KINK: abs, or OP_HARMONIC to OP_BRANCH but OP_IF, of a variable */
} graph_node;

enum { MAX_GRAPH_NODES = 1000000, MAX_NUMBER_BITS = 8192, MAX_POWER = 1000 };

typedef struct graph graph;

/* ---- The store: graph.c */

graph *graph_new(void);
void graph_free(graph *g);
/* False once a construction has failed: too large, or out of memory. */
bool graph_ok(const graph *g, fault *why);
/* Makes every later construction fail. `cause` must outlive the graph. Returns NO_NODE. */
node graph_fail(graph *g, const char *cause);
node graph_fail_number(graph *g); /* for one beyond MAX_NUMBER_BITS */

size_t graph_size(const graph *g);
graph_node graph_get(const graph *g, node n);
/* The value of an OP_RATIONAL node, else NULL. Valid until the graph is freed. */
const fmpq *graph_value(const graph *g, node n);
/* Whether `n` is the rational `value`. */
bool graph_is(const graph *g, node n, slong value);
/* True only if `n` is defined for all values of its variables. */
bool graph_is_total(const graph *g, node n);

/* `n` and all that it is built from, in ascending order; the caller frees. If `uses` is not 0,
 * only the nodes that have one of those flags. NULL if memory ran out. */
node *graph_reach(size_t *count, const graph *g, node n, unsigned uses);
/* The position of `n` in such a list, or -1. */
slong graph_position(const node *list, size_t count, node n);

node graph_rational(graph *g, const fmpq_t value);
node graph_take_rational(graph *g, fmpq_t value); /* clears `value` */
node graph_fraction(graph *g, slong numerator, ulong denominator);
node graph_input(graph *g, int index);
node graph_leaf(graph *g, graph_op op); /* OP_PI, OP_PARAMETER or OP_UNKNOWN */
/* The operation `x` as it stands, whatever its `uses`. For the simplifier alone. */
node graph_verbatim(graph *g, graph_node x);

/* ---- Operations, simplified: simplify.c */

node graph_unary(graph *g, graph_op op, node a);
node graph_binary(graph *g, graph_op op, node a, node b);
node graph_ternary(graph *g, graph_op op, node a, node b, node c);
/* OP_IF or OP_BRANCH, with one of the indices above. graph_ternary gives the first of them. */
node graph_switch(graph *g, graph_op op, int32_t index, node a, node b, node c);
node graph_power(graph *g, node a, slong exponent); /* any sign */
/* The operation of `like`, which is no leaf, on other operands. */
node graph_rebuild(graph *g, graph_node like, node a, node b, node c);

static inline node graph_add(graph *g, node a, node b) {
    return graph_binary(g, OP_ADD, a, b);
}
static inline node graph_sub(graph *g, node a, node b) {
    return graph_binary(g, OP_SUB, a, b);
}
static inline node graph_mul(graph *g, node a, node b) {
    return graph_binary(g, OP_MUL, a, b);
}
static inline node graph_div(graph *g, node a, node b) {
    return graph_binary(g, OP_DIV, a, b);
}

/* ---- Substitution and derivatives: calculus.c */

/* `n` with each node from[i] replaced by to[i], all at once. The unknown inside an OP_ROOT is
 * that root's own, and stays. */
node graph_substitute(graph *g, node n, const node *from, const node *to, size_t count);

/* The forward derivative of `n` when leaf leaves[i] moves at rate rates[i] and the others rest.
 * A kink gives OP_BRANCH, and a kink's slope differentiates to OP_IF. If both `n` and the result
 * evaluate to finite intervals on a box, `n` is Lipschitz there and the result encloses all its
 * difference quotients in that direction. Always evaluate both. */
node graph_tangent(graph *g, node n, const node *leaves, const node *rates, size_t count);
/* The tangent with respect to one leaf. */
node graph_derivative(graph *g, node n, node leaf);
/* The same with OP_IF at the kinks: the derivative as a function, undefined where it jumps. */
node graph_strict_derivative(graph *g, node n, node leaf);

#endif
