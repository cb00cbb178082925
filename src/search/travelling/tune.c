#include "search/travelling/tune.h"

#include "numerics/doubles.h"

enum { SAMPLE = 32, DENSE_SAMPLE = 256, MAX_ROUNDS = 48, PATIENT_ROUNDS = 16, MAX_SURVEYS = 8 };
/* Odd, so that at a speed such as 3/8 the samples followed do not all lie on one orbit. */
enum { STRIDE = 3, DENSE_STRIDE = 7 };
enum { MOST_PIECES = 512, RECORD_VALUES = 400000 };

/* Of the inequality's 1: what the rows are tuned to fill beside their rest, and what passes. */
static const double ROOM = 0.64, SAMPLE_PASSES = 0.86, CIRCLE_PASSES = 0.97;
static const double BEST_FEEDBACK = 0.29, BEARABLE_MISFIT = 0.12;
static const double USUAL_REST = 0.2, BEARABLE_REST = 0.5, MOST_REST = 0.7;
static const double STIFF_FLOOR = 2e-4;
static const double SHORTEST = 2e-8, LONGEST = 1.0 / 32, KINKED_LENGTH = 1.7e-4;
static const double MOST_COST = 3e12; /* estimated nanoseconds to check a circle */

typedef struct {
    shape *shape;
    const travel_plan *plan;
    reading reading;
    double longest;   /* no longer segments are tried */
    double least_sum; /* so far */
    int round, failures;
    bool rough; /* the profile has kinks that the pieces cannot follow, and that samples miss */
    bool *narrower;
} tuner;

/* Estimated nanoseconds for one segment, and for one block's answers. */
static double segment_cost(const tuner *t) {
    const segment_setup *setup = &t->plan->setup;
    const model *m = &setup->model;
    double rows = (double)(2 * (t->shape->circle.pieces->J + 2 * m->reach));
    double chain = (double)((m->reach + 2) * (2 * m->p + 4 + m->stages));
    double stage = (double)program_length(setup->slopes) + 3 * chain;
    return (3000 + 0.25 * (rows + 20) * stage * (double)m->stages) * (double)setup->directions;
}

static double block_cost(const tuner *t) {
    return 0.15 * t->reading.all.work + 20000;
}

static double circle_cost(const tuner *t) {
    const circle *c = &t->shape->circle;
    const piece *p = c->pieces;
    return (double)circle_blocks(c) * (double)p->mu.blocks *
           (block_cost(t) + (double)(p->q.per_block * p->mu.per_block) * segment_cost(t));
}

static double strip_length(const shape *s) {
    return fmpq_get_d(s->curve->mu_hi) - fmpq_get_d(s->curve->mu_lo);
}

/* A longer block spreads the cost of its answers, but its drift shortens the segments. An orbit's
 * span grows each step by the spread of the speeds in a block of the parameter. */
static void choose_blocks(const tuner *t) {
    shape *s = t->shape;
    const curve *w = s->curve;
    const reading *r = &t->reading;
    double ratio = block_cost(t) * r->width / (segment_cost(t) * r->drift * s->length + 1e-100);
    s->block = fmin(fmax(pow(ratio, w->mu_degree ? 1.0 / 3 : 0.5), 1), 256);
    if (w->mu_degree == 0)
        return;
    double spread = fabs(w->generators[w->mu_degree]->travel - w->generators[0]->travel);
    s->mu_block = fmin(s->aspect, 6 * strip_length(s) / (spread * (double)r->all.steps + 1e-100));
}

/* Makes the two sides of a segment widen the slopes equally, judging by very small segments. */
static bool choose_aspect(tuner *t, fault *why) {
    shape *s = t->shape;
    double width[3], length = s->length, strip = strip_length(s);
    s->length = 1e-6;
    shape_guess_radii(s);
    for (int stretched = 0; stretched < 3; stretched++) {
        if (!shape_build(s, why))
            return false;
        for (piece *p = s->circle.pieces; p < s->circle.pieces + s->circle.count; p++) {
            p->q.blocks = p->mu.blocks = 1;
            p->q.per_block = (stretched == 0 ? 10000 : 10000000) / s->circle.count;
            p->mu.per_block = stretched == 1 ? 1000 : 1000000;
        }
        if (!reading_of_sample(&t->reading, &s->circle, SAMPLE_ZONES, 0, why))
            return false;
        width[stretched] = t->reading.width;
    }
    double aspect = (width[0] - width[2]) / 1e-4 / ((width[1] - width[2]) / (strip * 1e-3));
    s->mu_block = s->aspect = aspect > 0 ? fmin(aspect, 64 * strip) : strip;
    s->length = length;
    shape_guess_radii(s);
    return true;
}

