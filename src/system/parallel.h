/* Work on several threads whose outcome does not depend on their number: results are taken in
 * order, and the failure reported is that of the earliest item. */
#ifndef SYSTEM_PARALLEL_H
#define SYSTEM_PARALLEL_H

#include "trusted/base/context.h"

enum { MAX_JOBS = 4096 };

/* The processors that this process may use. */
int parallel_cpu_count(void);

/* A stream of items, of which only a few for each job are alive at once. An item is `item_size`
 * bytes, zero at first. All but `work` run on the calling thread, in the order of the items. */
typedef struct {
    size_t item_size;
    /* Fills in item number `index`, or sets *end. */
    bool (*next)(void *item, bool *end, size_t index, void *user, fault *why);
    /* No two calls at the same time have the same `worker`, which is below ctx->jobs. */
    bool (*work)(void *item, int worker, void *user, fault *why);
    bool (*take)(void *item, void *user, fault *why); /* may be NULL */
    void (*clear)(void *item); /* may be NULL; for every item, taken or not */
} pipeline;

/* Stops at the first failure, or when the context is cancelled. */
bool parallel_run(const pipeline *line, void *user, const context *ctx, fault *why);
/* For context.share. */
bool parallel_share(const context *ctx, size_t count, context_task *task, void *user, fault *why);

#endif
