/* What a batch is to prove: each problem file at each point of a grid of settings. The items are
 * numbered with the file varying slowest and the last sweep fastest. Task number
 * item * shards + i is the search for shard i of an item. */
#ifndef TOOLS_BATCH_PLAN_H
#define TOOLS_BATCH_PLAN_H

#include "tools/batch/sweep.h"
#include "trusted/lang/problem.h"

typedef struct {
    const char *folder;
    char *work, *results; /* FOLDER/work and FOLDER/work/VERSION */
    bool loaded;          /* from the folder */
    json_t *files;        /* {"name", and the bytes as "hex" or else "error"} */
    json_t *settings;     /* "NAME=VALUE" for every item */
    json_t *sweeps;       /* {"name", "values", "tied"} */
    size_t points;        /* items for each file */
    size_t shards;
} batch_plan;

/* Clear the plan even if one of these fails. */
bool batch_plan_init(batch_plan *plan, const char *folder, size_t shards, fault *why);
/* Copies the file. One that cannot be read spoils its own items only. */
bool batch_plan_add_file(batch_plan *plan, const char *path, fault *why);
bool batch_plan_add_setting(batch_plan *plan, const char *setting, fault *why);
/* A tied sweep moves in step with the one before it. Add the files and settings first. */
bool batch_plan_add_sweep(batch_plan *plan, const char *option, bool tied, fault *why);
/* Stores the plan in `work`, which exists, for workers and for later runs. */
bool batch_plan_save(const batch_plan *plan, fault *why);
/* Whether the folder lacks this very plan. */
bool batch_plan_is_new(const batch_plan *plan);
bool batch_plan_load(batch_plan *plan, const char *folder, fault *why);
void batch_plan_clear(batch_plan *plan);

size_t batch_plan_items(const batch_plan *plan);
size_t batch_plan_tasks(const batch_plan *plan);
/* A new {"item", "file", "sweep": {name: value}, "axes": the names that are not tied}. */
json_t *batch_plan_describe(const batch_plan *plan, size_t item);
problem *batch_plan_problem(const batch_plan *plan, size_t item, fault *why);

#endif
