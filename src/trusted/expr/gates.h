/* Slopes in which each kink's hull of slopes occurs once: "Slopes" in docs/theory/trapping.md. */
#ifndef TRUSTED_EXPR_GATES_H
#define TRUSTED_EXPR_GATES_H

#include "trusted/expr/graph.h"

/* out[k] is a derivative of `n` by the input moving[k], less that by against[k], for k < count,
 * with the promise of graph_tangent. `against` may be NULL, and either input NO_NODE. A failure is
 * left in the graph. */
void slopes_by_kinks(node *out, graph *g, node n, const node *moving, const node *against,
                     int count);

#endif
