/* Slopes in which each kink's hull of slopes occurs once: "Slopes" in docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_SLOPES_H
#define TRUSTED_PROOF_TRAPPING_SLOPES_H

#include "trusted/expr/graph.h"

/* out[k] is a derivative of `n` by the input moving[k], for k < count, with the promise of
 * graph_tangent. A failure is left in the graph. */
void slopes_by_kinks(node *out, graph *g, node n, const node *moving, int count);

#endif
