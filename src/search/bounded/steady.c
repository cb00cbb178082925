#include "search/bounded/steady.h"

#include "numerics/progress.h"
#include "trusted/base/decimal.h"
#include "trusted/proof/bounded/finite.h"

#include <stdlib.h>

enum { TILE_VALUES = 2048 };

/* The radius 10^-digits is tried, and half of it stored: any correct arithmetic confirms that. */
static const struct {
    slong precision;
    int digits;
} TRIALS[] = {{128, 2}, {128, 3},  {128, 4},  {128, 5},  {128, 6},  {128, 7}, {128, 8},
              {128, 9}, {128, 11}, {128, 14}, {128, 20}, {256, 40}, {512, 80}};

static bool set_precision(steady_plan *plan, slong precision, fault *why) {
    assembly_clear(&plan->enclosure);
    plan->e = engine_arb(precision);
    return assembly_init(&plan->enclosure, &plan->system.stencil, &plan->e, why);
}

static bool find_centre(steady_plan *plan, slong precision, const context *ctx, fault *why) {
    const double *values = plan->system.state;
    if (!set_precision(plan, precision, why))
        return false;
    plan->e.set_doubles(&plan->e, plan->enclosure.state, values, values,
                        (size_t)plan->system.stencil.n);
    return finite_centre(&plan->enclosure, ctx, why);
}

static json_t *find_radius(steady_plan *plan, const context *ctx, fault *why) {
    SCOPED(fmpq, r);
    char word[16] = "";
    bool proved = false, centred = false;
    why->kind = FAULT_REFUSED;
    for (size_t i = 0; i < sizeof TRIALS / sizeof *TRIALS && !proved && why->kind == FAULT_REFUSED;
         i++) {
        search_progress(ctx, "planning", 0.5 + 0.03 * (double)i);
        if (i == 0 || TRIALS[i].precision != TRIALS[i - 1].precision)
            centred = find_centre(plan, TRIALS[i].precision, ctx, why);
        snprintf(word, sizeof word, "1e-%d", TRIALS[i].digits);
        proved = centred && rational_parse(r, word) && finite_prove(&plan->enclosure, r, ctx, why);
        snprintf(word, sizeof word, "5e-%d", TRIALS[i].digits + 1);
    }
    if (!proved) {
        fault_prepend(why, "a solution was found in floating point, but not enclosed: ");
        return NULL;
    }
    json_t *setup =
        json_pack("{sI ss}", "precision", (json_int_t)plan->e.precision, "radius", word);
    if (!setup)
        (void)fault_memory(why);
    return setup;
}

steady_plan *steady_plan_new(json_t **setup, size_t *tiles, stencil_maker *make,
                             steady_solver *solve, steady_extension *extend, const problem *pr,
                             const context *ctx, fault *why) {
    steady_plan *plan = calloc(1, sizeof *plan);
    /* A system that is too large to enclose is refused before it is solved. */
    bool ready = (plan || fault_memory(why)) && float_system_init(&plan->system, make, pr, why) &&
                 set_precision(plan, TRIALS[0].precision, why);
    if (ready) {
        plan->system.ctx = ctx;
        search_progress(ctx, "planning", 0.05);
    }
    if (ready && solve(&plan->system, ctx, why) && (*setup = find_radius(plan, ctx, why))) {
        *tiles = (size_t)(plan->system.stencil.n + TILE_VALUES - 1) / TILE_VALUES;
        if (!extend || extend(*setup, plan, why)) {
            assembly_clear(&plan->enclosure);
            return plan;
        }
        json_decref(*setup);
        *setup = NULL;
    }
    steady_plan_free(plan);
    return NULL;
}

void steady_plan_free(void *plan) {
    steady_plan *p = plan;
    if (!p)
        return;
    assembly_clear(&p->enclosure);
    float_system_clear(&p->system);
    free(p);
}

bool steady_tile(json_t *records, void *plan, size_t index, fault *why) {
    const float_system *system = &((const steady_plan *)plan)->system;
    slong first = (slong)index * TILE_VALUES;
    json_t *values = json_array();
    bool ok = true;
    for (slong i = first; i < FLINT_MIN(first + TILE_VALUES, system->stencil.n); i++)
        ok = json_array_append_new(values, json_real(system->state[i])) == 0 && ok;
    json_t *record = json_pack("{sI so}", "first", (json_int_t)first, "values", values);
    return (json_array_append_new(records, record) == 0 && ok) || fault_memory(why);
}
