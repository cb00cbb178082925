/* The search for a travelling profile as a search_method. */
#include "search/method.h"

#include "numerics/doubles.h"
#include "search/segments/encode.h"
#include "search/travelling/choice.h"
#include "search/travelling/tune.h"
#include "system/json.h"
#include "system/strings.h"

#include <stdlib.h>

enum { STRIPS = 8, MAX_HALVINGS = 6 };

/* Of the weights that damp the tails best; tried in turn. */
static const double WEIGHT_POWERS[] = {0.85, 0.45};

static json_t *circle_encode(const circle *c, const segment_setup *setup) {
    json_t *pieces = json_array();
    for (slong k = 0; k < c->count; k++)
        pieces = array_with(pieces, piece_encode(c->pieces + k, setup));
    return json_pack("{so}", "pieces", pieces);
}

static json_t *close_circle(curve *w, bool *narrower, fault *why) {
    shape s;
    json_t *record = shape_init(&s, w, why) && tune_circle(&s, narrower, why)
                         ? allocated(circle_encode(&s.circle, &w->plan->setup), why)
                         : NULL;
    shape_clear(&s);
    return record;
}

/* Without a range the one circle is part of the plan, so that it may try other weights. */
static bool plan_circle(travel_plan *plan, fault *why) {
    SCOPED(fmpq, zero);
    curve w;
    bool narrower = false, going = curve_init(&w, plan, zero, zero, why);
    for (size_t n = 0; going && n < sizeof WEIGHT_POWERS / sizeof *WEIGHT_POWERS; n++) {
        search_progress(&plan->ctx, "searching", 0.1 + 0.45 * (double)n);
        if (travel_plan_weights(plan, WEIGHT_POWERS[n], why))
            plan->record = close_circle(&w, &narrower, why);
        going = !plan->record && why->kind == FAULT_REFUSED;
    }
    curve_clear(&w);
    if (!plan->record)
        travel_plan_advise(why, plan, 0);
    return plan->record != NULL;
}

static void end(void *plan) {
    if (plan)
        travel_plan_clear(plan);
    free(plan);
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    travel_plan *plan = calloc(1, sizeof *plan);
    if ((plan || fault_memory(why)) && travel_plan_init(plan, pr, ctx, why) &&
        (pr->shock.parameter ? travel_plan_weights(plan, WEIGHT_POWERS[0], why)
                             : plan_circle(plan, why))) {
        if (pr->shock.parameter && !fmpq_equal(pr->shock.parameter_lo, pr->shock.parameter_hi))
            plan->tiles = STRIPS;
        *tiles = plan->tiles;
        if ((*setup = allocated(setup_encode(&plan->setup, 53), why)))
            return plan;
    }
    end(plan);
    return NULL;
}

typedef struct {
    json_t *records;
    travel_plan *plan;
    size_t tile;
} strip_search;

/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_HALVINGS deep */
static bool cover_strip(const strip_search *s, const fmpq_t lo, const fmpq_t hi, int halvings,
                        fault *why) {
    const char *name = s->plan->setup.model.problem->shock.parameter;
    curve w;
    bool narrower = false;
    json_t *record = curve_init(&w, s->plan, lo, hi, why) ? close_circle(&w, &narrower, why) : NULL;
    curve_clear(&w);
    if (record) {
        tracker_hold(s->plan->tracker, s->tile, name, fmpq_get_d(lo), fmpq_get_d(hi));
        return json_array_append_new(s->records, record) == 0 || fault_memory(why);
    }
    if (why->kind != FAULT_REFUSED)
        return false;
    SCOPED(fmpq, middle);
    rational_between(middle, lo, hi, 1, 2);
    if (narrower && halvings < MAX_HALVINGS)
        return cover_strip(s, lo, middle, halvings + 1, why) &&
               cover_strip(s, middle, hi, halvings + 1, why);
    fault_prepend(why, "for %s in [%s, %s]: ", name, about(fmpq_get_d(lo), 6).text,
                  about(fmpq_get_d(hi), 6).text);
    travel_plan_advise(why, s->plan, fmpq_get_d(middle));
    return false;
}

static bool tile(json_t *records, void *state, size_t index, fault *why) {
    travel_plan *plan = state;
    const shock_problem *shock = &plan->setup.model.problem->shock;
    if (plan->record)
        return json_array_append(records, plan->record) == 0 || fault_memory(why);
    SCOPED(fmpq, lo, hi);
    slong tiles = (slong)plan->tiles;
    rational_between(lo, shock->parameter_lo, shock->parameter_hi, (slong)index, tiles);
    rational_between(hi, shock->parameter_lo, shock->parameter_hi, (slong)index + 1, tiles);
    return cover_strip(&(strip_search){records, plan, index}, lo, hi, 0, why);
}

static void follow(void *plan, tracker *t) {
    ((travel_plan *)plan)->tracker = t;
}

static void explain(fault *why, void *plan) {
    tracker_list(why, ((const travel_plan *)plan)->tracker,
                 why->kind == FAULT_CANCELLED ? ". The search had got through "
                                              : ". Part of it held, and can be claimed with ");
}

static const char *fallback(const problem *pr) {
    return phases_can_take_over(pr) ? "segments" : NULL;
}

const search_method travelling_search = {.name = "travelling",
                                         .plan = make_plan,
                                         .end = end,
                                         .tile = tile,
                                         .explain = explain,
                                         .follow = follow,
                                         .fallback = fallback};
