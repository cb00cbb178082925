/* Job arrays on Slurm. The jobs of a folder share a name, so that Slurm alone knows their state. */
#ifndef BATCH_SLURM_H
#define BATCH_SLURM_H

#include "base/text.h"

#define SLURM_SCRIPT "submit.sh" /* in the folder, once jobs were submitted */

/* Commands and options are shell words, made by shell_word. */
typedef struct {
    const char *folder; /* exists; gets the script and the logs */
    text options;       /* for every sbatch */
    text task_command;  /* gets "--jobs N --task FIRST-LAST" */
    text last_options;  /* for the job that follows the arrays */
    text last_command;  /* gets "--jobs N"; empty if there is no such job */
    size_t tasks;
    const bool *wanted; /* for each task; NULL for all */
    long per_element;   /* tasks that one element of an array runs */
    long array_size;    /* 0 to ask Slurm */
    long running;       /* most elements of an array at a time; 0 for no limit */
} slurm_jobs;

/* Adds a space and the word, quoted so that a shell takes it as it is. */
void shell_word(text *out, const char *word);
void slurm_jobs_clear(slurm_jobs *jobs);

/* These return text that the caller frees. */
/* A shell script that submits the jobs. They run in the current directory. */
char *slurm_script(const slurm_jobs *jobs, fault *why);
/* Runs that script, and returns what it said. A failure quotes sbatch. */
char *slurm_submit(const slurm_jobs *jobs, fault *why);
/* A line for each of the folder's jobs that has not ended. */
char *slurm_queue(const char *folder, fault *why);

/* Returns when there are none. */
bool slurm_wait(const char *folder, fault *why);

#endif
