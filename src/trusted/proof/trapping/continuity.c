#include "trusted/proof/trapping/continuity.h"

#include <stdlib.h>

/* Where a node may jump: nowhere, anywhere, or else on the zeros of a continuous node. */
enum { NOWHERE = -1, ANYWHERE = -2 };

static node either(node a, node b) {
    return a == NOWHERE || a == b ? b : b == NOWHERE ? a : ANYWHERE;
}

/* A node with the same zeros, without its rational factor. */
static node core_of(const graph *g, node n) {
    graph_node x = graph_get(g, n);
    if (x.op == OP_NEG)
        return x.a;
    return x.op == OP_MUL && graph_value(g, x.a) && !graph_is(g, x.a, 0) ? x.b : n;
}

/* A bounded factor's jumps are lost in a continuous factor that vanishes with them. */
static bool absorbs(graph *g, node factor, node factor_jumps, node jumps) {
    node zero = graph_fraction(g, 0, 1);
    return factor_jumps == NOWHERE && jumps >= 0 && zero != NO_NODE &&
           graph_substitute(g, factor, &jumps, &zero, 1) == zero;
}

bool formula_is_continuous(graph *g, node n) {
    size_t count = 0;
    node *list = graph_reach(&count, g, n, USES_INPUT);
    node *jumps = list ? calloc(count + 1, sizeof *jumps) : NULL, last = NOWHERE;
    for (size_t i = 0; jumps && i < count; i++) {
        graph_node x = graph_get(g, list[i]);
        node of[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3; k++) {
            slong at = graph_position(list, i, of[k]);
            of[k] = at < 0 ? NOWHERE : jumps[at];
        }
        last = either(of[0], either(of[1], of[2]));
        if (x.op == OP_IF || (x.op == OP_BRANCH && x.index != BRANCH_JOIN))
            last = of[0] == NOWHERE ? either(last, core_of(g, x.a)) : ANYWHERE;
        if (x.op == OP_MUL && (absorbs(g, x.a, of[0], of[1]) || absorbs(g, x.b, of[1], of[0])))
            last = NOWHERE;
        jumps[i] = last;
    }
    bool continuous = jumps && last == NOWHERE;
    free(list);
    free(jumps);
    return continuous;
}
