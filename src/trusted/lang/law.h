/* The formulas of a shock problem, for a scalar law or a system. */
#ifndef TRUSTED_LANG_LAW_H
#define TRUSTED_LANG_LAW_H

#include "trusted/lang/problem.h"

/* Reads f, the end states and, unless sh->stepping has no time step, lambda. */
bool law_read(shock_problem *sh, source *s, fault *why);
/* After that, g. */
bool law_read_flux(shock_problem *sh, source *s, fault *why);
/* After that, any wave number, and with it g_y. */
bool law_read_transverse(shock_problem *sh, source *s, fault *why);

/* The components of `d`, which is resolved, when each of its arguments is a state of `n` inputs. */
struct definition;
bool law_call(node *out, source *s, struct definition *d, int n, fault *why);

#endif
