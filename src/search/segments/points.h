/* Single shocks of a flux with a tiny epsilon. The candidate is refined far below the scale on
 * which the slopes of g vary, and the ball is narrower than that scale; all in Arb. */
#ifndef SEARCH_SEGMENTS_POINTS_H
#define SEARCH_SEGMENTS_POINTS_H

#include "search/segments/plan.h"

#include <jansson.h>

/* Whether this is the way to the plan's claim, once its scale is known. */
bool points_apply(const segment_plan *plan);
/* Completes a plan whose weights are chosen. */
bool points_plan(segment_plan *plan, fault *why);
/* Appends the records of one tile. */
bool points_search(json_t *records, segment_plan *plan, size_t tile, fault *why);

#endif
