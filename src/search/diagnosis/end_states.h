/* What no search can prove, told from the end states alone. Doubles raise each suspicion, and
 * many more bits decide it. Side -1 is u-, and side +1 is u+. */
#ifndef SEARCH_DIAGNOSIS_END_STATES_H
#define SEARCH_DIAGNOSIS_END_STATES_H

#include "search/diagnosis/singular.h"

/* Refuses, in words, an expansion shock, a sonic end state, or an end state at which the scheme is
 * unstable under every weight. */
bool end_states_check(generator *g, fault *why);

const char *end_state_name(int side);
/* Appends `opening` and a sentence on what g has at that end state. Returns what to try. */
const char *end_state_describe(fault *why, const char *opening, singularity kind, int side);
/* What to try against an instability. */
const char *stabilising_advice(const generator *g);

#endif