/* Halves the pieces if the fit makes much of the defect, and there is room for more. */
static bool improve_fit(tuner *t, bool *changed, fault *why) {
    shape *s = t->shape;
    curve *w = s->curve;
    const piece *p = s->circle.pieces;
    slong values = 2 * w->count * (2 * p->J + 1) * (piece_terms(p) + 5);
    const bool misfits = shape_weigh(s, &t->reading, w->misfit) > BEARABLE_MISFIT;
    const bool full = 2 * w->count > MOST_PIECES || values > RECORD_VALUES;
    t->rough = t->rough || (misfits && full);
    *changed = misfits && !full && axis_segments(&p->q) >= 8;
    if (*changed)
        return curve_fit(w, 2 * w->count, w->degree, why);
    *t->narrower = shape_weigh(s, &t->reading, w->mu_misfit) > 2 * BEARABLE_MISFIT &&
                   axis_segments(&p->mu) >= 8;
    return !*t->narrower ||
           fault_refuse(why, "the profile changes too abruptly with the parameter");
}

static bool refuse(const tuner *t, fault *why) {
    const reading *r = &t->reading;
    fault_write(why, FAULT_REFUSED,
                "the proof cannot show that the scheme contracts towards its travelling profile");
    if (t->least_sum >= 1 && isfinite(t->least_sum))
        fault_append(why,
                     ": its bound on a disturbance's growth must be below 1, but is about %s at "
                     "best, and largest in cell %ld near q = %s",
                     about(t->least_sum, 3).text, r->all.worst_row,
                     about(((double)r->worst_zone + 0.5) / (double)r->zones, 2).text);
    else if (isfinite(t->least_sum))
        fault_append(why, " on all of the circle of q, though it nearly can");
    return false;
}

/* After an enclosure that failed or was far too wide: starts again with much shorter segments. */
static bool retreat(tuner *t, bool measured, fault *why) {
    shape *s = t->shape;
    if (!measured && why->kind != FAULT_REFUSED)
        return false;
    t->longest = s->length / 2;
    s->length /= 16;
    if (++t->failures > 3 || s->length < SHORTEST)
        return measured && refuse(t, why);
    shape_guess_radii(s);
    return true;
}

/* Rows that run out of steps keep a larger rest, and leave less room. */
static double room(const tuner *t) {
    return ROOM - fmin(fmax(t->reading.all.rest, USUAL_REST), MOST_REST) + USUAL_REST;
}

/* Rows that ran out of steps with little room left get more. */
static bool lengthen_rows(const tuner *t) {
    shape *s = t->shape;
    const bool helps = t->reading.all.rest > BEARABLE_REST && s->steps < s->most_steps;
    if (helps)
        s->steps = FLINT_MIN(2 * s->steps, s->most_steps);
    return helps;
}

/* The factor for the segments' length that brings the feedback to its best. */
static double next_factor(const tuner *t) {
    const shape *s = t->shape;
    double factor = pow(BEST_FEEDBACK * room(t) / ROOM / (t->reading.all.feedback + 1e-100), 0.7);
    factor = fmin(fmax(factor, 1.0 / 8), t->round > PATIENT_ROUNDS ? 1 : 4);
    return fmin(factor, fmin(t->longest, 1 / (4 * (double)s->curve->count)) / s->length);
}

