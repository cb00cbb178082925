/* The Slurm job that ends a batch: its key, its memory and its workers. */
#ifndef TOOLS_CLI_MERGE_JOB_H
#define TOOLS_CLI_MERGE_JOB_H

#include "tools/cli/cluster.h"

/* Fills in the last job, after cli_slurm_options. The key is found and unlocked here and now, and
 * the job is bound to it: `signer` gets its id, or stays empty for --no-sign. */
bool cli_merge_job(slurm_jobs *jobs, key_name *signer, int workers, const cli_args *args,
                   fault *why);
/* Refuses a key, which may be NULL, that is not the one that --signer names. */
bool cli_check_signer(const secret_key *key, const cli_args *args, fault *why);

#endif
