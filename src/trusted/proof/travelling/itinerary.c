#include "trusted/proof/travelling/itinerary.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH = 192, TAIL_BATCH = 16, MAX_DRIFT = 2048 };

/* These steer the work; any values would be sound. */
static const double SMALL_ENOUGH = 0.125, NEGLIGIBLE = 0x1p-15;
static const double MAX_NORM = 0x1p20, LEAST_START = 0x1p-500;

typedef struct follower {
    answer *answer;
    double *p; /* p[0] is row lo. Zeros pad it on both sides */
    slong lo, hi;
    double norm;
    bool right, left; /* it has met only rows at or beyond K, or -K */
} follower;

/* Rounding is monotone and keeps whole numbers, so floor and ceil err on the safe side. */
span span_before(slong m, slong count, double lo, double hi) {
    double blocks = (double)(m * count);
    return (span){-1 - (slong)floor(blocks * hi), 1 - (slong)ceil(blocks * lo)};
}

static slong padding(const itinerary *w) {
    return 2 * w->leg.table->reach + LANES;
}

bool itinerary_init(itinerary *w, const block_table *t, slong steps, const context *ctx,
                    fault *why) {
    *w = (itinerary){.ctx = ctx, .steps = steps};
    w->edge = t->K + TAIL_BATCH + FLINT_MIN(4 * (steps + 1) * (t->reach + 2), MAX_DRIFT);
    if (!leg_init(&w->leg, t, w->edge, why))
        return false;
    /* p widens by at most 2 reach a step. */
    w->capacity = FLINT_MIN(2 * w->edge, 2 * steps * t->reach) + 2 * t->reach + 2 * padding(w) + 1;
    w->spans = calloc((size_t)steps + 1, sizeof(span));
    w->followers = calloc(BATCH, sizeof(follower));
    w->vectors = calloc((size_t)((BATCH + 1) * w->capacity), sizeof(double));
    w->answers = calloc((size_t)(2 * w->edge + 1), sizeof(answer));
    return (w->spans && w->followers && w->vectors && w->answers) || fault_memory(why);
}

void itinerary_clear(itinerary *w) {
    leg_clear(&w->leg);
    free(w->spans);
    free(w->followers);
    free(w->vectors);
    free(w->answers);
}

#define TOTAL(v) ((((v)[0] + (v)[1]) + ((v)[2] + (v)[3])) + (((v)[4] + (v)[5]) + ((v)[6] + (v)[7])))

/* Adds the terms of p_m, on the leg that lies m + 1 steps back. */
static inline __attribute__((always_inline)) void add_terms(answer *a, const follower *f,
                                                            const leg *g) {
    lanes excess = {0}, defect = {0}, pull = {0};
    for (slong j = f->lo; j <= f->hi; j += LANES) {
        lanes size = LANES_ABS(LANES_AT(f->p + j - f->lo));
        excess += size * LANES_AT(leg_array(g, BLOCK_EXCESS) + j);
        defect += size * LANES_AT(leg_array(g, BLOCK_DEFECT) + j);
        pull += size * LANES_AT(leg_array(g, BLOCK_PULL) + j);
    }
    a->growth = a->steps > 0 && f->norm > a->growth ? f->norm : a->growth;
    a->gain += f->norm;
    a->steps++;
    a->z += TOTAL(excess);
    a->age += TOTAL(excess) * (double)a->steps;
    a->y += TOTAL(defect);
    a->pull += TOTAL(pull);
}

static void add_rest(answer *a, double norm) {
    a->z += norm;
    a->rest += norm;
    a->age += norm * (double)a->steps;
}

/* p_{m+1} = p_m A0, less its negligible ends. `next` is scratch. */
WIDE static void step_back(follower *f, const leg *g, double *next, slong pad) {
    slong reach = g->table->reach, lo = f->lo - reach, last = f->hi + reach - lo;
    const double *radius = leg_array(g, BLOCK_RADIUS) + lo;
    add_terms(f->answer, f, g);
    for (slong n = 0; n <= last; n += LANES) {
        lanes sum = {0};
        for (slong l = -reach; l <= reach; l++)
            sum += LANES_AT(f->p + n - reach - l) *
                   LANES_AT(leg_array(g, BLOCK_SLOPES + reach + l) + lo + n - l);
        LANES_AT(next + n) = sum;
    }
    slong first = 0;
    double dropped = 0;
    for (; first < last && fabs(next[first]) * radius[first] < NEGLIGIBLE; first++)
        dropped += fabs(next[first]) * radius[first];
    for (; first < last && fabs(next[last]) * radius[last] < NEGLIGIBLE; last--)
        dropped += fabs(next[last]) * radius[last];
    add_rest(f->answer, dropped);
    f->lo = lo + first;
    f->hi = lo + last;
    LANES_AT(next + last + 1) = (lanes){0};
    lanes norm = {0};
    for (slong n = 0; n <= last - first; n += LANES) {
        LANES_AT(f->p + n) = LANES_AT(next + first + n);
        norm += LANES_ABS(LANES_AT(next + first + n)) * LANES_AT(radius + first + n);
    }
    memset(f->p + last - first + 1, 0, (size_t)pad * sizeof(double));
    f->norm = TOTAL(norm);
}

