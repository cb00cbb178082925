#include "trusted/proof/trapping/remake.h"

#include <stdlib.h>

node formula_remade(graph *g, node n, remake_rule *rule, void *user) {
    size_t count = 0;
    node *list = n == NO_NODE ? NULL : graph_reach(&count, g, n, USES_INPUT);
    node *copies = list ? calloc(count + 1, sizeof *copies) : NULL;
    n = copies || n == NO_NODE ? n : graph_fail(g, "out of memory");
    for (size_t i = 0; copies && i < count && n != NO_NODE; i++) {
        graph_node x = graph_get(g, list[i]);
        node *operand[] = {&x.a, &x.b, &x.c};
        for (int k = 0; k < 3; k++) {
            slong at = graph_position(list, i, *operand[k]);
            *operand[k] = at < 0 ? *operand[k] : copies[at];
        }
        n = copies[i] = rule(user, list[i], x);
    }
    free(list);
    free(copies);
    return n;
}
