#include "search/segments/tune.h"

#include "numerics/doubles.h"
#include "search/segments/kinks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ROUNDS = 28 };
static const double SHORTEST = 1e-13, LONGEST = 0.25;
static const double LEAST_LOAD = 0.38, BEST_LOAD = 0.5, MOST_LOAD = 0.68, HOPELESS_LOAD = 1.3;
static const double RUNAWAY_LOAD = 1.1, SAFE_SUM = 1.1;

bool tuning_init(tuning *t, const segment_plan *plan, fault *why) {
    *t = (tuning){.floor = 0.125, .segment_cost = 1e4};
    if (!(t->radius = calloc(plan_size(plan), sizeof(double))))
        return fault_memory(why);
    tuning_restart(t, plan, ONE_STEP);
    return true;
}

void tuning_copy(tuning *t, const segment_plan *plan, const tuning *from) {
    double *radius = t->radius;
    *t = *from;
    t->radius = memcpy(radius, from->radius, plan_size(plan) * sizeof(double));
}

void tuning_restart(tuning *t, const segment_plan *plan, norm_kind kind) {
    t->kind = kind;
    t->length = 1e-4;
    t->aspect = t->block = 1;
    t->gain = 30;
    t->response_cost = 0;
    memset(t->radius, 0, plan_size(plan) * sizeof(double));
}

void tuning_clear(tuning *t) {
    free(t->radius);
}

/* Blocks have an odd number of segments, so that one lies in the middle. */
static void cut_axis(axis *a, double segment, double block) {
    double segments = fmin(fmax(ceil(axis_length(a) / segment), 1), 1e15);
    a->per_block = (slong)fmin(block, segments) | 1;
    a->blocks = (slong)ceil(segments / (double)a->per_block);
    a->per_block = (slong)ceil(segments / (double)a->blocks);
}

static double piece_span(const piece *p, const tuning *t) {
    return fmax(axis_length(&p->q), axis_length(&p->mu) / t->aspect);
}

double longest_segment(const piece *p, const tuning *t, double tried) {
    double span = piece_span(p, t), free_segments = t->response_cost / t->segment_cost / 8;
    if (t->kind != SPLIT_KINKS && free_segments > 2 && p->q.degree > 0 && p->mu.degree == 0)
        return span / fmin(free_segments, 63);
    return span > 0 ? fmin(fmax(span, tried), LONGEST) : LONGEST;
}

static double least_radius(const segment_plan *plan, const tuning *t, site row) {
    slong n = layout_index(plan_layout(plan), row);
    return fmax(t->floor * t->length * plan->shape[n],
                30 * fmin(t->gain, 1000) * plan_noise(plan, n));
}

/* Gives the piece the tuning's grid and radii, the latter rounded up to a few bits. */
static void apply(piece *p, const tuning *t, const segment_plan *plan) {
    double block = t->kind == ONE_STEP ? INFINITY : t->kind == SPLIT_KINKS ? 1 : t->block;
    cut_axis(&p->q, t->length, block);
    cut_axis(&p->mu, t->length * t->aspect, block);
    layout rows = model_layout(&plan->setup.model, p->J);
    for (slong n = 0; n < layout_size(rows); n++) {
        site row = layout_site(rows, n);
        double radius = t->radius[layout_index(plan_layout(plan), row)];
        radius = radius > 0 ? radius : least_radius(plan, t, row);
        double unit = ldexp(1, ilogb(radius / (t->kind == ONE_STEP ? 256 * t->gain : 128)));
        p->radius[n] = ceil(radius / unit) * unit;
    }
}

/* Makes the two sides of a segment widen the slopes equally, judging by very small segments. */
static void choose_aspect(tuning *t, probe *pr, piece *p) {
    double width[3], along = axis_length(&p->q), across = axis_length(&p->mu);
    double side[2] = {fmin(t->length, along) / 16, fmin(t->length * t->aspect, across) / 16};
    for (int stretched = 0; stretched < 3; stretched++) {
        cut_axis(&p->q, side[0] * (stretched == 0 ? 1 : 1e-3), 1);
        cut_axis(&p->mu, side[1] * (stretched == 1 ? 1 : 1e-3), 1);
        width[stretched] = probe_width(pr);
    }
    double aspect = (width[0] - width[2]) / side[0] / ((width[1] - width[2]) / side[1]);
    if (aspect > 0 && isfinite(aspect))
        t->aspect = fmin(fmax(aspect, t->aspect / 16), t->aspect * 16);
}