static bool refuse_growth(fault *why) {
    return fault_refuse(
        why, "the proof's estimate of repeated linearised steps grows or drifts without bound");
}

/* Counts the rows of the `live` first followers `turn` further on, and fills the leg for them. */
static bool enter_leg(itinerary *w, span blocks, slong live, slong turn, fault *why) {
    const block_table *t = w->leg.table;
    slong lo = w->edge, hi = -w->edge;
    slong straddle = turns(blocks.last, t->count) - turns(blocks.first, t->count);
    if (straddle > MAX_LEG_TURNS)
        return fault_refuse(why, "the speed varies too much over a block of the parameter");
    for (follower *f = w->followers; f < w->followers + live; f++) {
        lo = FLINT_MIN(lo, f->lo + turn);
        hi = FLINT_MAX(hi, f->hi + turn);
        f->lo += turn;
        f->hi += turn;
        f->right = f->right && f->lo - straddle >= t->K;
        f->left = f->left && f->hi <= -t->K;
    }
    if (lo < -w->edge || hi > w->edge)
        return refuse_growth(why);
    leg_fill(&w->leg, blocks, lo, hi);
    return context_continue(w->ctx, why);
}

/* Starts the rows lo..hi of the block. */
static bool start_rows(itinerary *w, slong block, slong lo, slong hi, fault *why) {
    const block_table *t = w->leg.table;
    if (lo < -w->edge || hi > w->edge)
        return refuse_growth(why);
    for (slong j = lo; j <= hi; j++) {
        slong nearest = FLINT_MAX(-t->K, FLINT_MIN(j, t->K));
        double radius = block_array(t, block, BLOCK_RADIUS)[nearest] * w->leg.fall[j];
        double *p = w->vectors + (j - lo + 1) * w->capacity + padding(w);
        if (!(radius >= LEAST_START))
            return refuse_growth(why);
        memset(p, 0, (size_t)(padding(w) + 1) * sizeof(double));
        p[0] = 1 / radius;
        w->answers[w->count] = (answer){.j = j};
        w->followers[j - lo] =
            (follower){w->answers + w->count++, p, j, j, 1, j >= t->K, j <= -t->K};
    }
    return true;
}

/* Follows the rows lo..hi together. Sets beyond[0] or beyond[1] if all rows further to the left or
 * to the right are translates of one of them. */
static bool follow_rows(itinerary *w, bool beyond[2], slong block, slong lo, slong hi, fault *why) {
    slong live = hi - lo + 1, origin = 0;
    if (!start_rows(w, block, lo, hi, why))
        return false;
    for (slong m = 1; live > 0; m++) {
        span blocks = {block + w->spans[m].first, block + w->spans[m].last};
        slong turn = turns(blocks.first, w->leg.table->count), kept = 0;
        if (!enter_leg(w, blocks, live, origin - turn, why))
            return false;
        origin = turn;
        for (follower *f = w->followers; f < w->followers + live; f++) {
            step_back(f, &w->leg, w->vectors, padding(w));
            if (!(f->norm < MAX_NORM))
                return refuse_growth(why);
            if (f->norm > SMALL_ENOUGH && m < w->steps) {
                w->followers[kept++] = *f;
                continue;
            }
            add_rest(f->answer, f->norm);
            beyond[0] = beyond[0] || f->left;
            beyond[1] = beyond[1] || f->right;
        }
        live = kept;
    }
    return true;
}

bool itinerary_follow(itinerary *w, slong block, fault *why) {
    slong lo = -w->leg.table->K - TAIL_BATCH / 2, hi = -lo;
    bool beyond[2] = {false, false}, ok = true;
    w->count = 0;
    for (slong j = lo; ok && j <= hi; j += BATCH)
        ok = follow_rows(w, beyond, block, j, FLINT_MIN(j + BATCH - 1, hi), why);
    for (; ok && !beyond[0]; lo -= TAIL_BATCH)
        ok = follow_rows(w, beyond, block, lo - TAIL_BATCH, lo - 1, why);
    for (; ok && !beyond[1]; hi += TAIL_BATCH)
        ok = follow_rows(w, beyond, block, hi + 1, hi + TAIL_BATCH, why);
    return ok;
}
