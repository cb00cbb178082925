/* The cuts that prove a stride's rows to stay within given heights. */
#ifndef SEARCH_TRAPPING_CUTTER_H
#define SEARCH_TRAPPING_CUTTER_H

#include "trusted/proof/trapping/cone.h"

typedef struct trap_cutter trap_cutter;
trap_cutter *trap_cutter_new(trap_stepper *stepper, const engine *e, fault *why);
void trap_cutter_free(trap_cutter *c);

/* For each of the rows that cuts must cover: a bound of its offset, and one of the negative. */
typedef struct {
    double *heights;
    /* A guess at the least that goal i can be, with a look at a part that misses it. */
    double (*reconsider)(void *user, size_t i, const cone_part *part);
    void *user;
} cut_goals;

/* Sets `cuts`, which the caller frees, to show the goals. One that is false or too dear is raised;
 * if that does not help, it refuses. */
bool trap_cut_rows(char **cuts, const cut_goals *goals, trap_cutter *c, const trap_stride *stride,
                   fault *why);

#endif
