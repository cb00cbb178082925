/* An `if` whose branches meet is a kink, and no jump. */
#include "trusted/rewrite/rules.h"

/* J1: if b - c = k a, then if(a; b, c) is min(b, c) for k > 0, and max(b, c) for k < 0. */
node rule_extreme(rewriter *r, node n) {
    graph *g = r->g;
    graph_node x = shape_of(r, n);
    node k = linear_ratio(r, graph_sub(g, x.b, x.c), x.a);
    if (k == NO_NODE)
        return n;
    bool least = fmpq_sgn(graph_value(g, k)) > 0;
    if (!least && graph_add(g, x.b, x.c) == r->zero)
        return graph_unary(g, OP_ABS, x.b);
    return graph_binary(g, least ? OP_MIN : OP_MAX, x.b, x.c);
}

/* The difference of two branches, on the set where both count. Their paths part at `*parting`. */
static region overlap(const rewriter *r, const region *x, const region *y, node *parting) {
    region both = *x;
    int shared = 0;
    while (x->given[shared] == y->given[shared] && shared + 1 < FLINT_MIN(x->count, y->count))
        shared++;
    bool opposite = x->given[shared] == graph_unary(r->g, OP_NEG, y->given[shared]);
    *parting = opposite ? y->given[shared] : NO_NODE;
    for (int i = shared; i < y->count; i++)
        both.given[both.count++] = y->given[i];
    both.value = graph_sub(r->g, x->value, y->value);
    return both;
}

static node as_joins(const rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    if (x.op != OP_IF || is_seam(x))
        return n;
    node first = as_joins(r, x.b);
    return graph_switch(r->g, OP_BRANCH, BRANCH_JOIN, x.a, first, as_joins(r, x.c));
}

/* J2: nested `if`s are joins if every two branches agree wherever both count.
 * J3: with `seams`, the places where that is not proved become holes. */
static node join(rewriter *r, node n, bool seams) {
    graph *g = r->g;
    leaves all = {0};
    if (!leaves_add(r, &all, (region){.value = n}))
        return n;
    node distance = NO_NODE;
    bool some = false;
    for (int i = 0; i < all.count; i++)
        for (int j = 0; j < i; j++) {
            node parting = NO_NODE;
            region both = overlap(r, all.leaf + j, all.leaf + i, &parting);
            if (region_vanishes(r, &both, parting)) {
                some = true;
                continue;
            }
            if (!seams)
                return n;
            /* Both count just where the least of what is given is >= 0. */
            node least = both.given[0];
            for (int k = 1; k < both.count; k++)
                least = graph_binary(g, OP_MIN, least, both.given[k]);
            distance = distance == NO_NODE ? least : graph_binary(g, OP_MAX, distance, least);
        }
    if (!some)
        return n;
    node joined = as_joins(r, n);
    if (distance == NO_NODE)
        return joined;
    node seam = graph_ternary(g, OP_IF, distance, joined, joined);
    return book(r, &r->account.made, seam), seam;
}

node rule_join(rewriter *r, node n) {
    return join(r, n, false);
}

/* For systems only: a theorem that looks across an `if` would take the joins to be continuous. */
node rule_seams(rewriter *r, node n) {
    graph_node x = shape_of(r, n);
    bool nested = x.op == OP_IF && (shape_of(r, x.b).op >= OP_IF || shape_of(r, x.c).op >= OP_IF);
    return nested && !is_seam(x) && r->setting.components > 1 ? join(r, n, true) : n;
}
