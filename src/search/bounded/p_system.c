/* The search for a run of the p-system: it needs only a bound on v, a radius and a precision. */
#include "trusted/proof/p_system/theorem.h"

#include "numerics/bounded/gas.h"
#include "numerics/progress.h"
#include "search/method.h"
#include "trusted/proof/bounded/arrays.h"

#include <math.h>

enum { BASE_PRECISION = 128 };

typedef struct {
    decimal v_max, radius;
    slong precision;
} gas_witness;

/* Enclosures widen by the factor 1 + sqrt(-p') dt/dx a step, and must stay narrower than a
 * disturbance that decays. Where the run fails in doubles, the checker will say why. */
static bool estimate(gas_witness *out, gas *m, const problem *pr, const context *ctx, fault *why) {
    const p_system_problem *ps = pr->bounded;
    graph *g = pr->graph;
    double ratio = float_constant(g, graph_div(g, ps->dt, ps->dx)), c = float_constant(g, ps->c);
    double top = c, bits = BASE_PRECISION;
    fault ignored;
    for (slong step = 0; step == 0 || (step <= ps->steps && gas_step(m, &ignored)); step++) {
        double least = INFINITY;
        for (slong j = 0; j < m->cells; j++)
            least = fmin(least, m->v[j]), top = fmax(top, m->v[j]);
        double h = 1e-6 * fmax(fabs(least), 1e-6);
        double fall =
            (float_formula_at(&m->p, least, 0) - float_formula_at(&m->p, least + h, 0)) / h;
        bits += 1.6 * log2(1 + ratio * sqrt(fmax(fall, 0)));
        search_progress(ctx, "planning", 0.1 * (double)step / (double)(ps->steps + 1));
        if (!context_continue(ctx, why))
            return false;
    }
    double range = top > c ? top - c : 1;
    out->v_max = decimal_of_double(top + range / 16, 6, ROUND_UP);
    out->radius = decimal_of_double(range * 1e-5, 1, ROUND_DOWN);
    out->precision = 64 * (slong)ceil(fmin(bits, MAX_RUN_PRECISION) / 64);
    return true;
}

/* Sets how many steps passed. */
static bool attempt(slong *steps, const gas_witness *x, const stencil *s, const context *ctx,
                    fault *why) {
    engine e = engine_arb(x->precision);
    assembly w;
    run_bounds bounds;
    SCOPED(fmpq, r, v_max);
    run_bounds_init(&bounds);
    bool proved = assembly_init(&w, s, &e, why) &&
                  ((rational_parse(r, x->radius.text) && rational_parse(v_max, x->v_max.text)) ||
                   fault_refuse(why, "c is undefined, or the volumes are too large")) &&
                  p_system_prove(&bounds, &w, r, v_max, ctx, why);
    *steps = bounds.steps;
    assembly_clear(&w);
    run_bounds_clear(&bounds);
    return proved;
}

/* A failure that more precision does not postpone is a real one. */
static bool find_precision(gas_witness *x, const stencil *s, const context *ctx, fault *why) {
    for (slong reached = 0, steps = 0;; reached = steps) {
        if (attempt(&steps, x, s, ctx, why))
            return true;
        if (why->kind != FAULT_REFUSED || steps <= reached)
            return false;
        if (x->precision == MAX_RUN_PRECISION) {
            fault_append(why, ", at the limit of %d bits. Try a smaller T", MAX_RUN_PRECISION);
            return false;
        }
        x->precision = FLINT_MIN(2 * x->precision, MAX_RUN_PRECISION);
    }
}

static void *plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                  fault *why) {
    gas m;
    gas_witness x;
    bool found = gas_init(&m, pr, why) && p_system_mesh(pr, why) &&
                 estimate(&x, &m, pr, ctx, why) && find_precision(&x, &m.system.stencil, ctx, why);
    gas_clear(&m);
    if (!found)
        return NULL;
    *tiles = 1;
    *setup = json_object();
    json_t *record = json_pack("{sI ss ss}", "precision", (json_int_t)x.precision, "radius",
                               x.radius.text, "v_max", x.v_max.text);
    if (!record)
        (void)fault_memory(why);
    return record;
}

static void end(void *record) {
    json_decref(record);
}

static bool tile(json_t *records, void *record, size_t index, fault *why) {
    (void)index;
    return json_array_append_new(records, json_deep_copy(record)) == 0 || fault_memory(why);
}

const search_method p_system_search = {"p_system", plan, end, tile, .explain = NULL};
