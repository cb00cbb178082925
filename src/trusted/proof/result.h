/* What a proof establishes, in the terms of a certificate's trailer. */
#ifndef TRUSTED_PROOF_RESULT_H
#define TRUSTED_PROOF_RESULT_H

#include "trusted/base/decimal.h"

enum { MAX_BOUNDS = 16, MAX_BOUND_LENGTH = 80 };

/* A weaker bound is true as well, but the statement needs a lower bound to be positive, and an
 * upper one to be at least 0 and below what `below` says. */
typedef struct {
    const char *name;
    bool upper;
    const char *below; /* NULL, a number, or the name of another bound */
} bound_key;

/* Exact numbers as text, in the order in which they were added. Starts as {0}. */
typedef struct {
    int count;
    const char *names[MAX_BOUNDS]; /* static strings */
    decimal values[MAX_BOUNDS];
} bound_list;

void bounds_add(bound_list *bounds, const char *name, decimal value);
/* NULL if there is none of that name. */
const char *bounds_get(const bound_list *bounds, const char *name);

typedef struct {
    char claim[MAX_BOUND_LENGTH + 1];
    slong count; /* of segments, samples or steps: the trailer's "pieces" */
    bound_list bounds;
    const char *property;  /* proved of a shock on the line, such as "stable"; otherwise NULL */
    bool exists;           /* whether that shock is proved to exist */
    slong stride;          /* of a trapping proof by strides; otherwise 0 */
    decimal eigenvalue[4]; /* as cert_method.eigenvalue gives it; otherwise empty */
} proof_result;

void result_set_claim(proof_result *result, const char *claim, slong count);

#endif
