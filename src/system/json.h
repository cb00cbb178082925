/* Writers of the JSON that trusted/json reads. */
#ifndef SYSTEM_JSON_H
#define SYSTEM_JSON_H

#include "trusted/base/numbers.h"
#include "trusted/base/text.h"

#include <jansson.h>

/* New values; NULL if memory ran out, which json_pack's "o" passes on. */
json_t *field_of_rational(const fmpq_t value);
json_t *field_of_integers(const slong *values, size_t count);
/* Any bytes, such as a file name: what is not UTF-8 becomes '?'. */
json_t *field_of_text(const char *bytes);

/* Appends a value and a line end. A NULL value, like lack of memory, sets out->failed. */
void line_add(text *out, const json_t *value);

#endif
