#include "search/trapping/tile.h"

#include "search/trapping/centres.h"
#include "search/trapping/closer.h"
#include "search/trapping/encode.h"
#include "trusted/proof/line/cover.h"

enum { TILES_PER_CELL = 4, SAMPLES_PER_TILE = 8, MOST_HALVINGS = 14, SHRINK = 4 };
enum { MOST_UNFINISHED = 1 };
/* How far the shock may bulge from a segment's chord, in radii, for each share that a step gains.
 */
static const double BULGE = 0.15;
/* The boxes of a stride are dear, and have room to spare next to the shock. */
static const double STRIDE_BULGE = 7;

typedef struct {
    const trap_plan *plan;
    const trap_setup *setup;
    size_t index;
    json_t *records; /* NULL if the boxes are only tried */
    trap_closer closer;
    double from, to;
    int unfinished; /* the pieces that closed, but whose cuts were not found. Each was dear */
} worker;

size_t trap_tile_count(const trap_setup *s) {
    const shock_problem *shock = &s->model.problem->shock;
    if (shock->claim == CLAIM_SAMPLES)
        return (size_t)shock->samples / SAMPLES_PER_TILE + 1;
    SCOPED(fmpq, length);
    cover_last_q(length, &s->model);
    fmpq_sub(length, length, shock->q_lo);
    return fmpq_is_zero(length) ? 1 : (size_t)fmax(2, ceil(TILES_PER_CELL * fmpq_get_d(length)));
}

static bool close_piece(worker *w, const fmpq_t lo, const fmpq_t hi, const trap_orbit *a,
                        const trap_orbit *b, double size, fault *why) {
    trap_piece p;
    bool ok = trap_piece_init(&p, w->setup, 1, w->plan->J, why);
    if (ok) {
        fmpq_set(p.knots, lo);
        fmpq_set(p.knots + 1, hi);
        ok = trap_piece_place(&p, w->setup, why);
    }
    for (slong k = 0; ok && k < p.phases; k++)
        trap_box_span(p.boxes + k, a->states + k, b->states + k);
    ok = ok && trap_closer_widen(&w->closer, &p, size, why);
    if (ok && w->records) {
        ok = trap_closer_finish(&w->closer, &p, size, why) &&
             (json_array_append_new(w->records, trap_piece_encode(&p)) == 0 || fault_memory(why));
        w->unfinished += !ok;
    }
    trap_piece_clear(&p);
    return ok;
}

static bool settle(trap_orbit *o, worker *w, const trap_box *start, const fmpq_t q, double size,
                   fault *why) {
    return trap_orbit_init(o, w->setup, w->plan->J, why) &&
           trap_orbit_settle(o, w->setup, start, fmpq_get_d(q), size, why);
}

/* Lowers `size` until boxes close at the mass q alone. */
static bool size_at(double *size, worker *w, const fmpq_t q, const trap_orbit *o, fault *why) {
    while (!close_piece(w, q, q, o, o, *size, why))
        if (why->kind != FAULT_REFUSED || w->setup->stride || (*size /= SHRINK) < TRAP_LEAST_SIZE)
            return false;
    return true;
}

