/* Writers of the JSON that trusted/json reads. */
#ifndef SYSTEM_JSON_H
#define SYSTEM_JSON_H

#include "trusted/base/decimal.h"
#include "trusted/base/text.h"

#include <jansson.h>

/* New values; NULL if memory ran out, which json_pack's "o" passes on. */
json_t *field_of_rational(const fmpq_t value);
json_t *field_of_decimal(const arf_t value, slong digits, rounding direction);
json_t *field_of_integers(const slong *values, size_t count);
/* Any bytes, such as a file name: what is not UTF-8 becomes '?'. */
json_t *field_of_text(const char *bytes);

/* The container, with the new value in it. If that fails, both are released, and it is NULL. */
json_t *array_with(json_t *array, json_t *value);
json_t *object_with(json_t *object, const char *key, json_t *value);

/* Appends a value and a line end. A NULL value, like lack of memory, sets out->failed. */
void line_add_styled(text *out, const json_t *value, size_t flags);
#define line_add(out, value) line_add_styled(out, value, JSON_COMPACT)

#endif
