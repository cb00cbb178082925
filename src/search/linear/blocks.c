#include "search/linear/blocks.h"

#include "search/linear/estimate.h"
#include "search/linear/norm.h"
#include "system/json.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_PARTS = 5,
    MOST_KINKS = 2,
    DEEPEST = 40,
    TUNINGS = 3,
    FEW_ROWS = 300,
    WIDE_WINDOW = 12,
    MOST_ITEMS = 20000
};

/* Limits on z: what is accepted, what is aimed at, and what a single point may use. */
static const double ACCEPTED = 0.98, AIM = 0.9, FLOOR = 0.7;
/* What the tails' boxes and the ball should add to z, and the most that a choosy search bears. */
static const double TAILS_AIM = 0.01, BALL_AIM = 0.06, BEARABLE = 0.2;
/* Of the room above a point's z, this much goes to the true change of the step over a block. */
static const double BLOCK_SHARE = 0.6;
static const double SHORTEST = 0x1p-16, MOST_CUTS = 4e6, MOST_CUTS_IN_BLOCK = 2e4;

static const patch WHOLE = {{-1, -1}, {1, 1}};

typedef struct {
    linear_work *w;
    stuck_point *stuck;
    fault *why;
    bool ranged[2];
    json_t *items;
    double cuts; /* spent so far */
} search;

static bool give_up(search *s, stuck_cause cause, patch point, double excess) {
    *s->stuck = (stuck_point){cause, point, excess};
    return fault_refuse(s->why, "stuck");
}

static bool guess(double *z, search *s, const patch *parts, int count) {
    if (!estimate_enclose(s->w, parts, count, s->why))
        return false;
    *z = estimate_z(s->w);
    return true;
}

static bool enclose_candidate(search *s, patch point) {
    double share = s->w->share;
    s->w->share = 0;
    bool ok = estimate_enclose(s->w, &point, 1, s->why);
    s->w->share = share;
    return ok;
}

/* Builds the response at one point. */
static bool settle(search *s, patch point) {
    contraction found = {0, 1};
    if (!enclose_candidate(s, point))
        return false;
    for (slong j = -s->w->step.map.rows.half; j <= s->w->step.map.rows.half; j++)
        if (!(estimate_width(s->w, j) < INFINITY))
            return give_up(s, STUCK_TAILS, point, 1e3);
    bool damped = contraction_add(&found, &s->w->response, &s->w->step.map, s->why);
    if (!damped && s->why->kind != FAULT_REFUSED)
        return false;
    for (size_t i = 0; damped && i < s->w->response.count; i++)
        damped = s->w->response.rows[i].rest < FLOOR;
    return damped || give_up(s, STUCK_UNDAMPED, point, 0);
}

/* The two ends of a block along an axis, and its middle; or its corners if the axis is -1. */
static int samples_of(patch *points, patch where, int axis) {
    int count = 0;
    for (int s = -1; s <= 1; s++)
        for (int t = -1; t <= 1; t++)
            if (axis == ALONG_Q ? s == 0 : axis == ALONG_MU ? t == 0 : (s == 0) == (t == 0))
                points[count++] = patch_point(where, t, s);
    return count;
}

/* The z at a block's middle, and what the step's change along each axis adds to it. */
typedef struct {
    double floor, change[2];
} survey;

static double total(const survey *v) {
    return v->floor + (v->change[0] + v->change[1]) / BLOCK_SHARE;
}

static bool take_survey(survey *out, search *s, patch where) {
    patch points[5] = {patch_point(where, 0, 0)};
    *out = (survey){0};
    bool ok = guess(&out->floor, s, points, 1);
    for (int d = 0; ok && d < 2; d++)
        if (s->ranged[d] && (ok = guess(out->change + d, s, points, samples_of(points, where, d))))
            out->change[d] = fmin(fmax(out->change[d] - out->floor, 0), 1e3);
    return ok;
}

static bool has_kink(const linear_work *w, slong j) {
    for (slong k = 0; k < w->setup->slopes.switches; k++)
        if (linear_step_undecided(&w->step, k, j))
            return true;
    return false;
}

/* Lists the interfaces with an undecided switch where the last hull is widest. */
static void choose_kinks(linear_block *b, const linear_work *w) {
    double widest = 0;
    for (b->split_count = 0; b->split_count < MOST_KINKS; b->split_count++) {
        double best = widest / 8;
        bool found = false;
        for (slong j = 1 - w->step.K; j < w->step.K; j++)
            if ((b->split_count == 0 || j != b->splits[0]) && estimate_width(w, j) > best &&
                has_kink(w, j))
                best = estimate_width(w, j), b->splits[b->split_count] = j, found = true;
        if (!found)
            return;
        widest = best;
    }
}

/* With `hold`, pushes the undecided switches at the block's kinks to one side; else frees them. */
static void pin(linear_work *w, const linear_block *b, bool hold) {
    for (slong i = 0; i < b->split_count; i++)
        for (slong k = 0; k < w->setup->slopes.switches; k++)
            linear_step_push(&w->step, k, b->splits[i],
                             hold && linear_step_undecided(&w->step, k, b->splits[i]));
}

