/* How a search produces a certificate's lines. Nothing here is trusted. The work is cut into
 * tiles that depend on the plan alone, so threads and shards give the same bytes. */
#ifndef SEARCH_METHOD_H
#define SEARCH_METHOD_H

#include "search/tracker.h"
#include "trusted/lang/problem.h"

#include <jansson.h>

typedef struct {
    const char *name;
    /* Deterministic, whatever ctx->jobs is. The problem and the context outlive the plan. */
    void *(*plan)(json_t **setup, size_t *tiles, const problem *pr, const context *ctx, fault *why);
    void (*end)(void *plan);
    /* Appends the records of one tile to a JSON array. Different tiles run at the same time. */
    bool (*tile)(json_t *records, void *plan, size_t index, fault *why);
    /* May be NULL. If present, a refused tile does not stop the others, and afterwards this adds
     * to the first refusal what did hold. It also sees a cancellation. */
    void (*explain)(fault *why, void *plan);
    /* May be NULL. Called before any tile, so that long tiles can tell how far they have come. */
    void (*follow)(void *plan, tracker *t);
    /* May be NULL, for always. Whether this search is the one to try on a problem that suits its
     * theorem. Quick and deterministic. */
    bool (*applies)(const problem *pr);
    /* May be NULL. The name of a method to try if this one's plan is refused, or NULL. */
    const char *(*fallback)(const problem *pr);
} search_method;

/* NULL if there is none of that name. */
const search_method *search_method_find(const char *name);
/* Whether any method suits the problem. Only reads it. */
bool search_method_exists(const problem *pr);
/* The first method in methods.def that suits the problem and applies; if none applies, the first
 * that suits, whose plan will say what is wrong. NULL, with a refusal, if none suits. */
const search_method *search_method_choose(const problem *pr, fault *why);

#endif
