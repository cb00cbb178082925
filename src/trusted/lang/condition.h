/* The condition of an `if`, as switches of the graph. */
#ifndef TRUSTED_LANG_CONDITION_H
#define TRUSTED_LANG_CONDITION_H

#include "trusted/lang/value.h"

typedef struct condition condition;
/* Conditions on constants, once they are decided. */
extern const condition CONDITION_TRUE, CONDITION_FALSE;

/* These return NULL on a failure, and pass that on. */
const condition *condition_compare(source *s, const char *relation, value a, value b, place at,
                                   fault *why);
const condition *condition_not(source *s, const condition *c, fault *why);
/* The second need be defined only where the first holds. */
const condition *condition_and(source *s, const condition *first, const condition *second,
                               fault *why);

/* `yes` where `c`, which is not decided, holds, and `no` elsewhere. */
value condition_select(source *s, const condition *c, value yes, value no, place at, fault *why);

#endif
