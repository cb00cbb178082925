/* The search for trapping boxes as a search_method. */
#include "search/method.h"

#include "search/trapping/encode.h"
#include "search/trapping/tile.h"

#include <stdlib.h>

static void end(void *plan) {
    if (plan)
        trap_plan_clear(plan);
    free(plan);
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    trap_plan *plan = calloc(1, sizeof *plan);
    if (plan ? trap_plan_init(plan, pr, ctx, why) : fault_memory(why)) {
        *tiles = plan->tiles;
        *setup = trap_setup_encode(&plan->setup, plan->euler_step);
        if (*setup || fault_memory(why))
            return plan;
    }
    end(plan);
    return NULL;
}

static bool tile(json_t *records, void *user, size_t index, fault *why) {
    const trap_plan *plan = user;
    if (!plan->setup.drifts)
        return trap_tile_search(records, plan, index, why);
    return json_array_append_new(records, trap_piece_encode(&plan->circle)) == 0 ||
           fault_memory(why);
}

static void follow(void *plan, tracker *t) {
    ((trap_plan *)plan)->tracker = t;
}

static void explain(fault *why, void *plan) {
    tracker_list(why, ((const trap_plan *)plan)->tracker,
                 why->kind == FAULT_CANCELLED ? ". The search had got through "
                                              : ". Part of it held, and can be claimed with ");
}

const search_method trapping_search = {.name = "trapping",
                                       .plan = make_plan,
                                       .end = end,
                                       .tile = tile,
                                       .explain = explain,
                                       .follow = follow};
