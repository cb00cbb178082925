/* The search for the pieces of trusted/proof/standing, for any theorem that builds on them. */
#ifndef SEARCH_STANDING_PLAN_H
#define SEARCH_STANDING_PLAN_H

#include "numerics/doubles.h"
#include "search/standing/walker.h"
#include "search/tracker.h"
#include "trusted/proof/standing/theorem.h"

/* 0 leaves a choice to the search. */
typedef struct {
    /* The radii fall by decay^share a cell, where `decay` is the factor by which the tail itself
     * falls. In (0, 1); the usual is 1/2. A larger share needs a wider window. */
    double share;
    double largest_weight; /* a cap on alpha and beta; the usual is 3 */
    double largest_radius; /* a cap on the radii of x, for narrower boxes at a higher cost */
    bool sharp;            /* at single points, enclose the shock nearly to rounding */
    const fmpq *mass;      /* in place of the problem's masses; it must outlive the plan */
    /* May be NULL. Sees each piece that has passed, on any thread, and may change its record. A
     * refusal makes the search try a shorter piece. */
    bool (*amend)(json_t **record, const standing_piece *p, void *user, fault *why);
    void *user;
} standing_wishes;

typedef struct {
    standing_setup setup; /* with alpha and beta */
    standing_wishes wishes;
    double decay[2]; /* of the tails, on the left and on the right; a guess */
    size_t tiles;
    tracker *tracker; /* may be set before the tiles run */
    /* The rest is the search's own. */
    const fmpq *q_lo, *q_hi;
    slong samples;               /* or 0 */
    system_profile *starts;      /* a shock within each tile */
    double weight[2];            /* beta and alpha */
    double unit[MAX_COMPONENTS]; /* of each unknown: what changes a cell by about the jump */
    double size[MAX_COMPONENTS]; /* of each component of a cell */
    slong reach;
    double radius; /* typical of x in the core */
} standing_plan;

/* Plans for the problem's claim. Clear the plan even if this fails. It must not move. */
bool standing_plan_init(standing_plan *plan, const problem *pr, standing_wishes wishes,
                        const context *ctx, fault *why);
/* Plans afresh for another `wishes.mass`. */
bool standing_plan_move(standing_plan *plan, const fmpq *mass, fault *why);
void standing_plan_clear(standing_plan *plan);
/* A new object with "alpha" and "beta". */
json_t *standing_setup_encode(const standing_setup *setup);
/* Appends one tile's pieces, as standing_piece_decode reads them; each has passed the inequalities
 * of standing_check. Different tiles may run at the same time. */
bool standing_tile(json_t *records, const standing_plan *plan, size_t index, fault *why);
/* The same for just the rectangle of `axes`, within the tile, and as one strip. */
bool standing_reprove(json_t *records, const standing_plan *plan, size_t index,
                      const standing_axis axes[2], fault *why);

/* The rectangle of a tile. Of samples, it has those in [lo, hi), and the last tile has q = 1. */
static inline void standing_tile_range(standing_axis axes[2], const standing_plan *plan,
                                       size_t index) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    const fmpq *ends[2][2] = {{plan->q_lo, plan->q_hi}, {shock->parameter_lo, shock->parameter_hi}};
    for (slong d = 0; d < plan->setup.directions; d++) {
        bool cut = d == plan->setup.directions - 1;
        slong count = cut ? (slong)plan->tiles : 1, i = cut ? (slong)index : 0;
        rational_between(axes[d].lo, ends[d][0], ends[d][1], i, count);
        rational_between(axes[d].hi, ends[d][0], ends[d][1], i + 1, count);
    }
}

/* The value at which a tile's first shock is found: off the middle, where kinks like to be. */
static inline double standing_start(const standing_axis *a) {
    return 0.57 * fmpq_get_d(a->lo) + 0.43 * fmpq_get_d(a->hi);
}

#endif
