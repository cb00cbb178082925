/* The middles of the boxes: states on which the scheme has settled, in floating point. */
#ifndef SEARCH_TRAPPING_CENTRES_H
#define SEARCH_TRAPPING_CENTRES_H

#include "trusted/proof/trapping/theorem.h"

/* A state in each phase, as boxes without radii. */
typedef struct {
    slong phases;
    trap_box *states;
} trap_orbit;

/* Clear the orbit even if this fails. */
bool trap_orbit_init(trap_orbit *o, const trap_setup *s, slong J, fault *why);
void trap_orbit_clear(trap_orbit *o);

/* The radius that a box of this size aims at in row j, at the mass q. */
double trap_aim(const trap_setup *s, double size, slong j, double q);

/* Marches from the state `start` until a round of the phases changes it by far less than a box of
 * this size, or for long enough. The mass of phase 0 is q; if the shock drifts, each phase's mass
 * is within half a round's drift of its place. Refuses if the march blows up. */
bool trap_orbit_settle(trap_orbit *o, const trap_setup *s, const trap_box *start, double q,
                       double size, fault *why);

/* How far `middle` is from the mean of a and b, at most, in radii of a box of this size. */
double trap_orbit_bulge(const trap_setup *s, const trap_orbit *a, const trap_orbit *middle,
                        const trap_orbit *b, double size);

/* Gives `box` the middle that runs from the state a to the state b. */
void trap_box_span(trap_box *box, const trap_box *a, const trap_box *b);

#endif