/* Moves to segments `factor` times as long, with the radii that the samples ask for there. */
static bool rebalance(tuning *t, const probe *pr, double factor, fault *why) {
    const segment_plan *plan = pr->plan;
    const piece *p = pr->piece;
    layout rows = model_layout(&plan->setup.model, p->J);
    double *scale = calloc((size_t)layout_size(rows), sizeof(double));
    if (!scale)
        return fault_memory(why);
    double span = piece_span(p, t);
    double stretch = span > 0 ? fmin(t->length * factor, span) / fmin(t->length, span) : 1;
    t->length *= factor;
    for (slong n = 0; n < layout_size(rows); n++)
        scale[n] = least_radius(plan, t, layout_site(rows, n)) / p->radius[n];
    bool ok = (t->kind == ONE_STEP ? balance_one_step : balance_several_steps)(scale, pr, factor,
                                                                               factor * stretch);
    for (slong i = 0; i < layout_size(plan_layout(plan)); i++) {
        site row = layout_site(plan_layout(plan), i), inner = layout_nearest(rows, row);
        slong n = layout_index(rows, inner);
        double radius = ok ? fmin(p->radius[n] * scale[n], 1) : 0;
        t->radius[i] = row.j == inner.j ? radius : radius * plan_decay(plan, row.j - inner.j);
    }
    free(scale);
    return true;
}

static double check_cost(const probe *pr) {
    const piece *p = pr->piece;
    return (double)p->q.blocks * (double)p->mu.blocks *
           (pr->response_cost +
            (double)p->q.per_block * (double)p->mu.per_block * pr->segment_cost);
}

/* The factor for the segments' length that brings the load to its best. */
static double next_factor(const tuning *t, assessment now, double longest) {
    double factor = fmin(fmax(BEST_LOAD / now.load, 1.0 / 16), 4);
    if (t->steep && factor > 1)
        factor = sqrt(factor);
    if (now.load > LEAST_LOAD && now.load < MOST_LOAD)
        factor = 1;
    return fmin(factor, longest / t->length);
}

static void explain_shortfall(fault *why, double least_sum, slong steps) {
    fault_write(why, FAULT_REFUSED,
                "the proof cannot show that the scheme contracts towards the shock");
    if (least_sum < 1)
        fault_append(why, " with room to spare, in %ld step%s", steps, steps == 1 ? "" : "s");
    else if (isfinite(least_sum))
        fault_append(why, ": its bound on a disturbance's growth must be below 1, but is about %s",
                     about(least_sum, 3).text);
}

/* Past some length wider radii widen the slopes so much that they run away, and shorter segments
 * then no longer help. So keep the last choice that all but closed, and return to it: at first to
 * try half the way again, and then to stay. */
static bool retreat(tuning *t, tuning *safe, double *longest, int *count, const segment_plan *plan,
                    assessment now) {
    if (t->kind == SEVERAL_STEPS && now.load < MOST_LOAD && now.sum < SAFE_SUM)
        tuning_copy(safe, plan, t);
    if (safe->kind != SEVERAL_STEPS || now.load < RUNAWAY_LOAD || *count == 2)
        return false;
    *longest = ++*count == 1 ? fmin(*longest, sqrt(safe->length * fmax(t->length, safe->length)))
                             : safe->length;
    tuning_copy(t, plan, safe);
    t->steep = true;
    return true;
}

