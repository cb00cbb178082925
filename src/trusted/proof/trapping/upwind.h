/* A flux whose waves all run one way: "Idle waves" in docs/theory/strides.md. */
#ifndef TRUSTED_PROOF_TRAPPING_UPWIND_H
#define TRUSTED_PROOF_TRAPPING_UPWIND_H

#include "trusted/expr/graph.h"

/* Wherever the result has a value, `h` has the same one. It lacks the wave speeds that are clipped
 * to 0 at both end states, if that cancels a divisor, as in HLL. Otherwise it is `h`. */
node flux_without_idle_waves(graph *g, node h, slong p);

#endif
