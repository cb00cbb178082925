/* Replaces `scheme = NAME` by the formulas of that name in the catalogue. */
#ifndef INPUT_SCHEMES_H
#define INPUT_SCHEMES_H

#include "trusted/lang/problem.h"

bool scheme_expand(source *s, problem_model model, fault *why);

#endif
