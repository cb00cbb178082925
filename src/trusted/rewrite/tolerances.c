/* The scheme that the tolerance warning describes. It is built from the written formulas before any
 * rule sees them, so it does not depend on which rules apply. */
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

#include <stdlib.h>

int room_above(const rewriter *r, node n, int power) {
    graph *g = r->g;
    node jump = graph_sub(g, r->setting.ends[0][0], r->setting.ends[1][0]);
    node most = graph_unary(g, OP_ABS, graph_div(g, jump, graph_fraction(g, GUARD_RATIO, 1)));
    return sign_of(g, graph_sub(g, graph_power(g, most, power), n), r->setting.range);
}

/* The `if` n without the constant term of its condition, if that is small. NO_NODE if in doubt. */
static node without_tolerance(rewriter *r, node n) {
    graph *g = r->g;
    graph_node x = shape_of(r, n);
    linear test = {0};
    if (!linear_add(r, &test, x.a, r->one))
        return NO_NODE;
    node parts[] = {r->zero, r->zero}; /* constant, and moving */
    for (int i = 0; i < test.count; i++) {
        node *part = parts + moves(r, test.of[i]);
        *part = graph_add(g, *part, graph_mul(g, test.by[i], test.of[i]));
    }
    int room = parts[0] == r->zero ? -1 : room_above(r, graph_power(g, parts[0], 2), 2);
    if (room < 0)
        return n;
    /* The switch of a derivative may come from an `if`, which changes, or a kink, which stays. */
    return room && x.index != TIE_UNKNOWN ? graph_rebuild(g, x, parts[1], x.b, x.c) : NO_NODE;
}

bool drop_tolerances(rewriter *r, node *formulas, size_t count) {
    size_t size = 0;
    node *list = graph_reach_all(&size, r->g, formulas, count, USES_INPUT);
    node *images = list ? calloc(size + 1, sizeof *images) : NULL;
    bool ok = images, some = false;
    /* In the written order, on which the choice of letters depends. */
    for (size_t i = 0; ok && i < size; i++) {
        graph_node x = shape_of(r, list[i]);
        node at[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3; k++)
            at[k] = moves(r, at[k]) ? images[graph_position(list, size, at[k])] : at[k];
        node n = x.op == OP_INPUT ? list[i] : graph_rebuild(r->g, x, at[0], at[1], at[2]);
        images[i] = shape_of(r, n).op == OP_IF && moves(r, at[0]) ? without_tolerance(r, n) : n;
        ok = images[i] != NO_NODE, some |= images[i] != n;
    }
    for (size_t k = 0; ok && k < count; k++)
        if (moves(r, formulas[k]))
            formulas[k] = images[graph_position(list, size, formulas[k])];
    free(list), free(images);
    return ok && some;
}
