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

/* 1 if the constant term of n is a tolerance, -1 if it is none, and 0 if in doubt. `rest` gets the
 * other terms. */
static int has_tolerance(node *rest, rewriter *r, node n) {
    graph *g = r->g;
    linear test = {0};
    if (!linear_add(r, &test, n, r->one))
        return 0;
    node parts[] = {r->zero, r->zero}; /* constant, and moving */
    for (int i = 0; i < test.count; i++) {
        graph_node term = shape_of(r, test.of[i]);
        /* A factor that was too long to multiply out. */
        if (term.op == OP_MUL && graph_value(g, term.a) && moves(r, term.b))
            return 0;
        node *part = parts + moves(r, test.of[i]);
        *part = graph_add(g, *part, graph_mul(g, test.by[i], test.of[i]));
    }
    *rest = parts[1];
    return parts[0] == r->zero ? -1 : room_above(r, graph_power(g, parts[0], 2), 2);
}

/* The `if` n without the constant term of its condition, if that is small. NO_NODE if in doubt. */
static node without_tolerance(rewriter *r, node n) {
    graph_node x = shape_of(r, n), test = shape_of(r, x.a);
    node rest = NO_NODE;
    /* x == y has become |y - x| <= 0, which hides its constant term. */
    if (test.op == OP_ABS)
        return has_tolerance(&rest, r, test.a) < 0 ? n : NO_NODE;
    int found = has_tolerance(&rest, r, x.a);
    if (found < 0)
        return n;
    /* The switch of a derivative may come from an `if`, which changes, or a kink, which stays. */
    return found && x.index != TIE_UNKNOWN ? graph_rebuild(r->g, x, rest, x.b, x.c) : NO_NODE;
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
