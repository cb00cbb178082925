/* From shards to the certificate that one run would have written. */
#ifndef TOOLS_STORE_MERGE_H
#define TOOLS_STORE_MERGE_H

#include "tools/store/shard.h"

/* All zero is an unsigned merge on this process's threads. */
typedef struct {
    const secret_key *key;
    const problem *problem; /* if not NULL, the shards must be of this very problem */
    /* If positive, this many child processes check the records. Each is the program and arguments
     * in `worker_command` (NULL-ended), which must end up running `shockcert worker`. */
    int workers;
    const char *const *worker_command;
} merge_options;

/* Takes the shards in any order, checks every record, and only then writes `output`. One whole
 * certificate will do in place of the shards, and may be `output` too: that signs it. */
bool merge_files(theorem *out, const char *const *shards, size_t count, const char *output,
                 const merge_options *options, const context *ctx, fault *why);

#endif
