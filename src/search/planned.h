/* A search that is ready for its tiles. */
#ifndef SEARCH_PLANNED_H
#define SEARCH_PLANNED_H

#include "search/method.h"
#include "trusted/scheme/rewritten.h"

typedef struct {
    problem *problem; /* made from the canonical text, so the witness depends on nothing else */
    const search_method *method;
    void *plan;
    json_t *setup;
    size_t tiles;
    bool guarded; /* g has a tolerance that DROP_TOLERANCES would set to 0 */
    tracker *tracker;
    const context *ctx;
} planned_search;

/* Chooses the method and makes its plan, with `property` in place of the problem's own. Only reads
 * `pr`. Clear `s` even if this fails. */
bool planned_init(planned_search *s, const problem *pr, shock_property property, rewrite_mode mode,
                  const context *ctx, fault *why);
/* Call it before the first of the `own` tiles that will be searched. */
bool planned_start(planned_search *s, size_t own, fault *why);
/* A new array of the tile's records, or NULL. Different tiles may run at the same time. */
json_t *planned_tile(const planned_search *s, size_t index, fault *why);
void planned_clear(planned_search *s);

#endif
