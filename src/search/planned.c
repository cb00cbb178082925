#include "search/planned.h"

#include "numerics/progress.h"
#include "search/properties.h"
#include "search/system_refusal.h"
#include "trusted/cert/methods.h"
#include "trusted/cert/problems.h"
#include "trusted/lang/names.h"

#include <stdlib.h>
#include <string.h>

/* A search that is cut short fails in ways that say nothing about the problem. */
static void prefer_cancellation(const planned_search *s, fault *why) {
    if (why->kind == FAULT_REFUSED)
        context_continue(s->ctx, why);
}

static bool plan_by(planned_search *s, const search_method *method, fault *why) {
    json_t *setup = NULL;
    s->method = method;
    s->problem->method = method->name;
    s->plan = method->plan(&setup, &s->tiles, s->problem, s->ctx, why);
    if (s->plan)
        s->setup = setup;
    return s->plan != NULL;
}

/* Plans by the chosen method, or else by the one that it falls back on. */
static bool make_plan(planned_search *s, const search_method *chosen, fault *why) {
    if (plan_by(s, chosen, why))
        return true;
    const char *other =
        why->kind == FAULT_REFUSED && chosen->fallback ? chosen->fallback(s->problem) : NULL;
    if (other && plan_by(s, search_method_find(other), why))
        return true;
    prefer_cancellation(s, why);
    if (why->kind == FAULT_REFUSED && cert_method_find(s->method->name)->locate_system)
        system_refusal_explain(s->problem, s->ctx, why);
    return false;
}

/* The default method leaves no trace in the canonical text, even where a file asks for it. */
static bool asks_for_segments(const problem *pr, shock_property property) {
    const definition *d = pr->source->definitions;
    while (d && !(d->is_word && !strcmp(d->head->name, "method")))
        d = d->next;
    return d && pr->model == MODEL_SHOCK && property == PROPERTY_STABLE;
}

static problem *copy_claiming(const problem *pr, shock_property property, fault *why) {
    char *canonical =
        property == pr->property ? strdup(pr->canonical) : canonical_claiming(pr, property);
    problem *copy = canonical || fault_memory(why) ? problem_parse_canonical(canonical, why) : NULL;
    free(canonical);
    if (copy)
        copy->names_method = copy->names_method || asks_for_segments(pr, property);
    return copy;
}

bool planned_init(planned_search *s, const problem *pr, shock_property property, rewrite_mode mode,
                  const context *ctx, fault *why) {
    search_progress(ctx, "planning", 0);
    *s = (planned_search){.problem = copy_claiming(pr, property, why), .ctx = ctx};
    const search_method *chosen = s->problem ? search_method_choose(s->problem, why) : NULL;
    if (!chosen)
        return false;
    s->problem->method = chosen->name;
    unsigned rewritten = 0;
    bool ok = problem_rewrite(&rewritten, s->problem, mode, why);
    s->guarded = rewritten & REWRITE_GUARDED;
    if (!ok || !context_continue(ctx, why) || !make_plan(s, chosen, why))
        return false;
    return !(rewritten & REWRITE_CHANGED) ||
           json_object_set_new(s->setup, REWRITE_KEY, json_integer(mode)) == 0 || fault_memory(why);
}

bool planned_start(planned_search *s, size_t own, fault *why) {
    if (!(s->tracker = tracker_new(s->tiles, own, s->ctx)))
        return fault_memory(why);
    if (s->method->follow)
        s->method->follow(s->plan, s->tracker);
    search_progress(s->ctx, "searching", 0);
    return true;
}

json_t *planned_tile(const planned_search *s, size_t index, fault *why) {
    json_t *records = json_array();
    if (records ? s->method->tile(records, s->plan, index, why) : fault_memory(why))
        return records;
    json_decref(records);
    prefer_cancellation(s, why);
    return NULL;
}

void planned_clear(planned_search *s) {
    if (s->plan)
        s->method->end(s->plan);
    tracker_free(s->tracker);
    json_decref(s->setup);
    problem_free(s->problem);
}
