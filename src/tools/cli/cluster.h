/* What `batch` and `audit` share: child processes, and Slurm's options. */
#ifndef TOOLS_CLI_CLUSTER_H
#define TOOLS_CLI_CLUSTER_H

#include "tools/batch/slurm.h"
#include "tools/cli/cli.h"

// clang-format off
#define OPTION_TIMEOUT {"timeout", 0, "SECONDS", "stop an item after this long, and go on"}
#define OPTIONS_SLURM \
    {"slurm", 0, NULL, "run as Slurm job arrays; --jobs is then the cores of each"}, \
    {"partition", 0, "NAME", "for sbatch"}, \
    {"account", 0, "NAME", "for sbatch"}, \
    {"time", 0, "LIMIT", "for sbatch"}, \
    {"mem", 0, "SIZE", "for sbatch"}, \
    {"sbatch", 0, "OPTION...", "any other option for sbatch, such as --qos=long"}, \
    {"per-job", 0, "N", "tasks that each job of an array runs"}, \
    {"max-array", 0, "N", "jobs in one array (default: the site's MaxArraySize)"}, \
    {"max-running", 0, "N", "jobs of one array that may run at a time"}, \
    {"settle", 0, "SECONDS", "how long the jobs' files may take to appear (default: auto)"}
// clang-format on

/* From --task, which is I or FIRST-LAST: the tasks from *first up to *end, of `count`. */
bool cli_tasks(size_t *first, size_t *end, size_t count, const cli_call *call, fault *why);
/* Whether Slurm is asked for. Its options are refused if it is not. */
bool cli_wants_slurm(bool *wanted, const cli_call *call, fault *why);
/* From --settle, or else what suits the folder's file system. */
bool cli_settle(double *seconds, const char *folder, const cli_call *call, fault *why);
/* The last value of sbatch's option --NAME, or -LETTER unless that is 0, among the values of our
 * option `list`. NULL if there is none. */
const char *cli_sbatch_value(const cli_call *call, const char *list, const char *name, char letter);
/* Reads OPTIONS_SLURM into `jobs`. What was not given stays as it is. */
bool cli_slurm_options(slurm_jobs *jobs, const cli_call *call, fault *why);
/* Adds this program and command as shell words, with the values that were given for the NULL-ended
 * options. */
bool cli_repeat(text *out, cli_call *call, const char *const *names, fault *why);

/* merge_job.c: the Slurm job that ends a batch */
/* Fills in the last job, after cli_slurm_options. The key is found and unlocked here and now, and
 * the job is bound to it: `signer` gets its id, or stays empty for --no-sign. */
bool cli_merge_job(slurm_jobs *jobs, key_name *signer, cli_call *call, fault *why);

#endif
