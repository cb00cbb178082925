/* Finds the window, the grid and the radii with which one fitted piece closes. */
#ifndef SEARCH_SEGMENTS_TUNE_H
#define SEARCH_SEGMENTS_TUNE_H

#include "search/segments/path.h"
#include "search/segments/probe.h"

/* Clear the tuning even if this fails. */
bool tuning_init(tuning *t, const segment_plan *plan, fault *why);
void tuning_copy(tuning *t, const segment_plan *plan, const tuning *from);
/* Forgets what earlier pieces taught. */
void tuning_restart(tuning *t, const segment_plan *plan, norm_kind kind);
void tuning_clear(tuning *t);

/* Past the piece's own size, or `tried` if that is more, a length would be mere extrapolation.
 * And where T0 is costly, more segments come almost free and leave room for a longer block. */
double longest_segment(const piece *p, const tuning *t, double tried);

/* Completes the piece so that the segments at the spots close with room to spare, and leaves in `t`
 * what it chose. Segments are no longer than `longest`. Adds its estimated cost to *work. */
bool tune_piece(piece *p, tuning *t, double *work, const path *fitted, const spots *at,
                double longest, fault *why);

#endif