/* Rounds of measuring and rebalancing. A length that has failed is not tried again. */
static bool converge(piece *p, tuning *t, tuning *safe, probe *pr, const spots *at, double longest,
                     fault *why) {
    int retreats = 0;
    int hopeless = 0, stalled = 0, stuck = 0, blocked = 0;
    double last_load = INFINITY, last_factor = 1, least_sum = INFINITY;
    (void)fault_refuse(why, "the proof needs steps in q that are too short for doubles");
    for (int round = 0; round < MAX_ROUNDS && t->length > SHORTEST && hopeless < 3; round++) {
        apply(p, t, pr->plan);
        bool measured = context_continue(pr->plan->ctx, why) && probe_measure(pr, at, why);
        if (!measured && why->kind != FAULT_REFUSED)
            return false;
        assessment now = {.load = INFINITY};
        if (measured) {
            now = t->kind == ONE_STEP ? assess_one_step(pr) : assess_several_steps(pr);
            least_sum = fmin(least_sum, now.sum);
            explain_shortfall(why, least_sum, p->steps);
            /* Rows that were still contracting when their steps ran out get more. */
            if (now.rest > 0.45 && now.rest < 1 && t->steps < MAX_STEPS) {
                t->steps = FLINT_MIN(3 * t->steps, MAX_STEPS);
                return false;
            }
        }
        if (retreat(t, safe, &longest, &retreats, pr->plan, now))
            continue;
        if (!(now.load < 100) || now.rest > 0.6) {
            hopeless++;
            longest = t->length / 2;
            t->length = ldexp(t->length, -5 * hopeless);
            memset(t->radius, 0, plan_size(pr->plan) * sizeof(double));
            continue;
        }
        t->gain = fmin(now.gain, 1e7);
        double factor = next_factor(t, now, longest);
        bool closes = now.sum < (t->kind == ONE_STEP ? 1 : 0.93);
        if (closes && factor < 1.15) {
            t->segment_cost = pr->segment_cost;
            t->response_cost = pr->response_cost;
            t->cost = check_cost(pr);
            t->block = now.block;
            return true;
        }
        /* A load that shorter segments did not lower comes from a kink: only radii can help. */
        bool kink = last_factor < 1 && now.load > last_load * (0.7 + 0.3 * last_factor);
        if (kink && now.load < 1)
            factor = 1;
        stuck = kink && now.load > HOPELESS_LOAD ? stuck + 1 : 0;
        blocked = kink && now.load > 1 ? blocked + 1 : 0;
        t->at_kink = blocked == 2 && t->kind == SEVERAL_STEPS && plan_seeks_kinks(pr->plan);
        if (stuck == 5 || t->at_kink)
            break;
        stalled = factor == 1 ? stalled + 1 : 0;
        if (stalled > 2 || (factor >= 1 && round > MAX_ROUNDS / 2 && !closes))
            factor = 0.6;
        if (factor < 1 && round > 1)
            longest = t->length * fmax(factor, 0.7);
        if (!rebalance(t, pr, factor, why))
            return false;
        last_load = now.load;
        last_factor = factor == 1 ? last_factor : factor;
        if (round < 3)
            t->block = now.block;
    }
    return false;
}

static bool tune_window(piece *p, tuning *t, double *work, const path *fitted, const spots *at,
                        double longest, fault *why) {
    const segment_plan *plan = fitted->plan;
    p->steps = t->kind == ONE_STEP ? 1 : t->steps;
    p->kinks = t->kind == SPLIT_KINKS;
    if (!piece_allocate(p, &plan->setup.model, why))
        return false;
    path_store(p, fitted, 0);
    apply(p, t, plan);
    probe pr;
    tuning safe = {0};
    bool ok = probe_init(&pr, plan, p, at->count, why) && tuning_init(&safe, plan, why);
    if (ok && p->mu.degree > 0 && p->q.degree > 0)
        choose_aspect(t, &pr, p);
    ok = ok && converge(p, t, &safe, &pr, at, longest, why);
    *work += 2 * pr.work;
    probe_clear(&pr);
    tuning_clear(&safe);
    return ok;
}

bool tune_piece(piece *p, tuning *t, double *work, const path *fitted, const spots *at,
                double longest, fault *why) {
    t->length = fmin(t->length, longest);
    t->at_kink = false;
    slong needed = path_window(fitted, p, t);
    do {
        p->J = needed;
        while (!tune_window(p, t, work, fitted, at, longest, why))
            if (t->kind == ONE_STEP || t->steps == p->steps)
                return false;
        needed = path_window(fitted, p, t);
    } while (needed > p->J + 1 + p->J / 12);
    path_store(p, fitted, 0.03 / t->gain);
    return true;
}
