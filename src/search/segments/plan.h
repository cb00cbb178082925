/* What the tiles of a search by segments share. */
#ifndef SEARCH_SEGMENTS_PLAN_H
#define SEARCH_SEGMENTS_PLAN_H

#include "numerics/generator/generator.h"
#include "search/tracker.h"
#include "trusted/proof/segments/implicit.h"
#include "trusted/proof/segments/theorem.h"

#include <math.h>
#include <stdatomic.h>

/* A row contracts in one step, or in several steps of a matrix that a block of segments shares.
 * Across a strong kink each segment has its own matrix, with the kink split off. */
typedef enum { ONE_STEP, SEVERAL_STEPS, SPLIT_KINKS, NORM_KINDS } norm_kind;

enum { PARAMETER_SAMPLES = 9, OVERRUN = 100 /* times the plan, before a tile gives up */ };

/* The choices that made one piece close, and the first guess for the next. */
typedef struct {
    norm_kind kind;
    double floor;                       /* no radius is below floor * length / weight */
    double length;                      /* of a segment of q */
    double aspect;                      /* a segment of the parameter over one of q */
    double block;                       /* segments along each side of a block */
    double gain;                        /* of the last piece */
    double cost;                        /* estimated nanoseconds to check the last piece */
    double segment_cost, response_cost; /* the same for one of its segments, and for a block's T0 */
    slong steps;                        /* the most that a row may take */
    bool steep;     /* the load has been seen to grow much faster than the length */
    bool at_kink;   /* the last piece failed, at any length of segment */
    double *radius; /* on the plan's window; all zero before the first piece */
} tuning;

typedef struct {
    euler_view view; /* if the pieces are for an auxiliary Euler step */
    segment_setup setup;
    const context *ctx;
    engine arb, split;
    const engine *engine; /* the quickest that is fine enough */
    double alpha, beta;
    double decay; /* the slower of the tails' rates */
    /* Values of the parameter, nearest the middle first, that are not known to fail. */
    double mu[PARAMETER_SAMPLES];
    int mu_count;
    double scale, excess;     /* those of fine_tails */
    bool deep;                /* doubles cannot resolve that scale */
    bool pointwise;           /* the claim is then of single shocks: see points.h */
    double *shape;            /* [plan_index]: 1 / w_j, or less where the tail is smaller */
    double noise, tail_noise; /* rounding in the defect, and the least in a deep tail */
    slong J;                  /* the generator's window; pieces use less */
    fmpq_t q_lo, q_hi, mu_lo, mu_hi;
    double *settled, settled_q; /* a shock at the first mu, and its mass */
    tuning start;
    double cost; /* estimated nanoseconds to check the whole claim */
    int failed_trials;
    double planned; /* the share of planning that was last reported as done */
    size_t tiles;
    atomic_llong wasted; /* estimated nanoseconds of search since the claim was lost */
    atomic_llong spent;  /* the same from the start */
    atomic_bool warned;  /* of a long search */
    atomic_bool lost;    /* part of the claim fails: the tiles go on only to tell what holds */
    double *anchors;     /* [tile * plan_size]: a guess of the shock where the tile starts */
    struct tile_outcome *outcomes; /* [tile] */
    tracker *tracker;              /* set before any tile runs */
} segment_plan;

static inline layout plan_layout(const segment_plan *plan) {
    return model_layout(&plan->setup.model, plan->J);
}
static inline size_t plan_size(const segment_plan *plan) {
    return (size_t)layout_size(plan_layout(plan));
}
static inline slong plan_index(const segment_plan *plan, slong phase, slong j) {
    return layout_index(plan_layout(plan), (site){phase, 0, j});
}
static inline bool plan_has_range(const segment_plan *plan) {
    return plan->setup.directions == 2;
}
/* Reports one more trial of the planning. Their number is not known beforehand, so each counts for
 * a share of what is left. */
static inline void plan_advance(segment_plan *plan) {
    plan->planned += (1 - plan->planned) / 16;
    search_progress(plan->ctx, "planning", plan->planned);
}
/* The rounding of the candidate in a row, which in a deep tail is relative to that tail. */
static inline double plan_noise(const segment_plan *plan, slong row) {
    return plan->deep ? fmax(fmin(plan->noise, 1e-11 * plan->shape[row]), plan->tail_noise)
                      : plan->noise;
}
/* 1 / w_j. */
static inline double plan_decay(const segment_plan *plan, slong j) {
    return pow(j < 0 ? plan->beta : plan->alpha, -fabs((double)j));
}

static inline double axis_length(const axis *a) {
    return fmpq_get_d(a->hi) - fmpq_get_d(a->lo);
}

#endif
