/* Telling the caller how far a search has come, and asking whether to go on. */
#ifndef NUMERICS_PROGRESS_H
#define NUMERICS_PROGRESS_H

#include "trusted/base/context.h"

/* `stage` is a literal that completes "stopped while ...". Call it on the caller's thread only. */
static inline void search_progress(const context *ctx, const char *stage, double fraction) {
    if (ctx->progress)
        ctx->progress(ctx->user, stage, fraction);
}

/* context_continue, for a caller that has no use for the fault. */
static inline bool search_running(const context *ctx) {
    fault ignored;
    return context_continue(ctx, &ignored);
}

#endif
