/* From resolved definitions to nodes. */
#ifndef TRUSTED_LANG_TRANSLATE_H
#define TRUSTED_LANG_TRANSLATE_H

#include "trusted/lang/value.h"

/* The value of `d`, which is resolved, at the given arguments. NO_NODE if `d` is NULL. */
value translate_definition(source *s, definition *d, const value *arguments, fault *why);
/* The same for a state of `n` components: with n = 1 a number, and not a vector of length 1. */
bool translate_state(node *out, source *s, definition *d, const value *arguments, int n,
                     fault *why);
/* The ends of a range, as rational nodes in d->values[0] and [1]. */
bool translate_range(source *s, definition *d, fault *why);

#endif
