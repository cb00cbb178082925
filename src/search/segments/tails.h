/* The weights and the window, from the scheme's linearisation at the two end states. */
#ifndef SEARCH_SEGMENTS_TAILS_H
#define SEARCH_SEGMENTS_TAILS_H

#include "search/segments/plan.h"

#define USUAL_SHARE 0.5

/* Sets alpha and beta to at most the `share`-th power of the tails' own rates of decay. */
bool plan_weights(segment_plan *plan, double share, fault *why);
/* Checks the end states, and chooses alpha and beta. */
bool plan_end_states(segment_plan *plan, fault *why);
/* Then chooses the window and the engine, and finds the settled shock. */
bool plan_tails(segment_plan *plan, fault *why);

#endif
