/* What theorems on pieces share in putting their bounds into the terms of a statement. */
#ifndef TRUSTED_PROOF_LINE_STATED_H
#define TRUSTED_PROOF_LINE_STATED_H

#include "trusted/base/decimal.h"
#include "trusted/proof/line/piece.h"

/* The lower end (ARF_RND_FLOOR) or the upper end (ARF_RND_CEIL), rounded outwards. */
double ball_end(const arb_t x, arf_rnd_t direction);
/* The least radius_j w_j: the statement's ball of that size lies within the piece's. */
void least_weighted_radius(arb_t least, const segment_setup *setup, const piece *p);
/* An upper bound of a number below 1, with enough digits to stay below 1. It gives up the share
 * `slack` of the distance. */
decimal below_one(double value, double slack);

#endif
