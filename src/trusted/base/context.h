/* What a long computation needs from its caller. */
#ifndef TRUSTED_BASE_CONTEXT_H
#define TRUSTED_BASE_CONTEXT_H

#include "trusted/base/fault.h"

typedef struct {
    int jobs;                      /* threads, at least 1 */
    bool arb_only;                 /* check without the fast engine */
    bool (*cancelled)(void *user); /* may be NULL; called from any thread */
    void (*progress)(void *user, const char *stage, double fraction); /* may be NULL */
    void *user;
    void (*covered)(void *user, const char *stretches); /* may be NULL; what a search got through */
    void (*warn)(void *user, const char *words);        /* may be NULL; called from any thread */
} context;

/* False, with FAULT_CANCELLED, once the caller has asked to stop. Poll it in long loops. */
static inline bool context_continue(const context *ctx, fault *why) {
    if (ctx->cancelled && ctx->cancelled(ctx->user))
        return fault_set(why, FAULT_CANCELLED, "cancelled");
    return true;
}

#endif
