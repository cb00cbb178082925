#ifndef TRUSTED_EXPR_REACH_H
#define TRUSTED_EXPR_REACH_H

#include "trusted/expr/graph.h"

/* graph_reach for several nodes together. NULL also if one of them is NO_NODE. */
node *graph_reach_all(size_t *count, const graph *g, const node *roots, size_t root_count,
                      unsigned uses);

#endif
