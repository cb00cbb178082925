/* The extremes of a stride's rows over a box, by climbing in floating point. They are values that a
 * row takes, and no bounds. */
#ifndef SEARCH_TRAPPING_CLIMB_H
#define SEARCH_TRAPPING_CLIMB_H

#include "numerics/float_machine.h"
#include "trusted/proof/trapping/cone.h"

typedef struct {
    slong j;
    double sign;                      /* 1 for the row's maximum, and -1 for its minimum */
    double share[MAX_CONE_VARIABLES]; /* the best point so far, as in a cone_part */
    double height;                    /* sign times the row there, less the middle of its target */
} summit;

typedef struct {
    const trap_setup *setup;
    float_machine *flux;
    double *store;
} trap_climber;

/* Clear the climber even if this fails. */
bool trap_climber_init(trap_climber *c, const trap_setup *setup, fault *why);
void trap_climber_clear(trap_climber *c);

/* Sets the heights. A point where g is undefined is infinitely high. */
void summits_measure(summit *s, size_t count, trap_climber *c, const trap_stride *stride);
/* Moves the points uphill, one variable at a time. */
void summits_climb(summit *s, size_t count, trap_climber *c, const trap_stride *stride);
/* The same, from this many seeded corners too. */
void summits_explore(summit *s, size_t count, int starts, trap_climber *c,
                     const trap_stride *stride);

#endif
