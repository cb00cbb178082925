/* Turning a written witness into a certificate. */
#ifndef TOOLS_STORE_SEAL_H
#define TOOLS_STORE_SEAL_H

#include "system/file.h"
#include "tools/audit/theorem.h"
#include "tools/audit/workers.h"
#include "trusted/cert/header.h"

/* A certificate or a shard on its way to the disk. */
typedef struct {
    draft file;
    const char *path;
    crypto_generichash_state hash; /* of what was written */
    size_t lines;
    size_t blamed; /* after a failure of witness_seal, the line at fault, or 0 */
} witness;

/* Close w->file even if this fails. */
bool witness_open(witness *w, const char *path, fault *why);
/* Appends whole lines. */
bool witness_write(witness *w, const text *lines, fault *why);
/* Appends the next line of a file. */
bool witness_copy(witness *w, line_reader *r, fault *why);
/* Appends a value as a line, and releases it. */
bool witness_put(witness *w, json_t *value, fault *why);

/* Any pointer may be NULL. */
typedef struct {
    const secret_key *key;
    const problem *wanted; /* the problem that it must be about */
    const worker_team *team;
    bool has_trailer; /* it is a whole certificate already */
} seal_options;

/* Reads the header and the records back, and judges them as an audit does. Only if they prove the
 * claim, adds the trailer and puts the certificate in place, with its signature or with none. */
bool witness_seal(theorem *out, witness *w, const seal_options *options, const context *ctx,
                  fault *why);

/* The first line of a certificate or a shard. NULL if memory ran out. */
json_t *header_new(const char *format, const char *canonical, const char *method, json_t *setup);

#endif
