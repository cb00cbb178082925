/* When to split the kinks of g. It makes each segment dear, so it is kept for short pieces around
 * those kinks that the hull of their slopes cannot pass. */
#ifndef SEARCH_SEGMENTS_KINKS_H
#define SEARCH_SEGMENTS_KINKS_H

#include "search/segments/plan.h"

/* The most segments along a side of a piece whose kinks are split. */
enum { SPLIT_SEGMENTS = 16 };

bool plan_may_split(const segment_plan *plan);
/* Whether pieces are also cut down to a kink on purpose. With a parameter it is a curve, and too
 * many pieces would meet it. */
static inline bool plan_seeks_kinks(const segment_plan *plan) {
    return !plan_has_range(plan) && plan_may_split(plan);
}
/* Whether the segment at `place` of a tuned piece fails by a kink that splitting would remove, and
 * shorter segments would not. Adds its estimated cost to *work. */
bool fails_by_kink(const piece *p, const double *place, const segment_plan *plan, double *work);

#endif
