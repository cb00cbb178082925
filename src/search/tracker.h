/* How far the tiles of a search have come, told to the context as they go. Any thread may call. */
#ifndef SEARCH_TRACKER_H
#define SEARCH_TRACKER_H

#include "trusted/base/context.h"

typedef struct tracker tracker;

/* For a run that searches `own` of the plan's `tiles`. NULL if memory ran out. */
tracker *tracker_new(size_t tiles, size_t own, const context *ctx);
void tracker_free(tracker *t);

/* That share of the tile is done. Progress never goes back. */
void tracker_advance(tracker *t, size_t tile, double share);
/* The search closed for `name` in [lo, hi], which lies past the tile's earlier stretches and before
 * those of later tiles. `name` is the same in all calls, and outlives the tracker. */
void tracker_hold(tracker *t, size_t tile, const char *name, double lo, double hi);
/* Once the tiles have ended: appends `opening` and those stretches, rounded inwards, as the user
 * would claim them. Appends nothing if there is none. */
void tracker_list(fault *why, const tracker *t, const char *opening);

#endif
