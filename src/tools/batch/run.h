/* The two stages of a batch: searching for shards, and concluding items. Each does only what the
 * folder lacks. */
#ifndef TOOLS_BATCH_RUN_H
#define TOOLS_BATCH_RUN_H

#include "tools/batch/item.h"

typedef enum {
    RUN_NOTHING, /* only read the folder */
    RUN_MERGES,  /* merge and sign what is ready */
    RUN_ALL
} run_scope;

typedef struct {
    const batch_plan *plan;
    const context *ctx;
    double timeout; /* seconds for each task, and for each merge; 0 for no limit */
    const merge_options *merge;
    /* Takes the lines in order: those of batch_plan_describe, with a verdict. */
    bool (*take)(json_t *line, void *user, fault *why);
    void *user;
} batch_run;

/* Whether each task is still to do. The caller frees. */
bool *batch_unfinished(const batch_plan *plan, fault *why);
/* Runs the tasks from `first` up to `end`. Only those that fail give a line, with a "task". */
bool batch_search(const batch_run *run, size_t first, size_t end, fault *why);
/* Gives a line for each item. An item of several shards needs batch_search first. */
bool batch_conclude(const batch_run *run, run_scope scope, fault *why);

#endif
