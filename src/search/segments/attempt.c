#include "search/segments/attempt.h"

#include "search/segments/kinks.h"

#include <math.h>

/* A piece that fits worse than this, against its radii, is cut unless it has few segments. */
static const double MOST_MISFIT = 0.05, FEW_SEGMENTS = 6;
/* Nanoseconds that any tile may spend before it gives up. */
static const double LEAST_BUDGET = 1e9;

bool searcher_init(searcher *s, const segment_plan *plan, const double *x, double q, fault *why) {
    *s = (searcher){.plan = plan, .kind = plan->start.kind, .kink = NAN};
    s->budget = fmax(LEAST_BUDGET, OVERRUN * plan->cost / (double)plan->tiles);
    for (int kind = 0; kind < NORM_KINDS; kind++) {
        if (!tuning_init(&s->tunings[kind], plan, why))
            return false;
        tuning_copy(&s->tunings[kind], plan, &plan->start);
        if (kind != (int)s->kind)
            tuning_restart(&s->tunings[kind], plan, (norm_kind)kind);
    }
    return tuning_init(&s->spare, plan, why) && path_init(&s->path, plan, x, q, why);
}

void searcher_clear(searcher *s) {
    for (int kind = 0; kind < NORM_KINDS; kind++)
        tuning_clear(&s->tunings[kind]);
    tuning_clear(&s->spare);
    path_clear(&s->path);
}

static spots first_spots(const piece *p, const tuning *t) {
    if (p->mu.degree > 0 && p->q.degree > 0)
        return (spots){5, {{0, 0}, {1, 1}, {0, 1}, {1, 0}, {0.5, 0.5}}};
    double segments = axis_length(&p->q) / t->length;
    bool one_block = t->kind == SEVERAL_STEPS && p->mu.degree == 0 && segments < t->block;
    int count = p->mu.degree + p->q.degree == 0 || one_block ? 1 : segments > 8 * t->block ? 5 : 3;
    return (spots){count, {{0.5, 0.5}, {0, 0}, {1, 1}, {0.25, 0.25}, {0.75, 0.75}}};
}

/* Long pieces waste work: their segments are all as short as the worst place needs. */
static double most_segments(const searcher *s) {
    return fmax(400, s->plan->cost / s->tunings[s->kind].segment_cost / 1000);
}

static bool few_enough_to_split(const piece *p, const tuning *t) {
    return fmax(axis_length(&p->q), axis_length(&p->mu) / t->aspect) <= SPLIT_SEGMENTS * t->length;
}

static bool is_refused(attempt_result result, const fault *why) {
    return result == FAILED && why->kind == FAULT_REFUSED;
}

static attempt_result judge_size(const piece *p, const searcher *s, const tuning *t,
                                 double most_misfit) {
    double along = axis_length(&p->q) / t->length;
    double across = axis_length(&p->mu) / (t->length * t->aspect);
    if (across > FEW_SEGMENTS && (path_misfit(&s->path, p, t, 1) > most_misfit || across > 400))
        return TOO_WIDE;
    double misfit = path_misfit(&s->path, p, t, 0),
           most = fmin(most_segments(s), 2e5 / (1 + across));
    if (along > FEW_SEGMENTS &&
        (misfit > most_misfit || along > most * (most_misfit < 1 ? 1.5 : 1)))
        return TOO_LONG;
    return (misfit < MOST_MISFIT / 100 || along < FEW_SEGMENTS / 2) && along < most / 2
               ? CLOSED_EASILY
               : CLOSED;
}

/* The checker's verdict, and a factor 2 to spare in the defect. */
static bool closes_with_slack(piece_bounds *bounds, const piece *p, const segment_plan *plan,
                              fault *why) {
    if (!piece_check(bounds, &plan->setup, p, plan->engine, NULL, plan->ctx, why))
        return false;
    return (bounds->error <= 0.5 && (p->steps == 1 || bounds->sum < 0.95)) ||
           fault_refuse(why, "the scheme contracts towards the shock, but by too thin a margin for "
                             "a certificate");
}

