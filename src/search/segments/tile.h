/* One tile: a stretch of q or, with a parameter, a strip of it over all q. */
#ifndef SEARCH_SEGMENTS_TILE_H
#define SEARCH_SEGMENTS_TILE_H

#include "search/segments/plan.h"

#include <jansson.h>

/* What became of a tile, for the refusal's wording. */
typedef struct tile_outcome {
    bool stuck; /* at this point, though the end states passed */
    double q, mu;
    bool stopped;  /* early, because another tile had lost the claim */
    fault refusal; /* its own, if it has one */
} tile_outcome;

/* The `tile` of a search_method, whose state is a segment_plan. */
bool tile_search(json_t *records, void *state, size_t index, fault *why);

#endif
