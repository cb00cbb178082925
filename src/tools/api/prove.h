/* From a problem to a certificate: the search writes a witness, and the auditor judges it. */
#ifndef TOOLS_API_PROVE_H
#define TOOLS_API_PROVE_H

#include "tools/audit/theorem.h"

/* Reads and parses a problem file. Each of `settings` is "NAME=VALUE". */
problem *problem_load(const char *path, const char *const *settings, size_t count, fault *why);

/* Writes `output`, and `output`.minisig unless `key` is NULL, only if the claim is proved.
 * FAULT_REFUSED means not proved. Only reads `pr`, so threads may share it. For
 * `property = best` the certificate claims the first ranked property that is proved. */
bool prove_file(theorem *out, const problem *pr, const char *output, const secret_key *key,
                const context *ctx, fault *why);

/* Writes shard `index` of `count` of the witness. Checking it is left to the merge. For
 * `property = best` it is of the first property that holds on its own tiles and on a sample that
 * all shards share. */
bool prove_shard(const problem *pr, size_t index, size_t count, const char *output,
                 const context *ctx, fault *why);

#endif
