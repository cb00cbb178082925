/* The search for linear stability: pieces of an existence proof, each with a norm and blocks. */
#include "search/method.h"

#include "search/linear/far_field.h"
#include "search/linear/piece.h"
#include "search/standing/plan.h"
#include "system/json.h"
#include "trusted/json/fields.h"

#include <stdlib.h>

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

/* Appends the records for one piece of the existence proof, which has the radius of `balls` at
 * most. If its ball is too wide, it is proved again with a smaller one. */
static bool add_piece(json_t *records, const linear_plan *plan, const standing_plan *balls,
                      size_t index, json_t *shock, fault *why) {
    double shrink = 0;
    json_t *record =
        linear_record(balls->radius > SMALLEST_RADIUS ? &shrink : NULL, &plan->setup, shock, why);
    if (!(shrink > 1))
        return record && (json_array_append_new(records, record) == 0 || fault_memory(why));

    standing_piece wide;
    standing_plan smaller = *balls; /* borrows all that it points to */
    json_t *shocks = json_array();
    bool ok = standing_piece_decode(&wide, &plan->shock.setup, shock, why);
    if (ok) {
        smaller.radius = fmin(balls->radius, wide.radius[wide.J]) / fmin(shrink, 100);
        smaller.wishes.largest_radius = smaller.radius;
        ok = standing_reprove(shocks, &smaller, index, wide.axes, why);
    }
    standing_piece_clear(&wide);
    if (ok) {
        for (size_t i = 0; ok && i < json_array_size(shocks); i++)
            ok = add_piece(records, plan, &smaller, index, json_array_get(shocks, i), why);
    } else if (why->kind == FAULT_REFUSED) {
        smaller.radius = 0; /* bear the wide one */
        ok = add_piece(records, plan, &smaller, index, shock, why);
    }
    json_decref(shocks);
    return ok;
}

/* Tells the tracker that the claim holds on a stretch of pieces, where it can be claimed so. */
static void note_held(const linear_plan *plan, size_t index, const json_t *shocks, size_t count,
                      bool all) {
    const shock_problem *shock = &plan->shock.setup.model.problem->shock;
    const char *key = shock->parameter ? "parameter" : "q";
    bool stretch = shock->parameter ? all || shock->claim == CLAIM_SINGLE
                                    : shock->claim == CLAIM_PROFILE || shock->claim == CLAIM_RANGE;
    SCOPED(fmpq, lo, hi);
    fault ignored;
    if (stretch && count > 0 &&
        field_rational(lo, json_object_get(json_array_get(shocks, 0), key), "lo", &ignored) &&
        field_rational(hi, json_object_get(json_array_get(shocks, count - 1), key), "hi", &ignored))
        tracker_hold(plan->tracker, index, shock->parameter ? shock->parameter : "q",
                     fmpq_get_d(lo), fmpq_get_d(hi));
}

/* Where existence fails, the pieces before are still tried, so that the refusal can offer them. */
static bool tile(json_t *records, void *user, size_t index, fault *why) {
    const linear_plan *plan = user;
    json_t *shocks = json_array();
    if (!shocks)
        return fault_memory(why);
    fault missing = {0};
    bool exist = standing_tile(shocks, &plan->shock, index, &missing), ok = true;
    size_t held = 0, count = exist || missing.kind == FAULT_REFUSED ? json_array_size(shocks) : 0;
    for (; ok && held < count; held += ok) {
        ok = add_piece(records, plan, &plan->shock, index, json_array_get(shocks, held), why);
        if (plan->tracker)
            tracker_advance(plan->tracker, index, (double)(held + ok) / (double)count);
    }
    if (plan->tracker)
        note_held(plan, index, shocks, held, ok && exist);
    json_decref(shocks);
    if (ok && !exist)
        *why = missing;
    return ok && exist;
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
