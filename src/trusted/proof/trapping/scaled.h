/* A formula near constant data, at every scale at once: Lemma 2 of docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_SCALED_H
#define TRUSTED_PROOF_TRAPPING_SCALED_H

#include "trusted/expr/graph.h"

/* Returns W such that, for every t in (0, 1] and all inputs d,
 *     n(level + t d) = value + t W(d, t, theta)   for some theta with entries in [0, 1],
 * if W is defined there for every such theta. Here t is input number `t_input`, and the entries of
 * theta are the inputs after it, whose number is put in `thetas`. If n(level) is not proved to be
 * `value`, W is graph_hole. */
node scaled_formula(int *thetas, graph *g, node n, node level, node value, int t_input);

/* A constant that is undefined. */
static inline node graph_hole(graph *g) {
    return graph_div(g, graph_fraction(g, 1, 1), graph_fraction(g, 0, 1));
}

#endif
