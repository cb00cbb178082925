/* A piece in the making: a polynomial through shocks, and the ball about it. */
#ifndef SEARCH_STANDING_DRAFT_H
#define SEARCH_STANDING_DRAFT_H

#include "search/standing/plan.h"

enum { BIAS_WINDOW = 40 };

typedef struct {
    const standing_plan *plan;
    shock_walker walker;
    standing_piece piece; /* the caller sets the ends of its axes */
    slong degree[2];      /* of the fit */
    layout rows;          /* of the fit */
    double *fit;          /* Chebyshev coefficients, ordered as a piece's path */
    double *tail;         /* the largest unknown at or beyond each cell of the fit, in units */
    /* What shapes the ball. It is kept from one piece to the next. */
    double radius; /* of x in the core */
    double floor;  /* of the radii, wherever the candidate is not zero */
    double bias[MAX_COMPONENTS][2 * BIAS_WINDOW + 1]; /* a factor on each radius, at most 1 */
    double stride[2];                                 /* of a segment, in q and in mu */
    double misfit; /* set by draft_build: the fit's error in radii, estimated */
} standing_draft;

/* Clear the draft even if this fails. It must not move. */
bool draft_init(standing_draft *d, const standing_plan *plan, const system_profile *start,
                double mu, fault *why);
void draft_clear(standing_draft *d);
/* Fits the shocks on the piece's rectangle. */
bool draft_fit(standing_draft *d, fault *why);
/* Sets the piece's window, degrees, radii and path from the fit. */
bool draft_build(standing_draft *d, fault *why);
/* If the plan wishes it, removes the rounding errors of the fit at a point. */
bool draft_sharpen(standing_draft *d, fault *why);
void draft_reset_bias(standing_draft *d);

static inline bool axis_is_point(const standing_axis *a) {
    return fmpq_equal(a->lo, a->hi);
}
static inline double axis_length(const standing_axis *a) {
    return fmpq_get_d(a->hi) - fmpq_get_d(a->lo);
}
static inline double axis_at(const standing_axis *a, double place) {
    return ((1 - place) * fmpq_get_d(a->lo) + (1 + place) * fmpq_get_d(a->hi)) / 2;
}

#endif
