/* The time method of a problem: a word, or a Butcher tableau. */
#ifndef TRUSTED_LANG_STEPPING_H
#define TRUSTED_LANG_STEPPING_H

#include "trusted/lang/problem.h"

/* The words of the setting `time`, in the order of time_method, and then NULL. */
extern const char *const TIME_WORDS[];

/* Sets `stepping`, `time` and the tableau. A written tableau that equals one of data/time is that
 * method. */
bool stepping_read(shock_problem *sh, source *s, fault *why);

#endif
