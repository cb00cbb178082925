/* The gate. A rule shows that two formulas are equal where both have a value, and says nothing of
 * holes. Here every partial operation that only one of the two must perform is booked, as a hole
 * that the step has lost or has made. See "What is kept" in docs/theory/rewriting.md. */
#include "trusted/rewrite/rules.h"

#include <stdlib.h>

/* What may be asked of a node at a point. */
enum { HAS_VALUE = 1, NOT_ZERO = 2 };

/* Such a node is 0 just where its first operand is, or for a product either. */
static bool has_factors(graph_node x) {
    return x.op == OP_NEG || x.op == OP_ABS || x.op == OP_POW || x.op == OP_MUL || x.op == OP_DIV;
}

/* Whether a demand on x is passed to its branches, if it has any. */
static bool is_opened(graph_node x, bool branches) {
    return x.op < OP_IF || (branches && !is_seam(x));
}

/* Hands the demands down from the newest node, leaving out those that are `met`. Without
 * `branches`, each follows from the first demand. With it, more is asked than is needed. */
static void hand_down(const rewriter *r, uint8_t *asked, const uint8_t *met, node newest,
                      bool branches) {
    for (node n = newest; n >= 0; n--) {
        if (!(asked[n] &= met ? (uint8_t)~met[n] : UINT8_MAX))
            continue;
        graph_node x = shape_of(r, n);
        const node operands[] = {x.a, x.b, x.c};
        int count = x.op <= OP_ROOT ? 0 : is_opened(x, branches) ? 3 : 1;
        for (int k = 0; k < count && operands[k] != NO_NODE; k++)
            asked[operands[k]] |= asked[n] & HAS_VALUE;
        if (asked[n] & HAS_VALUE && x.op == OP_DIV)
            asked[x.b] |= NOT_ZERO;
        if (asked[n] & NOT_ZERO && has_factors(x))
            asked[x.a] |= NOT_ZERO, asked[x.op == OP_MUL ? x.b : x.a] |= NOT_ZERO;
    }
}

/* Whether n can lack a value although the operands that were asked have one. */
static bool is_partial(rewriter *r, node n, bool branches) {
    graph_node x = shape_of(r, n);
    return x.op == OP_ROOT || !is_opened(x, branches) ||
           (x.op == OP_SQRT && facts_of(r, x.a)->sign == ANY_SIGN) ||
           (x.op == OP_LOG && facts_of(r, x.a)->sign != POSITIVE);
}

/* Whether n is a factor that cannot be split further, and may be 0. */
static bool may_vanish(rewriter *r, node n) {
    return !has_factors(shape_of(r, n)) && facts_of(r, n)->sign != POSITIVE;
}

/* Whether the factor moves, and is a multiple of one that is `named`. */
static bool is_named(rewriter *r, node factor, const uint8_t *named, node newest) {
    for (node n = 0; moves(r, factor) && n <= newest; n++)
        if (named[n] && linear_ratio(r, factor, n) != NO_NODE)
            return true;
    return false;
}

/* A formula that is 0 or has no value. Where it and `known` have one, so has n, unless n divides by
 * a factor of `fills` that is 0. That exception is noted. With `branches`, an `if` or a join is
 * answered for by the operations in it. */
static node remainder_of(rewriter *r, node n, node known, node fills, bool branches) {
    graph *g = r->g;
    if (n == NO_NODE || known == NO_NODE || fills == NO_NODE)
        return graph_fail(g, "a formula could not be rewritten");
    node newest = FLINT_MAX(FLINT_MAX(n, known), fills), sum = r->zero;
    size_t size = (size_t)newest + 1;
    uint8_t *met = calloc(3, size);
    if (!met)
        return graph_fail(g, "out of memory");
    uint8_t *asked = met + size, *named = asked + size;
    met[known] = asked[n] = HAS_VALUE, named[fills] = NOT_ZERO;
    hand_down(r, met, NULL, known, false);
    hand_down(r, named, NULL, fills, false);
    hand_down(r, asked, met, n, branches);
    for (node part = 0; part <= n; part++) {
        if (asked[part] & HAS_VALUE && is_partial(r, part, branches))
            sum = graph_add(g, sum, graph_mul(g, r->zero, part));
        if (!(asked[part] & NOT_ZERO) || !may_vanish(r, part))
            continue;
        if (is_named(r, part, named, fills))
            r->account.notes |= REWRITE_EXTENDED;
        else
            sum = graph_add(g, sum, graph_mul(g, r->zero, graph_div(g, r->one, part)));
    }
    free(met);
    return sum;
}

bool may_fill(rewriter *r, node n) {
    account before = r->account;
    r->account.notes = 0;
    remainder_of(r, n, r->one, r->fills, true);
    bool fills = r->account.notes;
    return r->account = before, fills;
}

/* Any operation that needs both operands would do. This one does not grow on a repetition. */
void book(const rewriter *r, node *holes, node n) {
    *holes = n == r->zero ? *holes : *holes == r->zero ? n : graph_binary(r->g, OP_MAX, *holes, n);
}

node gate(rewriter *r, node before, node after, bool may_lose) {
    node lost = remainder_of(r, before, after, r->fills, true);
    book(r, &r->account.lost, lost);
    book(r, &r->account.made, remainder_of(r, after, before, r->one, false));
    return may_lose || lost == r->zero ? after : before;
}

node with_lost_holes(rewriter *r, node n) {
    return graph_add(r->g, n, remainder_of(r, r->account.lost, n, r->one, false));
}
