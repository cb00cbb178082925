/* Replaces `scheme = NAME` by the formulas of that name in the catalogue. */
#ifndef INPUT_SCHEMES_H
#define INPUT_SCHEMES_H

#include "input/systems.h"
#include "trusted/lang/problem.h"

bool scheme_expand(source *s, problem_model model, const law_kind *law, fault *why);
/* Adds `list`, which was read from `entry`. Of its names the file may define only the tunable. */
bool scheme_adopt(source *s, definition *list, const catalogue_entry *entry, fault *why);

#endif
