/* The one path from a certificate's bytes to a verdict, for proving, merging and auditing. */
#ifndef TRUSTED_CERT_VERIFIER_H
#define TRUSTED_CERT_VERIFIER_H

#include "tools/audit/audit.h"
#include "tools/audit/workers.h"
#include "trusted/json/lines.h"

#include <pthread.h>

/* Set the first five fields and leave the others zero. */
typedef struct {
    theorem *out;
    const context *ctx;
    const audit_observer *observer; /* may be NULL */
    const worker_team *team;        /* may be NULL */
    bool unsealed; /* the stream ends after the records, and the trailer is yet to be made */

    line_reader reader;
    uint64_t size; /* of the file, if known */
    json_t *header, *trailer;
    const cert_method *method;
    void *state;
    worker_pool *workers;
    size_t records;
    size_t blamed;             /* the line at fault, or 0 */
    _Atomic size_t failure;    /* a line that failed: later ones need no work */
    pthread_mutex_t long_line; /* held while one is parsed */
} verifier;

/* Reads the header, which must be about `wanted` unless that is NULL, and checks the hypotheses. */
bool verifier_begin(verifier *v, FILE *stream, const problem *wanted, fault *why);
/* Checks and glues the records, and demands that they prove all that the trailer says. Only then
 * fills in the theorem's result and statement. If unsealed, makes the trailer first. */
bool verifier_prove(verifier *v, fault *why);
/* Fills them in from the trailer, with no record checked. */
bool verifier_skim(verifier *v, fault *why);
void verifier_clear(verifier *v);

#endif
