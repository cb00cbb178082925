/* Work in child processes, one for each item, so that a crash or a hang costs that item alone.
 * The children die with their parent, which must have no other threads. */
#ifndef TOOLS_BATCH_POOL_H
#define TOOLS_BATCH_POOL_H

#include "tools/batch/record.h"
#include "trusted/base/context.h"

typedef struct {
    size_t first, end; /* the items */
    int width;         /* most children at a time, who share the jobs; 0 counts as 1 */
    double timeout;    /* seconds for each; 0 for no limit */
    const char *stage; /* for the progress bar */
    /* Starts an item's record, and says whether a child must complete it. NULL if out of memory. */
    json_t *(*prepare)(bool *needs_work, size_t index, void *user);
    /* In the child, which sees what `prepare` has just left in `user`. Returns the other fields. If
     * the child dies instead, they are a "verdict" and a "reason". */
    json_t *(*work)(size_t index, const context *ctx, void *user);
    /* Takes the records in order. */
    bool (*take)(json_t *record, size_t index, bool worked, void *user, fault *why);
} pool_tasks;

bool pool_run(const pool_tasks *tasks, void *user, const context *ctx, fault *why);

#endif
