/* A batch's folder while jobs and other processes use it too. */
#ifndef TOOLS_BATCH_SHARING_H
#define TOOLS_BATCH_SHARING_H

#include "tools/batch/run.h"
#include "tools/batch/slurm.h"

/* Queued jobs read the plan when they start, so these two refuse while there are any, and then
 * give the user `advice`. */
bool batch_store_plan(const batch_plan *plan, const char *advice, fault *why);
/* Stores the plan and submits its unfinished tasks, or with `only_script` returns the script that
 * would. The caller frees the text, as for slurm_submit. */
char *batch_submit(const batch_plan *plan, slurm_jobs jobs, bool only_script, const char *advice,
                   fault *why);

/* Whether a proved item is not signed by the key with that id. "" stands for any key, and NULL
 * demands none. */
bool batch_lacks_signature(const json_t *result, const char *signer);
/* Wait at most `seconds` for what other machines wrote: the shards, or the final results. */
void batch_await_tasks(const batch_plan *plan, double seconds);
void batch_await_results(const batch_plan *plan, const char *signer, double seconds);

/* A lock for folder_unlock, which keeps batch_remove_drafts off this process's files. */
int batch_begin_writing(const batch_plan *plan);
/* Removes the temporary files that killed processes left. */
void batch_remove_drafts(const batch_plan *plan);

#endif
