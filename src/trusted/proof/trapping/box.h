/* Boxes of states, in the coordinates of trusted/scheme/model.h: docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_BOX_H
#define TRUSTED_PROOF_TRAPPING_BOX_H

#include "trusted/base/fault.h"
#include "trusted/proof/trapping/tube.h"

enum { ON_LEFT, ON_RIGHT };

/* Upper bounds of beta and alpha, by side, and of their inverses. */
typedef struct {
    double grow[2], fall[2];
} tail_ratios;

/* For each tau in [-1, 1], the states of mass `mass` with x_j in rows[j] for |j| <= J, and beyond
 *     |x_j| <= tail[ON_RIGHT] alpha^-(j - J - 1),   |x_-j| <= tail[ON_LEFT] beta^-(j - J - 1). */
typedef struct {
    const tail_ratios *ratios;
    slong J;
    tube mass;
    tube *rows; /* indexed from -J */
    double tail[2];
} trap_box;

/* All zeros. trap_box_clear does nothing to {0}, or after a failure. */
bool trap_box_init(trap_box *b, const tail_ratios *ratios, slong J, fault *why);
void trap_box_clear(trap_box *b);
void trap_box_empty(trap_box *b); /* back to zeros */

/* Encloses x_j, for any j. */
tube trap_box_row(const trap_box *b, slong j);
/* Sets row j, or widens the tail until it holds `value` there. A tail that holds the value also
 * holds the rows further out that fall from it by the tail's ratio. */
void trap_box_put(trap_box *b, slong j, tube value);

/* z_j - level, midway in the tubes x[-1] and x[0] of the rows j - 1 and j. `level` is 0 or +-1/2.
 */
tube trap_middle_cell(const tube *x, tube mass, slong j, double level);
tube trap_box_middle_cell(const trap_box *b, slong j, double level);
/* Bounds |x_j - x_{j-1}| less that of the middle state, in every cell. */
double trap_box_spread(const trap_box *b);

/* sum += weight b, on one window. */
void trap_box_accumulate(trap_box *sum, tube weight, const trap_box *b);
/* Row j of the states moved left by `shift` cells, from their row j + shift and their mass. */
tube trap_moved_row(tube row, tube mass, slong j, slong shift);
/* `out`, on its own window, holds the states of `b` moved left by `shift` cells. */
void trap_box_move(trap_box *out, const trap_box *b, slong shift);
/* `out` holds `b` at tau = place, and has no slopes. One window; they may be the same box. */
void trap_box_slice(trap_box *out, const trap_box *b, tube place);

/* Whether `inner` at tau = from lies strictly within `outer` at tau = to, on one window. The masses
 * are the caller's concern. If not, `row` is the first that fails, or +-(J + 1) for a tail. */
bool trap_box_within(slong *row, const trap_box *inner, tube from, const trap_box *outer, tube to);

#endif