static attempt_result attempt_with(piece *p, searcher *s, tuning *t, fault *why) {
    spots at = first_spots(p, t);
    for (double longest = longest_segment(p, t, t->length);; at.count++) {
        if (!tune_piece(p, t, &s->work, &s->path, &at, longest, why))
            return t->at_kink ? AT_KINK : FAILED;
        attempt_result size = judge_size(p, s, t, MOST_MISFIT);
        if (size == TOO_LONG || size == TOO_WIDE)
            return size;
        if (p->kinks && axis_segments(&p->q) > 2 * SPLIT_SEGMENTS)
            return TOO_LONG;
        s->work += t->cost;
        piece_bounds bounds;
        if (closes_with_slack(&bounds, p, s->plan, why)) {
            if (p->steps > 1 && !p->kinks)
                p->steps = FLINT_MAX(bounds.steps, 2);
            return size;
        }
        if (why->kind != FAULT_REFUSED || at.count == MAX_SPOTS || s->work > s->budget)
            return FAILED;
        at.place[at.count][0] = ((double)bounds.worst[0] + 0.5) / (double)axis_segments(&p->q);
        at.place[at.count][1] = ((double)bounds.worst[1] + 0.5) / (double)axis_segments(&p->mu);
        if (fails_by_kink(p, at.place[at.count], s->plan, &s->work)) {
            s->kink = fmpq_get_d(p->q.lo) + at.place[at.count][0] * axis_length(&p->q);
            return AT_KINK;
        }
        longest = t->length * 0.9;
    }
}

static attempt_result attempt_kind(piece *p, searcher *s, norm_kind kind, fault *why) {
    tuning_copy(&s->spare, s->plan, &s->tunings[kind]);
    attempt_result result = attempt_with(p, s, &s->spare, why);
    if (is_closed(result)) {
        tuning_copy(&s->tunings[kind], s->plan, &s->spare);
        s->kind = kind == SPLIT_KINKS ? s->kind : kind;
    }
    return result;
}

/* For a piece that has failed as it is, or has met a strong kink. */
static attempt_result attempt_split(piece *p, searcher *s, attempt_result plain, fault *why) {
    tuning *t = &s->tunings[SPLIT_KINKS];
    t->length = fmin(t->length, s->tunings[s->kind].length);
    if (!few_enough_to_split(p, t))
        return plain == AT_KINK ? TOO_LONG : FAILED;
    fault cause;
    attempt_result result = attempt_kind(p, s, SPLIT_KINKS, &cause);
    /* The plan's cost did not count on kinks. */
    s->budget += is_closed(result) ? LEAST_BUDGET : 0;
    if (result == TOO_LONG)
        t->length = s->spare.length;
    s->kink = result == FAILED ? NAN : s->kink;
    if (result == FAILED && (plain == AT_KINK || cause.kind != FAULT_REFUSED))
        *why = cause;
    return result;
}

attempt_result attempt_piece(piece *p, searcher *s, fault *why) {
    if (!path_fit(&s->path, p, why))
        return FAILED;
    s->work += 10 * (double)piece_terms(p) * s->tunings[s->kind].segment_cost;
    attempt_result result = judge_size(p, s, &s->tunings[s->kind], 40 * MOST_MISFIT);
    if (result == TOO_LONG)
        return result;
    bool known_kink = fmpq_get_d(p->q.lo) <= s->kink && s->kink < fmpq_get_d(p->q.hi);
    result = known_kink ? AT_KINK : attempt_kind(p, s, s->kind, why);
    if (is_refused(result, why)) {
        fault later;
        result = attempt_kind(p, s, s->kind == ONE_STEP ? SEVERAL_STEPS : ONE_STEP, &later);
        if (result == FAILED && later.kind != FAULT_REFUSED)
            *why = later;
    }
    bool split = result == AT_KINK || (is_refused(result, why) && plan_may_split(s->plan));
    return split ? attempt_split(p, s, result, why) : result;
}
