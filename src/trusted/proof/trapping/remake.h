/* A copy of a formula, made node by node from the leaves up. */
#ifndef TRUSTED_PROOF_TRAPPING_REMAKE_H
#define TRUSTED_PROOF_TRAPPING_REMAKE_H

#include "trusted/expr/graph.h"

/* The copy of the node `original`. `x` is the same operation on the copies of its operands. */
typedef node remake_rule(void *user, node original, graph_node x);

/* Applies the rule to each node of `n` that reads an input. NO_NODE if it gives that for any. */
node formula_remade(graph *g, node n, remake_rule *rule, void *user);

#endif
