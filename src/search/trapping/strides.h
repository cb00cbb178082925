/* Boxes that a stride maps into each other. */
#ifndef SEARCH_TRAPPING_STRIDES_H
#define SEARCH_TRAPPING_STRIDES_H

#include "search/trapping/plan.h"

/* One thread's means. It remembers where each row was highest, which helps the next piece. */
typedef struct trap_strider trap_strider;
trap_strider *trap_strider_new(trap_stepper *stepper, const trap_plan *plan, fault *why);
void trap_strider_free(trap_strider *s);

/* Widens the boxes until they seem to hold each other's images, in floating point. */
bool trap_strides_close(trap_strider *s, trap_piece *p, double size, fault *why);
/* After that: finds the cuts that prove it. It may widen the boxes further. */
bool trap_strides_cut(trap_strider *s, trap_piece *p, double size, fault *why);

#endif
