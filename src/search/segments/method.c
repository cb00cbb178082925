/* The search by segments as a search_method, and what it adds to a refusal. */
#include "search/method.h"

#include "numerics/progress.h"
#include "search/diagnosis/diagnosis.h"
#include "search/segments/encode.h"
#include "search/segments/tile.h"
#include "trusted/base/decimal.h"

#include <math.h>
#include <stdlib.h>

static void end(void *plan) {
    if (plan)
        plan_clear(plan);
    free(plan);
}

static void *make_plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                       fault *why) {
    segment_plan *plan = calloc(1, sizeof *plan);
    if (plan ? plan_init(plan, pr, ctx, why) : fault_memory(why)) {
        *tiles = plan->tiles;
        *setup = setup_encode(&plan->setup, plan->engine == &plan->arb ? plan->arb.precision : 53);
        if (*setup || fault_memory(why))
            return plan;
    }
    end(plan);
    return NULL;
}

static bool tile(json_t *records, void *plan, size_t index, fault *why) {
    return tile_search(records, plan, index, why);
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
    fault ignored;
    generator *g = generator_new(&plan->setup.model, plan->J, plan->ctx, &ignored);
    if (g && first->stuck) {
        search_progress(plan->ctx, "looking for the cause of a failure", 0.5);
        generator_bind(g, first->mu);
        diagnosis_append(why, g, first->q, plan->alpha, plan->beta);
    }
    generator_free(g);
}

/* Lists the stretches that closed, rounded inwards, as the user would claim them. */
static void list_held(fault *why, const segment_plan *plan, const char *opening) {
    enum { MOST_LISTED = 6 };
    double held[MOST_LISTED + 1][2];
    int count = 0;
    for (const tile_outcome *out = plan->outcomes; out < plan->outcomes + plan->tiles; out++)
        for (int n = 0; n < out->spans && count <= MOST_LISTED; n++) {
            if (count == 0 || held[count - 1][1] != out->held[n][0])
                held[count++][0] = out->held[n][0];
            held[count - 1][1] = out->held[n][1];
        }
    const char *name = plan_has_range(plan) ? plan->setup.model.problem->shock.parameter : "q";
    int listed = 0;
    for (int n = 0; n < count && n < MOST_LISTED; n++)
        if (held[n][1] - held[n][0] > 1e-3 * fabs(held[n][1]))
            fault_append(
                why, "%s`%s in [%s, %s]`", listed++ ? ", " : opening, name,
                decimal_of_double(held[n][0] - 1e-15 * fabs(held[n][0]), 4, ROUND_UP).text,
                decimal_of_double(held[n][1] + 1e-15 * fabs(held[n][1]), 4, ROUND_DOWN).text);
}

static void explain(fault *why, void *plan) {
    if (why->kind == FAULT_CANCELLED) {
        const tile_outcome *failed = first_refusal(plan);
        list_held(why, plan, ". The search had got through ");
        if (failed)
            fault_append(why, ". It had already failed %.1000s", failed->refusal.message);
        return;
    }
    diagnose(why, plan);
    list_held(why, plan, ". Part of it held, and can be claimed with ");
}

const search_method segments_search = {"segments", make_plan, end, tile, explain};
