/* What a long computation needs from its caller. */
#ifndef TRUSTED_BASE_CONTEXT_H
#define TRUSTED_BASE_CONTEXT_H

#include "trusted/base/fault.h"

typedef bool context_task(size_t index, void *user, fault *why);

typedef struct context {
    int jobs;                      /* threads, at least 1 */
    bool arb_only;                 /* check without the fast engine */
    bool (*cancelled)(void *user); /* may be NULL; called from any thread */
    void (*progress)(void *user, const char *stage, double fraction); /* may be NULL */
    void *user;
    void (*covered)(void *user, const char *stretches); /* may be NULL; what a search got through */
    void (*warn)(void *user, const char *words);        /* may be NULL; called from any thread */
    /* May be NULL. Does what context_share says, on several threads. */
    bool (*share)(const struct context *ctx, size_t count, context_task *task, void *user,
                  fault *why);
} context;

/* False, with FAULT_CANCELLED, once the caller has asked to stop. Poll it in long loops. */
static inline bool context_continue(const context *ctx, fault *why) {
    if (ctx->cancelled && ctx->cancelled(ctx->user))
        return fault_set(why, FAULT_CANCELLED, "cancelled");
    return true;
}

/* Runs the independent tasks 0..count - 1. True only if all succeed; else the fault is that of the
 * first that fails. */
static inline bool context_share(const context *ctx, size_t count, context_task *task, void *user,
                                 fault *why) {
    if (ctx->share && count > 1)
        return ctx->share(ctx, count, task, user, why);
    for (size_t index = 0; index < count; index++)
        if (!task(index, user, why))
            return false;
    return true;
}

#endif
