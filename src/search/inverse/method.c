/* The search for `property = exists`. */
#include "search/method.h"

#include "search/standing/plan.h"

#include <stdlib.h>

static void end(void *plan) {
    if (plan)
        standing_plan_clear(plan);
    free(plan);
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    standing_plan *plan = calloc(1, sizeof *plan);
    if (plan ? standing_plan_init(plan, pr, (standing_wishes){0}, ctx, why) : fault_memory(why)) {
        *tiles = plan->tiles;
        if ((*setup = standing_setup_encode(&plan->setup)) || fault_memory(why))
            return plan;
    }
    end(plan);
    return NULL;
}

static bool tile(json_t *records, void *plan, size_t index, fault *why) {
    return standing_tile(records, plan, index, why);
}

static void follow(void *plan, tracker *t) {
    ((standing_plan *)plan)->tracker = t;
}

static void explain(fault *why, void *plan) {
    tracker_list(why, ((const standing_plan *)plan)->tracker,
                 why->kind == FAULT_CANCELLED ? ". The search had got through "
                                              : ". Part of it held, and can be claimed with ");
}

const search_method inverse_search = {.name = "inverse",
                                      .plan = make_plan,
                                      .end = end,
                                      .tile = tile,
                                      .explain = explain,
                                      .follow = follow};