/* Rounds of sampling and rebalancing, until a sample closes near the best length. */
static bool converge(tuner *t, fault *why) {
    shape *s = t->shape;
    const zone_reading *all = &t->reading.all;
    slong count = SAMPLE;
    double last_feedback = INFINITY, last_factor = 1;
    for (; t->round < MAX_ROUNDS && s->length > SHORTEST; t->round++) {
        bool changed = false;
        if (!shape_build(s, why))
            return false;
        bool measured = reading_of_sample(&t->reading, &s->circle, count,
                                          count == SAMPLE ? STRIDE : DENSE_STRIDE, why);
        /* Such feedback from short segments comes from the tails, as with a small epsilon. */
        if (t->round == 0 && !(measured && all->feedback < 0.1)) {
            s->floor = STIFF_FLOOR;
            shape_guess_radii(s);
            continue;
        }
        if (measured && lengthen_rows(t))
            continue;
        if (measured && all->rest < MOST_REST)
            t->least_sum = fmin(t->least_sum, all->sum);
        if (!measured || !(all->feedback < 100) || all->rest > MOST_REST) {
            if (!retreat(t, measured, why))
                return false;
            continue;
        }
        double factor = next_factor(t);
        /* Feedback that shorter segments did not lower comes from a kink: only radii can help. */
        if (last_factor < 0.9 && factor < 1 && all->feedback < room(t) &&
            all->sum < SAMPLE_PASSES && all->feedback > last_feedback * (0.7 + 0.3 * last_factor))
            factor = 1;
        if (factor < 1.6 && !improve_fit(t, &changed, why))
            return false;
        if (t->rough && factor > 0.8 && (factor < 1.6 || s->length > KINKED_LENGTH / 2))
            return true;
        bool close = !changed && all->sum < 1.1 * SAMPLE_PASSES && factor < 1.15 && factor > 0.8;
        bool costly =
            circle_cost(t) > 4 * DENSE_SAMPLE * (segment_cost(t) + block_cost(t) / DENSE_STRIDE);
        if (close && all->sum < SAMPLE_PASSES && (count > SAMPLE || !costly))
            return true;
        /* A sparse sample would undo what a dense one has taught the radii. */
        count = close && costly ? DENSE_SAMPLE : count;
        if (t->round > PATIENT_ROUNDS && all->sum >= SAMPLE_PASSES)
            factor = fmin(factor, 0.85);
        last_feedback = all->feedback;
        last_factor = factor;
        choose_blocks(t);
        if (!changed)
            shape_rebalance(s, &t->reading, factor, room(t));
    }
    return refuse(t, why);
}

static bool affordable(const tuner *t, fault *why) {
    const piece *p = t->shape->circle.pieces;
    *t->narrower = axis_segments(&p->q) * axis_segments(&p->mu) > MAX_PIECE_SEGMENTS &&
                   axis_segments(&p->mu) > 2 && circle_cost(t) < MOST_COST;
    return (circle_cost(t) < MOST_COST &&
            axis_segments(&p->q) * axis_segments(&p->mu) <= MAX_PIECE_SEGMENTS) ||
           fault_refuse(why, "the proof would need about %s segments, which is too many",
                        about((double)(axis_segments(&p->q) * t->shape->circle.count) *
                                  (double)axis_segments(&p->mu),
                              2)
                            .text);
}

/* What every sample missed may not shrink with the segments, so first give the rows all the room
 * that they took. */
static void repair(tuner *t, bool first) {
    shape *s = t->shape;
    double factor = t->rough ? 1 : fmin(fmax(next_factor(t), 0.5), 0.8),
           part = first ? 1 : sqrt(factor);
    shape_rebalance(s, &t->reading, part, room(t));
    s->length *= factor / part;
}

/* A sample misses what happens between its segments, so the whole circle has the last word. */
static bool confirm(tuner *t, fault *why) {
    shape *s = t->shape;
    const zone_reading *all = &t->reading.all;
    t->least_sum = INFINITY;
    /* Few pieces hold a kink, and there the defect is in proportion to a segment's length. */
    if (t->rough) {
        s->length = fmin(s->length, KINKED_LENGTH);
        if (!shape_split_zones(s, why) || !shape_build(s, why))
            return false;
    }
    for (int surveys = 0; surveys < (t->rough ? 2 : 1) * MAX_SURVEYS; surveys++) {
        if (!affordable(t, why))
            return false;
        if (!reading_of_circle(&t->reading, &s->circle, s->zones, why)) {
            if (why->kind != FAULT_REFUSED || ++t->failures > 3)
                return false;
            s->length /= 2;
            for (slong n = 0; n < s->zones * travel_rows(t->plan); n++)
                s->radius[n] /= 2;
        } else if (all->sum < CIRCLE_PASSES) {
            return true;
        } else {
            t->least_sum = fmin(t->least_sum, all->sum);
            repair(t, surveys == 0);
        }
        if (!shape_build(s, why))
            return false;
    }
    return refuse(t, why);
}

bool tune_circle(shape *s, bool *narrower, fault *why) {
    tuner t = {.shape = s,
               .plan = s->curve->plan,
               .longest = LONGEST,
               .least_sum = INFINITY,
               .narrower = narrower};
    *narrower = false;
    bool ok = reading_init(&t.reading, t.plan, why) &&
              (s->curve->mu_degree == 0 || choose_aspect(&t, why)) && converge(&t, why) &&
              confirm(&t, why);
    reading_clear(&t.reading);
    return ok;
}
