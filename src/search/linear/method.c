/* The search for linear stability: pieces of an existence proof, each with a norm and blocks. */
#include "search/method.h"

#include "numerics/doubles.h"
#include "search/linear/blocks.h"
#include "search/linear/estimate.h"
#include "search/linear/norm.h"
#include "search/standing/plan.h"
#include "system/json.h"

#include <stdlib.h>

enum { STEPS = 20000 };

static const double TAIL_TOLERANCE = 1e-2;

typedef struct {
    standing_plan shock;
    linear_setup setup;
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

static double value_at(const standing_piece *p, int axis, double place) {
    SCOPED(fmpq, value);
    axis_value(value, p->axes + axis, place);
    return fmpq_get_d(value);
}

/* The refusal for a piece that was last tried with `w`. */
static void explain_stuck(fault *why, linear_work *w, const stuck_point *stuck) {
    const standing_piece *p = &w->piece->shock;
    const char *name = w->setup->shock->model.problem->shock.parameter;
    decimal q = about(value_at(p, ALONG_Q, stuck->point.lo[ALONG_Q]), 6);
    decimal mu = about(value_at(p, ALONG_MU, stuck->point.lo[ALONG_MU]), 6);
    w->share = 0;
    if (!estimate_enclose(w, &stuck->point, 1, why))
        return;
    double growth = estimate_growth(w);
    fault_write(why, FAULT_REFUSED, "at q = %s", q.text);
    if (name)
        fault_append(why, " and %s = %s", name, mu.text);
    if (growth > 1 + 1e-6) {
        fault_append(why, " the shock looks unstable: ");
        if (fmpq_is_zero(w->piece->norm.euler))
            fault_append(why, "a linearised step multiplies some perturbation by about %s",
                         about(growth, 6).text);
        else
            fault_append(why, "some perturbation of the linearised scheme grows");
        fault_append(why,
                     " (in floating point; not proved). To prove that, try --set "
                     "property=unstable --set q=%s",
                     q.text);
        if (name)
            fault_append(why, " --set %s=%s", name, mu.text);
        return;
    }
    static const char *const causes[] = {
        [STUCK_UNDAMPED] = "the linearised step damps too slowly for the proof, if at all",
        [STUCK_WIDE] = "the linearised step is not enclosed tightly enough for its damping",
        [STUCK_IRREGULAR] = "the linearised step changes too abruptly, as on a strong kink of g",
        [STUCK_COSTLY] = "the proof of linear stability has become too long"};
    fault_append(why, " %s", causes[stuck->cause]);
    if (growth <= 1 + 1e-6)
        fault_append(why,
                     ": it multiplies its slowest mode by about %s (in floating point; not "
                     "proved)",
                     about(growth, 7).text);
    fault_append(why, ". Try a narrower claim, or --set property=exists");
}

/* The value of "blocks" for one choice of step and tolerance. Only the `last` explains itself. */
static json_t *try_norm(linear_piece *p, const linear_setup *setup, const far_fields *f,
                        double euler, double tolerance, bool last, fault *why) {
    if (!norm_choose(p, setup, f, euler, tolerance, why))
        return NULL;
    linear_work w;
    stuck_point stuck = {0};
    json_t *blocks = NULL;
    if (linear_work_init(&w, setup, p, 1, why) && !(blocks = blocks_search(&stuck, &w, p, why)) &&
        last && why->kind == FAULT_REFUSED)
        explain_stuck(why, &w, &stuck);
    linear_work_clear(&w);
    return blocks;
}

static json_t *search_piece(linear_piece *p, const linear_setup *setup, fault *why) {
    const system_model *m = &setup->shock->model;
    far_fields f;
    if (!far_fields_find(&f, m, value_at(&p->shock, ALONG_MU, 0), setup->shock->ctx, why))
        return NULL;
    double euler = norm_choose_step(&f, setup->shock);
    json_t *blocks = try_norm(p, setup, &f, euler, TAIL_TOLERANCE, false, why);
    if (blocks || why->kind != FAULT_REFUSED)
        return blocks;
    euler = m->problem->shock.stepping == STEP_EXPLICIT ? 0 : euler / 4;
    return try_norm(p, setup, &f, euler, TAIL_TOLERANCE / 300, true, why);
}

static bool add_record(json_t *records, const linear_setup *setup, json_t *shock, fault *why) {
    linear_piece p = {.steps = STEPS};
    linear_norm_init(&p.norm);
    json_t *blocks = standing_piece_decode(&p.shock, setup->shock, shock, why)
                         ? search_piece(&p, setup, why)
                         : NULL;
    bool ok = blocks;
    if (ok) {
        json_t *record =
            norm_encode(json_pack("{s:O}", "shock", shock), &p.norm, setup->shock->model.n);
        record = object_with(object_with(record, "steps", json_integer(p.steps)), "blocks", blocks);
        ok = json_array_append_new(records, record) == 0 || fault_memory(why);
    }
    linear_piece_clear(&p);
    return ok;
}

static bool tile(json_t *records, void *user, size_t index, fault *why) {
    const linear_plan *plan = user;
    json_t *shocks = json_array();
    bool ok = shocks ? standing_tile(shocks, &plan->shock, index, why) : fault_memory(why);
    for (size_t i = 0; ok && i < json_array_size(shocks); i++)
        ok = add_record(records, &plan->setup, json_array_get(shocks, i), why);
    json_decref(shocks);
    return ok;
}

const search_method linear_search = {.name = "linear", .plan = make_plan, .end = end, .tile = tile};
