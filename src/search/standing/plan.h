/* The search for the pieces of trusted/proof/standing, for any theorem that builds on them. */
#ifndef SEARCH_STANDING_PLAN_H
#define SEARCH_STANDING_PLAN_H

#include "numerics/system/profile.h"
#include "search/tracker.h"
#include "trusted/proof/standing/theorem.h"

/* 0 leaves a choice to the search. */
typedef struct {
    /* The radii fall by decay^share a cell, where `decay` is the factor by which the tail itself
     * falls. In (0, 1); the usual is 1/2. A larger share needs a wider window. */
    double share;
    double largest_weight; /* a cap on alpha and beta; the usual is 3 */
    double largest_radius; /* a cap on the radii of x, for narrower boxes at a higher cost */
} standing_wishes;

typedef struct {
    standing_setup setup; /* with alpha and beta */
    standing_wishes wishes;
    double decay[2]; /* of the tails, on the left and on the right; a guess */
    size_t tiles;
    tracker *tracker; /* may be set before the tiles run */
    /* The rest is the search's own. */
    system_profile *starts; /* a shock at the start of each tile */
    slong J, reach;
    double radius, length; /* typical of x in the core, and of a segment in q or mu */
} standing_plan;

/* Plans for the problem's claim. Clear the plan even if this fails. It must not move. */
bool standing_plan_init(standing_plan *plan, const problem *pr, standing_wishes wishes,
                        const context *ctx, fault *why);
void standing_plan_clear(standing_plan *plan);
/* A new object with "alpha" and "beta". */
json_t *standing_setup_encode(const standing_setup *setup);
/* Appends one tile's pieces, as standing_piece_decode reads them; each has passed the inequalities
 * of standing_check. Different tiles may run at the same time. */
bool standing_tile(json_t *records, const standing_plan *plan, size_t index, fault *why);

#endif
