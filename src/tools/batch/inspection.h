/* The audit of many certificates, each in a process of its own, here or on Slurm. */
#ifndef TOOLS_BATCH_INSPECTION_H
#define TOOLS_BATCH_INSPECTION_H

#include "tools/audit/audit.h"
#include "tools/batch/archive.h"
#include "tools/batch/slurm.h"
#include "tools/batch/summary.h"

typedef struct {
    archive certificates;
    const audit_options *options;
    const context *ctx;
    double timeout; /* seconds for each; 0 for no limit */
    /* Takes the lines in order: the JSON of an audit with its "file", and the same in words. */
    void (*show)(json_t *line, text *row, void *user);
    void *user;
    json_t *part; /* in a Slurm job, the lines so far */
    size_t valid, invalid, unchecked, unvouched;
    caution_tally cautions;
} inspection;

bool inspection_run(inspection *in, size_t first, size_t end, fault *why);
void inspection_totals(text *out, const inspection *in);

/* On Slurm a fresh folder holds the list of certificates, and a part from each job. */
/* Makes it in `parent`, which may be NULL, and fills in what `jobs` needs for it. */
bool inspection_open(slurm_jobs *jobs, const inspection *in, const char *parent, fault *why);
/* In a job: stores the lines in `work`, and shows none. */
bool inspection_run_part(inspection *in, size_t first, size_t end, const char *work, fault *why);
/* Waits for the jobs, then at most `delay` seconds for their parts, and shows the lines. */
bool inspection_collect(inspection *in, const slurm_jobs *jobs, double delay, fault *why);
/* Removes the folder unless it is still of use, and clears `jobs`. `why` is NULL on success. */
void inspection_close(slurm_jobs *jobs, const inspection *in, fault *why);

#endif
