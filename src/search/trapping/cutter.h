/* The cuts that prove a stride's rows to stay within given heights. */
#ifndef SEARCH_TRAPPING_CUTTER_H
#define SEARCH_TRAPPING_CUTTER_H

#include "trusted/proof/trapping/cone.h"

typedef struct trap_cutter trap_cutter;
trap_cutter *trap_cutter_new(trap_stepper *stepper, const engine *e, fault *why);
void trap_cutter_free(trap_cutter *c);

/* `goals` has a bound of the offset and of its negative, for each of the rows that cuts must cover.
 * Sets `cuts`, which the caller frees, to show them. A goal that is false or too dear is raised, by
 * a few per cent at most; if that does not help, it refuses. */
bool trap_cut_rows(char **cuts, double *goals, trap_cutter *c, const trap_stride *stride,
                   fault *why);

#endif
