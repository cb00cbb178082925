/* Dyadic lists: [e, m_0, m_1, ...] stands for the doubles m_i 2^e, exactly. */
#ifndef TRUSTED_JSON_DYADICS_H
#define TRUSTED_JSON_DYADICS_H

#include "trusted/json/fields.h"

enum { MAX_DYADIC_EXPONENT = 400 };

/* At most `count` numbers, into values[i * stride]. Those past the list's end are left alone. */
bool field_dyadics(double *values, slong count, slong stride, const json_t *object, const char *key,
                   fault *why);

/* Number k of list i goes to values[i * spacing + k * stride]. */
typedef struct {
    slong lists, spacing, count, stride;
} table_shape;

/* An array of exactly shape.lists dyadic lists. */
bool field_table(double *values, table_shape shape, const json_t *object, const char *key,
                 fault *why);

#endif
