#include "trusted/proof/trapping/upwind.h"

#include "trusted/interval/sign.h"
#include "trusted/lang/problem.h"
#include "trusted/proof/trapping/remake.h"
#include "trusted/proof/trapping/scaled.h"

enum { MAX_FACTOR_DEPTH = 8 };

typedef struct {
    graph *g;
    slong p;
    node zero, guard; /* the guard is negative only where every replacement is right */
    bool cancelled;
} pruner;

/* Which kinks are taken to be idle bears only on where the result has a value. */
static bool is_negative_at_both_ends(const pruner *s, node n) {
    node from[2 * MAX_HALF_STENCIL], to[2 * MAX_HALF_STENCIL];
    bool negative = true;
    for (int half = -1; half <= 1; half += 2) {
        for (int l = 0; l < 2 * s->p; l++)
            from[l] = graph_input(s->g, l), to[l] = graph_fraction(s->g, half, 2);
        node value = graph_substitute(s->g, n, from, to, (size_t)(2 * s->p));
        negative = negative && value != NO_NODE && sign_of(s->g, value, (parameter_range){0}) < 0;
    }
    return negative;
}

/* max(a, 0) is 0 where a < 0, and min(a, 0) where -a < 0. */
static bool is_idle(pruner *s, graph_node x) {
    if ((x.op != OP_MIN && x.op != OP_MAX) || (x.a != s->zero && x.b != s->zero))
        return false;
    node a = x.a == s->zero ? x.b : x.a;
    a = x.op == OP_MAX ? a : graph_unary(s->g, OP_NEG, a);
    if (!is_negative_at_both_ends(s, a))
        return false;
    s->guard = graph_binary(s->g, OP_MAX, s->guard, a);
    return true;
}

/* n/factor, if n is a product with that factor; else NO_NODE. */
// NOLINTNEXTLINE(misc-no-recursion): at most `depth` deep
static node cofactor(graph *g, node n, node factor, int depth) {
    if (n == factor || n == graph_unary(g, OP_NEG, factor))
        return graph_fraction(g, n == factor ? 1 : -1, 1);
    graph_node x = graph_get(g, n);
    if ((x.op != OP_MUL && x.op != OP_NEG) || depth == 0)
        return NO_NODE;
    node left = cofactor(g, x.a, factor, depth - 1);
    if (x.op == OP_NEG)
        return graph_unary(g, OP_NEG, left);
    return left != NO_NODE ? graph_mul(g, left, x.b)
                           : graph_mul(g, x.a, cofactor(g, x.b, factor, depth - 1));
}

/* A remake_rule. It gives NO_NODE for an `if`. */
static node pruned(void *user, node original, graph_node x) {
    pruner *s = user;
    node a = x.a, b = x.b;
    if (x.op == OP_INPUT)
        return original;
    if (x.c != NO_NODE)
        return NO_NODE;
    bool product = x.op == OP_MUL, quotient = x.op == OP_DIV;
    if (is_idle(s, graph_get(s->g, original)) || ((product || quotient) && a == s->zero) ||
        (product && b == s->zero))
        return s->zero;
    node rest = quotient ? cofactor(s->g, a, b, MAX_FACTOR_DEPTH) : NO_NODE;
    s->cancelled |= rest != NO_NODE;
    return rest != NO_NODE ? rest : graph_rebuild(s->g, x, a, b, NO_NODE);
}

node flux_without_idle_waves(graph *g, node h, slong p) {
    /* 0 h - 1 is negative just where h has a value. */
    pruner s = {.g = g, .p = p, .zero = graph_fraction(g, 0, 1)};
    s.guard = graph_sub(g, graph_mul(g, s.zero, h), graph_fraction(g, 1, 1));
    node last = formula_remade(g, h, pruned, &s);
    return s.cancelled && last != NO_NODE ? graph_ternary(g, OP_IF, s.guard, last, graph_hole(g))
                                          : h;
}
