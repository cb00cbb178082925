/* The search by segments as a search_method, and what it adds to a refusal. */
#include "search/method.h"

#include "search/diagnosis/diagnosis.h"
#include "search/segments/encode.h"
#include "search/segments/forecast.h"
#include "search/segments/implicit.h"
#include "search/segments/planner.h"
#include "search/segments/points.h"
#include "search/segments/tile.h"
#include "search/travelling/choice.h"

#include <stdlib.h>

static void end(void *plan) {
    if (plan)
        plan_clear(plan);
    free(plan);
}

static bool plan_any(segment_plan *plan, const problem *pr, const context *ctx, fault *why) {
    bool ok = pr->shock.stepping == STEP_EXPLICIT ? plan_explicit(plan, pr, ctx, why)
                                                  : plan_implicit(plan, pr, ctx, why);
    if (ok)
        forecast_plan(plan);
    else
        forecast_advise(why, plan);
    return ok;
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    segment_plan *plan = calloc(1, sizeof *plan);
    if (plan ? plan_any(plan, pr, ctx, why) : fault_memory(why)) {
        *tiles = plan->tiles;
        *setup = setup_encode(&plan->setup, plan->engine->precision);
        if ((*setup && implicit_encode(*setup, plan)) || fault_memory(why))
            return plan;
        json_decref(*setup);
    }
    end(plan);
    return NULL;
}

static bool tile(json_t *records, void *plan, size_t index, fault *why) {
    return ((segment_plan *)plan)->pointwise ? points_search(records, plan, index, why)
                                             : tile_search(records, plan, index, why);
}

/* The first tile with a refusal of its own, or NULL. */
static const tile_outcome *first_refusal(const segment_plan *plan) {
    for (const tile_outcome *out = plan->outcomes; out < plan->outcomes + plan->tiles; out++)
        if (out->refusal.kind == FAULT_REFUSED)
            return out;
    return NULL;
}

/* Takes that refusal, and adds what the scheme does there. */
static void diagnose(fault *why, const segment_plan *plan) {
    const tile_outcome *first = first_refusal(plan);
    if (!first)
        return;
    *why = first->refusal;
    if (forecast_advise(why, plan))
        return;
    fault ignored;
    generator *g = generator_new(&plan->setup.model, plan->J, plan->ctx, &ignored);
    if (g && first->stuck) {
        search_progress(plan->ctx, "looking for the cause of a failure", 0.5);
        generator_bind(g, first->mu);
        diagnosis_append(why, g, first->q, plan->alpha, plan->beta);
    }
    generator_free(g);
}

static void follow(void *plan, tracker *t) {
    ((segment_plan *)plan)->tracker = t;
}

static void explain(fault *why, void *plan) {
    const tracker *t = ((const segment_plan *)plan)->tracker;
    if (why->kind == FAULT_CANCELLED) {
        const tile_outcome *failed = first_refusal(plan);
        tracker_list(why, t, ". The search had got through ");
        if (failed)
            fault_append(why, ". It had already failed %.1000s", failed->refusal.message);
        return;
    }
    diagnose(why, plan);
    implicit_explain(why, plan);
    tracker_list(why, t, ". Part of it held, and can be claimed with ");
}

const search_method segments_search = {.name = "segments",
                                       .plan = make_plan,
                                       .end = end,
                                       .tile = tile,
                                       .explain = explain,
                                       .follow = follow,
                                       .applies = phases_are_better};