/* Covers [lo, hi], at whose ends the scheme settles on a and b. Halves what does not close. */
// NOLINTNEXTLINE(misc-no-recursion): at most MOST_HALVINGS deep
static bool fill(worker *w, const fmpq_t lo, const fmpq_t hi, const trap_orbit *a,
                 const trap_orbit *b, double size, int depth, fault *why) {
    SCOPED(fmpq, q);
    fmpq_add(q, lo, hi);
    fmpq_div_2exp(q, q, 1);
    trap_orbit middle;
    bool ok = settle(&middle, w, a->states, q, size, why), done = false;
    double allowed = (w->setup->stride ? STRIDE_BULGE : BULGE) * w->plan->margin;
    if (ok &&
        (depth == MOST_HALVINGS || trap_orbit_bulge(w->setup, a, &middle, b, size) < allowed)) {
        done = close_piece(w, lo, hi, a, b, size, why);
        ok = done || (why->kind == FAULT_REFUSED && depth < MOST_HALVINGS &&
                      w->unfinished <= MOST_UNFINISHED);
        if (ok && !done) {
            json_t *records = w->records;
            w->records = NULL;
            ok = size_at(&size, w, q, &middle, why);
            w->records = records;
        }
    }
    if (done) {
        tracker_hold(w->plan->tracker, w->index, "q", fmpq_get_d(lo), fmpq_get_d(hi));
        tracker_advance(w->plan->tracker, w->index, (fmpq_get_d(hi) - w->from) / (w->to - w->from));
    } else {
        ok = ok && fill(w, lo, q, a, &middle, size, depth + 1, why) &&
             fill(w, q, hi, &middle, b, size, depth + 1, why);
    }
    trap_orbit_clear(&middle);
    return ok;
}

static bool fill_tile(worker *w, fault *why) {
    const shock_problem *shock = &w->setup->model.problem->shock;
    SCOPED(fmpq, length, lo, hi);
    cover_last_q(length, &w->setup->model);
    fmpq_sub(length, length, shock->q_lo);
    fmpq_set_ui(lo, w->index, w->plan->tiles);
    fmpq_set_ui(hi, w->index + 1, w->plan->tiles);
    for (int end = 0; end < 2; end++) {
        fmpq *q = end ? hi : lo;
        fmpq_mul(q, q, length);
        fmpq_add(q, q, shock->q_lo);
    }
    w->from = fmpq_get_d(lo), w->to = fmpq_get_d(hi);
    trap_orbit a = {0}, b = {0};
    double size = w->plan->size;
    bool ok = settle(&a, w, &w->plan->shock, lo, size, why) &&
              (fmpq_equal(lo, hi) ? size_at(&size, w, lo, &a, why)
                                  : settle(&b, w, a.states, hi, size, why) &&
                                        fill(w, lo, hi, &a, &b, size, 0, why));
    trap_orbit_clear(&a);
    trap_orbit_clear(&b);
    return ok;
}

static bool fill_samples(worker *w, fault *why) {
    slong samples = w->setup->model.problem->shock.samples, i = (slong)w->index * SAMPLES_PER_TILE;
    SCOPED(fmpq, q);
    bool ok = true;
    for (slong end = i + SAMPLES_PER_TILE; ok && i < end && i <= samples; i++) {
        trap_orbit o;
        double size = w->plan->size;
        fmpq_set_si(q, i, (ulong)samples);
        ok = settle(&o, w, &w->plan->shock, q, size, why) && size_at(&size, w, q, &o, why);
        trap_orbit_clear(&o);
    }
    return ok;
}

static bool worker_init(worker *w, const trap_plan *plan, fault *why) {
    *w = (worker){.plan = plan, .setup = &plan->setup};
    return trap_closer_init(&w->closer, plan, why);
}

bool trap_tile_search(json_t *records, const trap_plan *plan, size_t index, fault *why) {
    worker w;
    bool ok = worker_init(&w, plan, why);
    w.records = records, w.index = index;
    ok = ok && (plan->setup.model.problem->shock.claim == CLAIM_SAMPLES ? fill_samples(&w, why)
                                                                        : fill_tile(&w, why));
    trap_closer_clear(&w.closer);
    return ok;
}

bool trap_point_closes(const trap_plan *plan, const fmpq_t q, fault *why) {
    worker w;
    trap_orbit o = {0};
    bool ok = worker_init(&w, plan, why) && settle(&o, &w, &plan->shock, q, plan->size, why) &&
              close_piece(&w, q, q, &o, &o, plan->size, why);
    trap_orbit_clear(&o);
    trap_closer_clear(&w.closer);
    return ok;
}
