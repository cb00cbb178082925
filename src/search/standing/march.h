/* Trying a draft on the checker's own inequalities: its radii, its reach and its segments. */
#ifndef SEARCH_STANDING_MARCH_H
#define SEARCH_STANDING_MARCH_H

#include "search/standing/draft.h"
#include "trusted/proof/standing/block.h"

/* How a block came out. */
typedef struct {
    inverse_bounds bounds;                            /* `sum` is infinite if g is undefined */
    double z, Y;                                      /* the largest of each */
    slong cell;                                       /* where z + Y is largest */
    double load[MAX_COMPONENTS][2 * BIAS_WINDOW + 1]; /* z + Y */
    double place;                                     /* of the block's start, on the lead axis */
} block_report;

/* The axis that pieces follow one another on: q, unless that is a point. */
static inline int lead_axis(const standing_piece *p) {
    return axis_is_point(p->axes + ALONG_Q) && !axis_is_point(p->axes + ALONG_MU);
}

/* Chooses the radius, the reach and the strides for the fit, and builds the piece. These functions
 * fail only for what no other radius would mend. */
bool draft_tune(standing_draft *d, block_report *last, fault *why);
/* Cuts the built piece into blocks that pass. If it gets stuck, `last` says where and how. */
bool draft_march(standing_draft *d, bool *passed, block_report *last, fault *why);
/* Reshapes the ball so that the block reported does better. */
void draft_learn(standing_draft *d, const block_report *failed);

#endif
