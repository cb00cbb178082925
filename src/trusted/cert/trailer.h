/* The last line of a certificate: what it says was proved. */
#ifndef TRUSTED_CERT_TRAILER_H
#define TRUSTED_CERT_TRAILER_H

#include "trusted/proof/method.h"

/* Checks its form: the count of records, and bounds that are the method's own and within the
 * limits of their bound_key. */
bool trailer_read(proof_result *out, const json_t *trailer, size_t records,
                  const cert_method *method, fault *why);
/* Demands that what was stored has the claim, the count and the bounds of `found`, the result of
 * `finish`, and that no bound is stronger than the one found. */
bool trailer_follows(const proof_result *stored, const proof_result *found,
                     const cert_method *method, fault *why);

#endif
