/* The last line of a certificate: what it says was proved. */
#ifndef TRUSTED_CERT_TRAILER_H
#define TRUSTED_CERT_TRAILER_H

#include "trusted/proof/method.h"

/* From the result of a method's `finish`. NULL if memory ran out. */
json_t *trailer_new(const json_t *result, size_t records);
/* Checks its form: the count of records, and bounds that are the method's own and within the
 * limits of their bound_key. */
bool trailer_check(const json_t *trailer, size_t records, const cert_method *method, fault *why);
/* Demands that a checked trailer has the claim, the pieces and the bounds of `found`, the result of
 * `finish`, and that no bound is stronger than the one found. */
bool trailer_follows(const json_t *trailer, const json_t *found, const cert_method *method,
                     fault *why);

#endif
