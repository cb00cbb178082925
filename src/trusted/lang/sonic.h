/* The built-in constants `sonic` and `sonic_points`. That f' has no further zeros is a hypothesis,
 * which trusted/scheme/hypotheses.h proves on the states that a proof meets. */
#ifndef TRUSTED_LANG_SONIC_H
#define TRUSTED_LANG_SONIC_H

#include "trusted/lang/names.h"

/* Sets s->sonic_points and, if that is 1, s->sonic, given f' of input 0 and the end states. */
bool sonic_find(source *s, node slope, node u_minus, node u_plus, fault *why);

#endif
