/* The pieces over one stretch of q, for a shock that keeps to its frame. */
#ifndef SEARCH_TRAPPING_TILE_H
#define SEARCH_TRAPPING_TILE_H

#include "search/trapping/plan.h"

#include <jansson.h>

size_t trap_tile_count(const trap_setup *s);
bool trap_tile_search(json_t *records, const trap_plan *plan, size_t index, fault *why);
/* Whether boxes of the plan's size close at the one mass q. */
bool trap_point_closes(const trap_plan *plan, const fmpq_t q, fault *why);

#endif