/* Refuses if the tails' boxes or the ball add too much to z at a point, its kinks aside. */
static bool boxes_fit(search *s, patch point) {
    linear_block b = {0};
    double z = 0;
    if (!estimate_enclose(s->w, &point, 1, s->why))
        return false;
    choose_kinks(&b, s->w);
    pin(s->w, &b, true);
    bool ok = enclose_candidate(s, point);
    double tails = estimate_excess(s->w), bare = estimate_z(s->w);
    ok = ok && guess(&z, s, &point, 1);
    pin(s->w, &b, false);
    if (ok && tails > BEARABLE / 2)
        return give_up(s, STUCK_TAILS, point, fmin(tails / TAILS_AIM, 1e4));
    return ok && (z - bare <= BEARABLE ||
                  give_up(s, STUCK_BALL, point, fmin((z - bare) / BALL_AIM, 1e3)));
}

/* Surveys a block, and splits its kinks if that helps. They are then left pinned. */
static bool survey_block(survey *out, search *s, linear_block *b) {
    patch points[5];
    if (!take_survey(out, s, b->where))
        return false;
    if (total(out) <= AIM)
        return true;
    int axis = s->ranged[ALONG_MU] ? -1 : ALONG_Q;
    if (!estimate_enclose(s->w, points, samples_of(points, b->where, axis), s->why))
        return false;
    choose_kinks(b, s->w);
    pin(s->w, b, true);
    survey pinned = *out;
    if (b->split_count > 0 && !take_survey(&pinned, s, b->where))
        return false;
    if (total(&pinned) < 0.85 * total(out)) {
        *out = pinned;
    } else {
        pin(s->w, b, false);
        b->split_count = 0;
    }
    return true;
}

/* Enough cuts along each axis for the enclosures' own excess to fit. */
static bool choose_cuts(linear_block *b, search *s, const survey *v) {
    double room = fmax(AIM - v->floor - v->change[0] - v->change[1], 0.05) /
                  (s->ranged[0] && s->ranged[1] ? 2 : 1);
    for (int d = 0; d < 2; d++) {
        b->cuts[d] = 1;
        for (bool done = !s->ranged[d]; !done;) {
            patch line = patch_point(b->where, 0, 0);
            line.lo[d] = b->where.lo[d], line.hi[d] = b->where.hi[d];
            line = patch_part(line, d, b->cuts[d] / 2, b->cuts[d]);
            double z = 0;
            if (!guess(&z, s, &line, 1))
                return false;
            double ratio = fmin((z - v->floor - v->change[d] / (double)b->cuts[d]) / room, 8);
            b->cuts[d] = (slong)fmin(ceil((double)b->cuts[d] * fmax(ratio, 0.3)), MAX_CUTS);
            done = ratio < 2 || b->cuts[d] == MAX_CUTS;
        }
    }
    return true;
}

/* *z is infinite if the checker would refuse the block. */
static bool try_block(double *z, search *s, const linear_block *b) {
    contraction found = {0, 1};
    *z = INFINITY;
    if ((double)(b->cuts[0] * b->cuts[1]) > MOST_CUTS_IN_BLOCK)
        return true;
    s->cuts += (double)(b->cuts[0] * b->cuts[1]);
    if (s->cuts > MOST_CUTS)
        return give_up(s, STUCK_COSTLY, patch_point(b->where, 0, 0), 0);
    if (!linear_block_add(&found, s->w, b, s->why))
        return s->why->kind == FAULT_REFUSED;
    *z = found.z;
    return true;
}

static bool append(search *s, json_t *item) {
    return json_array_append_new(s->items, item) == 0 || fault_memory(s->why);
}

static bool append_block(search *s, const linear_block *b) {
    slong list[2 + MAX_SPLITS] = {b->cuts[0], b->cuts[1]};
    for (slong i = 0; i < b->split_count; i++)
        list[2 + i] = b->splits[i];
    return append(s, field_of_integers(list, (size_t)(2 + b->split_count)));
}

/* Tries the patch as one block. Otherwise *v guides its division. */
static bool attempt(bool *passed, survey *v, search *s, patch where) {
    linear_block b = {.where = where};
    patch middle = patch_point(where, 0, 0);
    double z = INFINITY;
    bool ok = survey_block(v, s, &b);
    if (ok && v->floor > FLOOR) /* the response may be that of a block far away */
        ok = settle(s, middle) && take_survey(v, s, where) &&
             (v->floor <= AIM || (boxes_fit(s, middle) && give_up(s, STUCK_UNDAMPED, middle, 0)));
    bool fits = ok && total(v) <= AIM + 0.03;
    ok = ok && (!fits || choose_cuts(&b, s, v));
    pin(s->w, &b, false);
    if (!ok || !fits)
        return ok;
    ok = try_block(&z, s, &b);
    if (ok && z > ACCEPTED && z < INFINITY && b.split_count == 0) {
        /* A kink that the samples missed, or that only the boxes reach. */
        choose_kinks(&b, s->w);
        if (b.split_count > 0 && z > 1.5 && abs((int)b.splits[0]) < s->w->step.K / 2 + 1)
            ok = try_block(&z, s, &b);
    }
    if (ok && z <= ACCEPTED)
        return *passed = append_block(s, &b);
    return ok && (z < 2 || settle(s, middle));
}

