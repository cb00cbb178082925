/* Which of a folder's jobs Slurm still holds. They share a name, made from the folder's path. The
 * script that submits them adds a line "ID" or "ID;CLUSTER" for each to the ledger,
 * FOLDER/NAME.jobs; the ID is "?" if sbatch did not tell it. */
#ifndef TOOLS_BATCH_QUEUE_H
#define TOOLS_BATCH_QUEUE_H

#include "trusted/base/fault.h"

#define SLURM_SCRIPT "submit.sh" /* in the folder, once a submission was tried */

typedef struct {
    char text[32];
} job_name;

job_name queue_job_name(const char *folder);
/* The ledger's path; the caller frees. NULL if memory ran out. */
char *queue_ledger(const char *folder);
/* Whether Slurm has, or may have, accepted a job for the folder. */
bool queue_was_used(const char *folder);

/* A line for each job that has not ended; the caller frees. If the queue was used and Slurm does
 * not answer, NULL: that is never taken for an empty queue. */
char *queue_list(const char *folder, fault *why);
/* Returns when there are none. */
bool queue_wait(const char *folder, fault *why);

#endif
