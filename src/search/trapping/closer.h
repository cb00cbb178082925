/* From the middles of a piece's boxes to a witness, step by step or by strides. */
#ifndef SEARCH_TRAPPING_CLOSER_H
#define SEARCH_TRAPPING_CLOSER_H

#include "search/trapping/strides.h"

/* One thread's means, for pieces with equally many boxes. It must stay where it is. */
typedef struct {
    const trap_plan *plan;
    trap_stepper stepper;
    trap_strider *strider; /* NULL without a stride */
} trap_closer;

/* Clear the closer even if this fails. */
bool trap_closer_init(trap_closer *c, const trap_plan *plan, fault *why);
void trap_closer_clear(trap_closer *c);

/* Finds radii, from those that `size` aims at. */
bool trap_closer_widen(trap_closer *c, trap_piece *p, double size, fault *why);
/* After that: adds the length of the chains, or the cuts. */
bool trap_closer_finish(trap_closer *c, trap_piece *p, double size, fault *why);

#endif
