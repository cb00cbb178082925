/* From resolved definitions to nodes. */
#ifndef TRUSTED_LANG_TRANSLATE_H
#define TRUSTED_LANG_TRANSLATE_H

#include "trusted/lang/names.h"

/* The value of `d`, which is resolved, at the given arguments. NO_NODE if `d` is NULL. */
node translate_definition(source *s, definition *d, const node *arguments, fault *why);
/* The ends of a range, as rational nodes in d->values[0] and [1]. */
bool translate_range(source *s, definition *d, fault *why);

#endif
