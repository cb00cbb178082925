/* Whether a formula can jump: "Existence" in docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_CONTINUITY_H
#define TRUSTED_PROOF_TRAPPING_CONTINUITY_H

#include "trusted/expr/graph.h"

/* True only if `n` is continuous on every closed box on which it has a finite enclosure, with an
 * undecided `if` taken as the hull of its branches. May add nodes. */
bool formula_is_continuous(graph *g, node n);

#endif
