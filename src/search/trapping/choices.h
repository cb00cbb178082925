/* The choices in a trapping proof's setup. */
#ifndef SEARCH_TRAPPING_CHOICES_H
#define SEARCH_TRAPPING_CHOICES_H

#include "search/trapping/plan.h"

enum { RATIO_CHOICES = 17 };

/* The ratios at which a step shrinks one tail, the most promising first. */
typedef struct {
    int count;
    slong parts[RATIO_CHOICES]; /* a ratio that the problem gives takes their place */
    double margin[RATIO_CHOICES];
} ratio_ranking;

/* The shortest Euler steps of which the step is a convex combination, if there are any. */
bool choose_stages(trap_plan *plan, fault *why);
/* The shock's own speed, if that is a simple fraction. Otherwise the nearest fraction whose
 * denominator is at most `boxes`. */
bool choose_frame(trap_plan *plan, slong boxes, fault *why);
/* Refuses if a tail has no ratio. */
bool rank_ratios(ratio_ranking ranking[2], trap_plan *plan, fault *why);
/* The same for the setup's stride, in floating point. A tail may have none. */
bool rank_stride_ratios(ratio_ranking ranking[2], trap_plan *plan, fault *why);
/* Lax's condition, in floating point. Without it no number of steps shrinks both tails. */
bool waves_run_into_shock(const trap_setup *s);
/* Takes each side's choice of this rank, or else its last. */
bool choose_ratios(trap_plan *plan, const ratio_ranking ranking[2], int rank, fault *why);

#endif
