/* Tells the user, before the work is done, when a search by segments will take long. */
#ifndef SEARCH_SEGMENTS_FORECAST_H
#define SEARCH_SEGMENTS_FORECAST_H

#include "search/segments/plan.h"

/* Refuses only the whole profile of a tiny epsilon, if its trials failed or foretell a long search.
 */
bool forecast_affordable(const segment_plan *plan, fault *why);
/* Warns of a long search. */
void forecast_plan(segment_plan *plan);
/* Counts a tile's `work`, and warns once if the search has become long against its plan. */
void forecast_spend(segment_plan *plan, double work);
/* If the plan is one for a tiny epsilon, appends to a refusal what to claim instead. */
bool forecast_advise(fault *why, const segment_plan *plan);

#endif
