/* The search for linear stability: pieces of an existence proof, each with a norm and blocks. */
#include "search/method.h"

#include "search/linear/far_field.h"
#include "search/linear/piece.h"
#include "search/standing/plan.h"
#include "system/json.h"
#include "trusted/json/fields.h"

#include <stdlib.h>

enum { BALL_TRIALS = 4 };

static const double SMALLEST_RADIUS = 1e-10;

typedef struct {
    standing_plan shock;
    linear_setup setup;
    tracker *tracker;
} linear_plan;

static void end(void *user) {
    linear_plan *plan = user;
    if (plan) {
        linear_setup_clear(&plan->setup);
        standing_plan_clear(&plan->shock);
    }
    free(plan);
}

static bool plan_init(linear_plan *plan, const problem *pr, const context *ctx, fault *why) {
    const shock_problem *shock = &pr->shock;
    bool ranged = shock->parameter || shock->claim == CLAIM_PROFILE || shock->claim == CLAIM_RANGE;
    standing_wishes wishes = {
        .share = 0.6, .largest_weight = 3, .largest_radius = ranged ? 1e-5 : 1e-9};
    double mu = (fmpq_get_d(shock->parameter_lo) + fmpq_get_d(shock->parameter_hi)) / 2;
    far_fields f;
    return standing_plan_init(&plan->shock, pr, wishes, ctx, why) &&
           far_fields_find(&f, &plan->shock.setup.model, mu, ctx, why) &&
           linear_setup_init(&plan->setup, &plan->shock.setup,
                             (slong[]){f.ends[LEFT].outgoing, f.ends[RIGHT].outgoing}, why);
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    linear_plan *plan = calloc(1, sizeof *plan);
    if (plan ? plan_init(plan, pr, ctx, why) : fault_memory(why)) {
        const end_state *ends = plan->setup.slopes.ends;
        *tiles = plan->shock.tiles;
        *setup = standing_setup_encode(&plan->shock.setup);
        *setup = object_with(*setup, "outgoing_left", json_integer(ends[LEFT].outgoing));
        *setup = object_with(*setup, "outgoing_right", json_integer(ends[RIGHT].outgoing));
        if (*setup || fault_memory(why))
            return plan;
    }
    end(plan);
    return NULL;
}

/* Tells the tracker of the pieces that held. */
static void note_progress(const linear_plan *plan, size_t index, const json_t *shocks,
                          size_t held) {
    const shock_problem *shock = &plan->shock.setup.model.problem->shock;
    bool rectangles = shock->parameter && shock->claim != CLAIM_SINGLE;
    if (!plan->tracker || shock->claim == CLAIM_SAMPLES ||
        (!shock->parameter && shock->claim == CLAIM_SINGLE) ||
        (rectangles && held < json_array_size(shocks)))
        return;
    SCOPED(fmpq, lo, hi);
    const char *key = shock->parameter ? "parameter" : "q";
    fault ignored;
    if (held > 0 &&
        field_rational(lo, json_object_get(json_array_get(shocks, 0), key), "lo", &ignored) &&
        field_rational(hi, json_object_get(json_array_get(shocks, held - 1), key), "hi", &ignored))
        tracker_hold(plan->tracker, index, shock->parameter ? shock->parameter : "q",
                     fmpq_get_d(lo), fmpq_get_d(hi));
}

/* One try at a tile, with the balls that `balls` plans. */
static bool try_tile(json_t *records, double *shrink, const linear_plan *plan,
                     const standing_plan *balls, size_t index, fault *why) {
    json_t *shocks = json_array();
    if (!shocks)
        return fault_memory(why);
    bool ok = standing_tile(shocks, balls, index, why), exist = ok;
    size_t held = 0, count = json_array_size(shocks);
    for (; ok && held < count; held += ok) {
        json_t *record = linear_record(shrink, &plan->setup, json_array_get(shocks, held), why);
        ok = record && (json_array_append_new(records, record) == 0 || fault_memory(why));
        if (plan->tracker)
            tracker_advance(plan->tracker, index, (double)(held + ok) / (double)count);
    }
    if (exist && !(shrink && *shrink > 1))
        note_progress(plan, index, shocks, held);
    json_decref(shocks);
    return ok;
}

static bool tile(json_t *records, void *user, size_t index, fault *why) {
    const linear_plan *plan = user;
    standing_plan balls = plan->shock; /* borrows all that it points to */
    size_t before = json_array_size(records);
    for (int trial = 1;; trial++) {
        double shrink = 0;
        bool last = trial == BALL_TRIALS || balls.radius < SMALLEST_RADIUS;
        if (try_tile(records, last ? NULL : &shrink, plan, &balls, index, why))
            return true;
        if (!(shrink > 1) && (last || trial == 1 || why->kind != FAULT_REFUSED))
            return false;
        while (json_array_size(records) > before)
            json_array_remove(records, json_array_size(records) - 1);
        if (shrink > 1)
            balls.wishes.largest_radius = balls.radius /= fmin(shrink, 100);
        else /* the smaller ball did not help: bear the first */
            balls = plan->shock, trial = BALL_TRIALS - 1;
    }
}

static void follow(void *plan, tracker *t) {
    ((linear_plan *)plan)->tracker = t;
}

static void explain(fault *why, void *plan) {
    tracker_list(why, ((const linear_plan *)plan)->tracker,
                 why->kind == FAULT_CANCELLED ? ". The search had got through "
                                              : ". Part of it held, and can be claimed with ");
}

const search_method linear_search = {.name = "linear",
                                     .plan = make_plan,
                                     .end = end,
                                     .tile = tile,
                                     .explain = explain,
                                     .follow = follow};
