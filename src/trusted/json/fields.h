/* Strict readers for untrusted JSON. A reader takes an object and a key,
 * or a value and a NULL key. It refuses (FAULT_REFUSED) what is missing, of another type or out of
 * range, and names the field. What it returns is borrowed. */
#ifndef TRUSTED_JSON_FIELDS_H
#define TRUSTED_JSON_FIELDS_H

#include "trusted/base/fault.h"
#include "trusted/base/numbers.h"

#include <jansson.h>

enum { MAX_RATIONAL_BITS = 8192 };

/* Demands an object with no key outside `keys`, a list separated by spaces. */
bool fields_only(const json_t *object, const char *keys, fault *why);

bool field_integer(slong *out, const json_t *object, const char *key, slong least, slong most,
                   fault *why);
bool field_boolean(bool *out, const json_t *object, const char *key, fault *why);
const char *field_string(const json_t *object, const char *key, fault *why);
/* The position of a string in the NULL-ended list `words`. */
bool field_word(int *out, const json_t *object, const char *key, const char *const *words,
                fault *why);
/* A string such as "-3", "2/5" or "1.5e-7", read exactly. */
bool field_rational(fmpq_t out, const json_t *object, const char *key, fault *why);
/* The same from the text of the field. */
bool field_parse_rational(fmpq_t out, const char *string, const char *key, fault *why);
const json_t *field_object(const json_t *object, const char *key, fault *why);
const json_t *field_array(const json_t *object, const char *key, size_t least, size_t most,
                          fault *why);
/* An array of exactly `count` integers, each at most `most` in absolute value. */
bool field_integers(slong *out, const json_t *object, const char *key, size_t count, slong most,
                    fault *why);

#endif
