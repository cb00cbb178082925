/* Where to cut a part, so that the bound of its row falls most. */
#ifndef SEARCH_TRAPPING_BLAME_H
#define SEARCH_TRAPPING_BLAME_H

#include "trusted/proof/trapping/cone.h"

typedef struct trap_blamer trap_blamer;
trap_blamer *trap_blamer_new(const cone_work *work, const engine *e, fault *why);
void trap_blamer_free(trap_blamer *b);

typedef struct {
    int sign;     /* 1 if the part's upper bound is too high, -1 if its lower is too low; else 0 */
    char *grades; /* the part's, which are raised where they fall short */
    int code;     /* the result: a cut, or -1 if the part is worth bounding again as it is */
} cut_choice;

/* After cone_bound. */
void trap_choose_cuts(cut_choice *choices, trap_blamer *b, const cone_part *parts, size_t count);

#endif
