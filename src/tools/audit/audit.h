/* From a stored certificate to its theorem. */
#ifndef TOOLS_AUDIT_AUDIT_H
#define TOOLS_AUDIT_AUDIT_H

#include "tools/audit/driver.h"

/* All zero is a plain audit. */
typedef struct {
    const public_key *keys; /* the signers who are known */
    size_t key_count;
    bool demand_signature;  /* by one of those */
    const problem *problem; /* if not NULL, the certificate must prove this very problem */
    const audit_observer *observer;
} audit_options;

/* Demands a signature by one of the keys in these files. The caller frees options->keys, even if
 * this fails. */
bool audit_trust(audit_options *options, const char *const *paths, size_t count, fault *why);

/* Checks the mathematics of `path` and its signature, `path`.minisig, in one pass over the bytes.
 * FAULT_REFUSED means invalid. Messages do not name the certificate, unless it cannot be read. */
bool audit_file(theorem *out, const char *path, const audit_options *options, const context *ctx,
                fault *why);
/* The same from a stream and the text of its signature file, NULL if there is none. */
bool audit_stream(theorem *out, FILE *stream, const char *signature_text,
                  const audit_options *options, const context *ctx, fault *why);

/* What a certificate claims, with no record checked. */
bool audit_skim(theorem *out, const char *path, const context *ctx, fault *why);

#endif
