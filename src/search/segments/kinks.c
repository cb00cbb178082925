#include "search/segments/kinks.h"

#include "search/segments/probe.h"

/* A kink that takes less of the load than this is passed with shorter segments and other radii. */
static const double STRONG_LOAD = 0.75;

bool plan_may_split(const segment_plan *plan) {
    const model *m = &plan->setup.model;
    return plan->setup.splits_kinks && graph_get(m->problem->graph, m->h).uses & USES_KINK;
}

/* The load on one segment, without the drift of its block; infinite if it has none. */
static double load_at(const piece *p, bool split, const spots *at, const segment_plan *plan,
                      double *work) {
    piece view = *p;
    view.kinks = split;
    view.q.blocks = axis_segments(&p->q);
    view.mu.blocks = axis_segments(&p->mu);
    view.q.per_block = view.mu.per_block = 1;
    probe pr;
    fault ignored;
    bool ok = probe_init(&pr, plan, &view, 1, &ignored) && probe_measure(&pr, at, &ignored);
    double load = ok ? assess_several_steps(&pr).load : INFINITY;
    *work += pr.work;
    probe_clear(&pr);
    return load;
}

bool fails_by_kink(const piece *p, const double *place, const segment_plan *plan, double *work) {
    if (p->kinks || p->steps == 1 || !plan_seeks_kinks(plan))
        return false;
    spots at = {1, {{place[0], place[1]}}};
    double whole = load_at(p, false, &at, plan, work);
    if (!(whole > STRONG_LOAD && whole < INFINITY))
        return false;
    double split = load_at(p, true, &at, plan, work);
    return split < whole / 2 && whole - split > STRONG_LOAD;
}
