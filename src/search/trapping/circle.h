/* The boxes of a shock that drifts against every simple fraction: one piece with all masses. */
#ifndef SEARCH_TRAPPING_CIRCLE_H
#define SEARCH_TRAPPING_CIRCLE_H

#include "search/trapping/plan.h"

/* Fills plan->circle with at most `boxes` boxes, for a frame chosen with that number. */
bool trap_circle_close(trap_plan *plan, slong boxes, fault *why);

#endif
