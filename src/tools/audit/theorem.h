/* What a certificate establishes. */
#ifndef TOOLS_AUDIT_THEOREM_H
#define TOOLS_AUDIT_THEOREM_H

#include "tools/sign/digest.h"
#include "tools/sign/keys.h"
#include "trusted/cert/methods.h"
#include "trusted/cert/verifier.h"

typedef enum {
    SIGNATURE_MISSING,
    SIGNATURE_UNKNOWN_KEY, /* by none of the keys at hand, so it could not be checked */
    SIGNATURE_TRUSTED,
    SIGNATURE_BAD
} signature_status;

/* Functions that fill one in start afresh. Clear it even if they fail. */
typedef struct {
    problem *problem;    /* as parsed from the certificate; NULL if it never got that far */
    proof_result result; /* as stored; all zero on failure */
    char *statement;     /* generated from the problem and those bounds; NULL on failure */
    cautions cautions;   /* of a shock on the line, once there is a statement */
    signature_status signature;
    key_name signer;                    /* empty if no signature could be read */
    unsigned char digest[DIGEST_BYTES]; /* of the very bytes that were checked, on success */
} theorem;

void theorem_clear(theorem *t);
/* Drops the result and the statement, after a failure. */
void theorem_withdraw(theorem *t);
/* What the statement warns of, in a few words; NULL if nothing. */
const char *theorem_warning(const theorem *t);
/* A new object with the "claim", "pieces" and "bounds" of a trailer; NULL if memory ran out. */
json_t *result_json(const proof_result *result);
/* "missing", "unknown-key", "trusted" or "bad". */
const char *signature_word(signature_status status);
/* A new object: "verdict" as given, then what is known of "claim", "method", "statement",
 * "pieces" and "bounds", and "reason" if `why` is not NULL. A statement about a shock on the line
 * adds "property", "exists", "far_field" and "entropy", an instability "eigenvalue", and a theorem
 * about g with a tolerance set to 0 "tolerance". */
json_t *theorem_json(const theorem *t, const char *verdict, const fault *why);
/* The same for an audit, which failed unless `why` is NULL: the verdict is "valid", "invalid" or
 * "error", and "signature" and "signer" follow. */
json_t *theorem_audit_json(const theorem *t, const fault *why);

/* "stable", "unstable" or "undecided". */
const char *cautions_far_field_word(cautions c);
/* Whether this line of a statement reports a failure. */
bool cautions_is_warning(const char *line);

#endif
