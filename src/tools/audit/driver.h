/* Drives the trusted verifier on threads or workers, and hashes the bytes that it reads. */
#ifndef TOOLS_AUDIT_DRIVER_H
#define TOOLS_AUDIT_DRIVER_H

#include "tools/audit/theorem.h"
#include "tools/audit/workers.h"

/* Watches an audit, on the calling thread. Either function may be NULL. */
typedef struct {
    /* Each record in order, once it is checked and glued. The certificate may yet be invalid. To
     * keep the record, take it over and leave {0}. */
    bool (*record)(void *user, const void *state, cert_record *r, fault *why);
    /* Only for a valid certificate, signature included, while the method's state still lives. */
    bool (*end)(void *user, const cert_method *method, void *state, const theorem *t, fault *why);
    void *user;
} audit_observer;

/* Set the first five fields and leave the others zero. Afterwards clear `verifier`. */
typedef struct {
    theorem *out;
    const context *ctx;
    const audit_observer *observer; /* may be NULL */
    const worker_team *team;        /* may be NULL */
    bool unsealed; /* the stream ends after the records, and the trailer is yet to be made */

    uint64_t size;   /* of the file, if known */
    context sharing; /* `ctx`, with threads for the parts of one record */
    verifier verifier;
    crypto_generichash_state hash; /* of every byte read */
} audit_driver;

/* Reads the header, which must be about `wanted` unless that is NULL, and checks the hypotheses. */
bool driver_begin(audit_driver *d, FILE *stream, const problem *wanted, fault *why);
/* Checks and glues the records, and demands that they prove all that the trailer says. Only then
 * fills in the theorem's result and statement. If unsealed, makes the trailer first. */
bool driver_prove(audit_driver *d, fault *why);
/* Fills them in from the trailer, with no record checked. */
bool driver_skim(audit_driver *d, fault *why);

#endif
