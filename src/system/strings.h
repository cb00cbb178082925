/* Small helpers for strings and other new values. */
#ifndef SYSTEM_STRINGS_H
#define SYSTEM_STRINGS_H

#include "trusted/base/text.h"

#include <jansson.h>

/* The string under `key`, or with a NULL key the value's own; empty if there is none. */
const char *value_string(const json_t *value, const char *key);
/* A part that ran out of memory spoils the whole. */
void text_join(text *out, const text *part);
/* Passes on what was just made. NULL means that memory ran out, which `why` then says. */
void *allocated(void *made, fault *why);

#endif
