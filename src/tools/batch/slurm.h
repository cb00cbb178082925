/* Job arrays on Slurm. */
#ifndef TOOLS_BATCH_SLURM_H
#define TOOLS_BATCH_SLURM_H

#include "tools/batch/command.h"
#include "tools/batch/queue.h"

/* Commands and options are shell words, made by shell_word. */
typedef struct {
    const char *folder;   /* exists; gets the script and the logs */
    text options;         /* for every sbatch */
    const char *clusters; /* those that the options name, or NULL */
    text preamble;        /* shell lines that every job runs first */
    text task_command;    /* gets "--jobs N --task FIRST-LAST" */
    text last_options;    /* for the job that follows the arrays */
    text last_command;    /* gets "--jobs N"; empty if there is no such job */
    size_t tasks;
    const bool *wanted; /* for each task; NULL for all */
    long per_element;   /* tasks that one element of an array runs */
    long array_size;    /* 0 to ask Slurm */
    long running;       /* most elements of an array at a time; 0 for no limit */
} slurm_jobs;

void slurm_jobs_clear(slurm_jobs *jobs);

/* These return text that the caller frees. */
/* A shell script that submits the jobs. They run in the current directory. */
char *slurm_script(const slurm_jobs *jobs, fault *why);
/* Runs that script, and returns what it said. A failure quotes sbatch. The folder must have no
 * jobs in the queue. */
char *slurm_submit(const slurm_jobs *jobs, fault *why);

#endif
