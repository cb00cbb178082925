/* Formulas of a, b, c, evaluated in exact rationals by what docs/theory/rewriting.md says that they
 * mean. It shares nothing with the rules. */
#ifndef TESTS_REWRITE_EXACT_H
#define TESTS_REWRITE_EXACT_H

#include "support/harness.h"
#include "trusted/lang/source.h"

#include <stdlib.h>

enum { VARIABLES = 3 };

static inline source *read_formulas(node *out, const char *const *names, const char *text) {
    fault why;
    source *s = source_parse("test", text, &why);
    if (!s)
        fail_msg("%s: %s", text, why.message);
    graph *g = source_graph(s);
    const node inputs[] = {graph_input(g, 0), graph_input(g, 1), graph_input(g, 2)};
    for (; *names; names++)
        if ((*out++ = source_call(s, *names, inputs, VARIABLES, &why)) == NO_NODE)
            fail_msg("%s: %s", text, why.message);
    return s;
}

/* The language cannot write a root of an equation. This puts that of x^2 = 2/x for exp(7). */
static inline node with_root(graph *g, node n) {
    node x = graph_leaf(g, OP_UNKNOWN), two = graph_fraction(g, 2, 1);
    node equation = graph_sub(g, graph_power(g, x, 2), graph_div(g, two, x));
    node root = graph_ternary(g, OP_ROOT, equation, graph_fraction(g, 1, 1), two);
    node mark = graph_unary(g, OP_EXP, graph_fraction(g, 7, 1));
    return graph_substitute(g, n, &mark, &root, 1);
}

static inline bool exact_at(fmpq_t out, const graph *g, node n, const fmpq *at);

/* A join whose branches differ on its switch fails the test. */
static inline bool exact_switch(fmpq_t out, const graph *g, graph_node x, const fmpq *at) {
    SCOPED(fmpq, other);
    if (!exact_at(out, g, x.a, at))
        return false;
    int sign = fmpq_sgn(out);
    if (sign == 0 && x.op == OP_IF && x.index == TIE_UNKNOWN)
        return false;
    if (sign || x.op == OP_IF)
        return exact_at(out, g, (sign ? sign < 0 : x.index == TIE_FIRST) ? x.b : x.c, at);
    if (!exact_at(out, g, x.b, at) || !exact_at(other, g, x.c, at))
        return false;
    assert_true(fmpq_equal(out, other));
    return true;
}

/* False where n has no value. Here sqrt(x) stands for x + 1 on x >= 0: it has the same holes. */
static inline bool exact_at(fmpq_t out, const graph *g, node n, const fmpq *at) {
    graph_node x = graph_get(g, n);
    SCOPED(fmpq, a, b);
    if (x.op == OP_RATIONAL || x.op == OP_INPUT)
        return fmpq_set(out, x.op == OP_INPUT ? at + x.index : graph_value(g, n)), true;
    if (x.op == OP_PI) /* only its sign counts in these tests */
        return fmpq_set_si(out, 3, 1), true;
    if (x.op >= OP_IF)
        return exact_switch(out, g, x, at);
    if (!exact_at(a, g, x.a, at) || (x.b != NO_NODE && !exact_at(b, g, x.b, at)))
        return false;
    switch (x.op) {
    case OP_NEG:
        return fmpq_neg(out, a), true;
    case OP_ABS:
        return fmpq_abs(out, a), true;
    case OP_SQRT:
        return fmpq_add_si(out, a, 1), fmpq_sgn(a) >= 0;
    case OP_POW:
        return fmpq_pow_si(out, a, x.index), true;
    case OP_ADD:
        return fmpq_add(out, a, b), true;
    case OP_SUB:
        return fmpq_sub(out, a, b), true;
    case OP_MUL:
        return fmpq_mul(out, a, b), true;
    case OP_DIV:
        return !fmpq_is_zero(b) && (fmpq_div(out, a, b), true);
    case OP_HARMONIC:
        fmpq_mul(out, a, b), fmpq_add(a, a, b), fmpq_mul_si(out, out, 2);
        return (fmpq_sgn(out) > 0 ? fmpq_div(out, out, a) : fmpq_zero(out)), true;
    default:
        assert_true(x.op == OP_MIN || x.op == OP_MAX);
        return fmpq_set(out, (fmpq_cmp(a, b) < 0) == (x.op == OP_MIN) ? a : b), true;
    }
}

/* A grid on which switches and poles are met often. */
enum { GRID_SIDE = 7, GRID_POINTS = GRID_SIDE * GRID_SIDE * GRID_SIDE };
static inline void grid_point(fmpq *at, int index) {
    static const slong halves[GRID_SIDE] = {-7, -2, -1, 0, 1, 2, 4};
    for (int k = 0; k < VARIABLES; k++, index /= GRID_SIDE)
        fmpq_set_si(at + k, halves[index % GRID_SIDE], 2);
}

static inline const char *one_of(unsigned short *random, const char *const *words, size_t count) {
    return words[(size_t)nrand48(random) % count];
}

#endif