static bool cover(search *s, patch where, int depth) {
    bool passed = false;
    survey v;
    if (!attempt(&passed, &v, s, where) || passed)
        return passed;
    double length[2];
    for (int d = 0; d < 2; d++)
        length[d] = s->ranged[d] ? where.hi[d] - where.lo[d] : 0;
    int axis = total(&v) > AIM + 0.03 && v.change[0] != v.change[1] ? v.change[1] > v.change[0]
                                                                    : length[1] > length[0];
    patch middle = patch_point(where, 0, 0);
    if (length[axis] < SHORTEST || depth == DEEPEST)
        return boxes_fit(s, middle) && give_up(s, STUCK_IRREGULAR, middle, 0);
    if (json_array_size(s->items) > MOST_ITEMS)
        return give_up(s, STUCK_COSTLY, middle, 0);
    double needed = ceil((total(&v) - v.floor) / (AIM - v.floor));
    int count = needed > 2 && needed <= MOST_PARTS ? (int)needed : 2;
    bool ok = append(s, json_pack("[s,i]", axis == ALONG_Q ? "q" : "parameter", count));
    for (int i = 0; ok && i < count; i++)
        ok = cover(s, patch_part(where, axis, i, count), depth + 1);
    return ok;
}

/* Gives wider radii to the fields that feel a change of the shock most, as Perron's vector would.
 */
static bool balance(search *s, linear_piece *p) {
    slong n = s->w->step.map.rows.components;
    patch middle = patch_point(WHOLE, 0, 0), near = middle;
    for (int d = 0; d < 2; d++)
        near.hi[d] += s->ranged[d] * 0x1p-12;
    double excess[2][MAX_COMPONENTS], worst = 0;
    if (!estimate_enclose(s->w, &near, 1, s->why))
        return false;
    estimate_fields(excess, s->w);
    for (slong i = 0; i < 2 * n; i++)
        worst = fmax(worst, excess[i / n][i % n]);
    for (slong i = 0; worst > 0 && worst < INFINITY && i < 2 * n; i++)
        norm_rescale(p->norm.sides + i / n, i % n,
                     fmax(pow(excess[i / n][i % n] / worst, 0.8), 0.3));
    s->w->bound[0] = NAN;
    return settle(s, middle);
}

/* On a wide window, a mode that hardly decays would keep every row busy for all its steps. */
static bool worth_trying(search *s) {
    patch middle = patch_point(WHOLE, 0, 0);
    if (s->w->step.K < WIDE_WINDOW)
        return true;
    return enclose_candidate(s, middle) &&
           (!(estimate_growth(s->w, 12) > 1 - 1.4 / (double)s->w->piece->steps) ||
            give_up(s, STUCK_UNDAMPED, middle, 0));
}

static bool cover_point(search *s) {
    linear_block b = {.where = WHOLE, .cuts = {1, 1}};
    double z = 0;
    return try_block(&z, s, &b) &&
           (z <= ACCEPTED ? append_block(s, &b) : settle(s, WHOLE) && cover(s, WHOLE, 0));
}

static bool cover_range(search *s, linear_piece *p, bool choosy) {
    survey v;
    bool ok = settle(s, patch_point(WHOLE, 0, 0)) && take_survey(&v, s, WHOLE);
    /* Each of these costs as much as a block. A claim most often reaches too far at its ends. */
    if (ok && total(&v) > 3 * AIM)
        ok = settle(s, patch_point(WHOLE, 0.999, 0.999)) &&
             settle(s, patch_point(WHOLE, -0.999, -0.999)) && settle(s, patch_point(WHOLE, 0, 0));
    for (int i = 0; ok && i < TUNINGS && (total(&v) > 2 * AIM || s->w->response.count < FEW_ROWS);
         i++)
        ok = balance(s, p) && take_survey(&v, s, WHOLE);
    return ok && (!choosy || boxes_fit(s, patch_point(WHOLE, 0, 0))) && cover(s, WHOLE, 0);
}

json_t *blocks_search(stuck_point *stuck, linear_work *w, linear_piece *p, bool choosy,
                      fault *why) {
    const standing_axis *axes = p->shock.axes;
    search s = {w, stuck, why, {axes[0].degree > 0, axes[1].degree > 0}, json_array(), 0};
    if (worth_trying(&s) &&
        (s.ranged[0] || s.ranged[1] ? cover_range(&s, p, choosy) : cover_point(&s)))
        return s.items;
    json_decref(s.items);
    return NULL;
}
