/* Cheap guesses of what the checker would find on a patch, from the response that was last built.
 */
#ifndef SEARCH_LINEAR_ESTIMATE_H
#define SEARCH_LINEAR_ESTIMATE_H

#include "trusted/proof/linear/theorem.h"

/* The point with the places t along q and s along the parameter, each in [-1, 1] within `whole`. */
patch patch_point(patch whole, double t, double s);

/* Leaves the hull over some patches in w->step.map. False only for a fault other than a refusal:
 * after a refusal the hull is unbounded. */
bool estimate_enclose(linear_work *w, const patch *parts, int count, fault *why);
/* The z of that hull, were T0 its middle. */
double estimate_z(const linear_work *w);
/* What the hull's width adds to z, in the worst row of each field on each side. */
void estimate_fields(double excess[2][MAX_COMPONENTS], const linear_work *w);
/* The largest of those. */
double estimate_excess(const linear_work *w);
/* The sum of the hull's half widths, over the rows of cell j. */
double estimate_width(const linear_work *w, slong j);

/* The factor by which the middle of the hull amplifies in the long run; NaN if that is unknown.
 * It stops early once a perturbation has changed by the factor exp(decisive). */
double estimate_growth(const linear_work *w, double decisive);

#endif
