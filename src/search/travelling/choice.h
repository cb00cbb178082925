/* Which theorem a moving shock gets: the segment theorem on its phases, or the travelling one. */
#ifndef SEARCH_TRAVELLING_CHOICE_H
#define SEARCH_TRAVELLING_CHOICE_H

#include "trusted/lang/problem.h"

/* Whether the phases can be used, and are likely to cost less. Also true if neither theorem would
 * take the problem. */
bool phases_are_better(const problem *pr);
/* Whether they may take over from the travelling theorem: the problem names no method, the speed is
 * a simple fraction, and the method's weights sum to 1. */
bool phases_can_take_over(const problem *pr);

#endif
