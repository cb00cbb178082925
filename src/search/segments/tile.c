#include "search/segments/tile.h"

#include "numerics/doubles.h"
#include "search/diagnosis/end_states.h"
#include "search/segments/attempt.h"
#include "search/segments/encode.h"
#include "search/segments/forecast.h"

#include <math.h>

/* A stretch of q is cut into at most 2^Q_DEPTH pieces, and a strip into 2^STRIP_DEPTH. A strip
 * that is refused is cut less: further if the end states pass at one of its ends. */
enum { Q_DEPTH = 28, STRIP_DEPTH = 10, REFUSED_STRIP_DEPTH = 1, STRADDLING_STRIP_DEPTH = 6 };

/* Nanoseconds that all tiles together may spend on a claim that is already lost. */
static const double LOST_BUDGET = 4e9;

typedef struct {
    segment_plan *plan;
    size_t tile;
    searcher searcher;
    double counted; /* the searcher's work when worth_going_on last looked */
    tile_outcome *outcome;
    json_t *records;
    piece piece; /* its mu is the strip being searched */
    bool too_wide;
} walker;

static void note_held(const walker *w, const char *name, const axis *a) {
    tracker_hold(w->plan->tracker, w->tile, name, fmpq_get_d(a->lo), fmpq_get_d(a->hi));
}

static double share_of(const fmpq_t x, const fmpq_t lo, const fmpq_t hi) {
    return fmpq_equal(lo, hi)
               ? 1
               : (fmpq_get_d(x) - fmpq_get_d(lo)) / (fmpq_get_d(hi) - fmpq_get_d(lo));
}

/* Tiles are equal shares of the claim, which is walked along q and then strip by strip. */
static void note_progress(const walker *w) {
    const segment_plan *plan = w->plan;
    const piece *p = &w->piece;
    double share = share_of(p->q.hi, plan->q_lo, plan->q_hi);
    if (plan_has_range(plan))
        share = (1 - share) * share_of(p->mu.lo, plan->mu_lo, plan->mu_hi) +
                share * share_of(p->mu.hi, plan->mu_lo, plan->mu_hi);
    tracker_advance(plan->tracker, w->tile, share * (double)plan->tiles - (double)w->tile);
}

/* A piece fails as a whole, and its corner may well hold: so a strip is named by both its ends. */
static void blame(fault *why, const segment_plan *plan, const piece *p) {
    if (fmpq_equal(p->mu.lo, p->mu.hi))
        piece_blame(why, &plan->setup, p, 0, 0);
    else
        fault_prepend(
            why, "near q = %s, somewhere in %s in [%s, %s]: ", about(fmpq_get_d(p->q.lo), 10).text,
            plan->setup.model.problem->shock.parameter, about(fmpq_get_d(p->mu.lo), 10).text,
            about(fmpq_get_d(p->mu.hi), 10).text);
}

static bool give_up(walker *w, const piece *p, fault *why) {
    if (why->kind == FAULT_REFUSED)
        blame(why, w->plan, p);
    if (!w->outcome->stuck) {
        w->outcome->stuck = true;
        w->outcome->q = fmpq_get_d(p->q.lo);
        w->outcome->mu = fmpq_get_d(p->mu.lo);
    }
    return false;
}

static bool keep_piece(walker *w, fault *why) {
    const piece *p = &w->piece;
    if (!plan_has_range(w->plan) && !fmpq_equal(p->q.lo, p->q.hi))
        note_held(w, "q", &p->q);
    note_progress(w);
    json_t *record = piece_encode(p, &w->plan->setup);
    return json_array_append_new(w->records, record) == 0 || fault_memory(why);
}

static bool worth_going_on(walker *w, fault *why) {
    double work = w->searcher.work;
    if (w->plan->lost) {
        long long wasted =
            atomic_fetch_add(&w->plan->wasted, (long long)fmax(work - w->counted, 0));
        w->outcome->stopped = (double)wasted > LOST_BUDGET || work > LOST_BUDGET / 4;
    }
    forecast_spend(w->plan, fmax(work - w->counted, 0));
    w->counted = work;
    return !w->outcome->stopped || fault_refuse(why, "another part of the claim fails");
}

/* Where a single shock cannot be proved, no shorter piece will help. */
static bool corner_holds(walker *w, const fmpq_t q, const fmpq_t mu, fault *why) {
    searcher s;
    piece point;
    piece_init(&point);
    fmpq_set(point.q.lo, q);
    fmpq_set(point.q.hi, q);
    fmpq_set(point.mu.lo, mu);
    fmpq_set(point.mu.hi, mu);
    fault cause;
    bool ok = searcher_init(&s, w->plan, w->searcher.path.x, w->searcher.path.q, &cause) &&
              is_closed(attempt_piece(&point, &s, &cause));
    w->searcher.work += s.work;
    if (!ok) {
        *why = cause;
        give_up(w, &point, why);
    }
    searcher_clear(&s);
    piece_clear(&point);
    return ok;
}

/* Decides whether to go on with a shorter piece after one that failed. */
static bool may_shorten(walker *w, int failures, bool shortest, fault *why) {
    const piece *p = &w->piece;
    if (why->kind != FAULT_REFUSED)
        return false;
    if (failures == 2 && !(corner_holds(w, p->q.lo, p->mu.lo, why) &&
                           (p->mu.degree == 0 || corner_holds(w, p->q.lo, p->mu.hi, why))))
        return false;
    w->too_wide = p->mu.degree > 0 && (failures > 4 || shortest);
    if (!shortest && !w->too_wide && w->searcher.work < w->searcher.budget)
        return true;
    if (p->q.degree > 0)
        fault_append(why, ", on every stretch of q that the search could afford");
    return give_up(w, p, why);
}

/* Covers [lo, hi], taken as `end` units, from unit *done on. Pieces are powers of 2 long. */
static bool walk_from(walker *w, const fmpq_t lo, const fmpq_t hi, slong *done, slong size,
                      slong end, fault *why) {
    piece *p = &w->piece;
    for (int failures = 0; *done < end;) {
        if (!worth_going_on(w, why))
            return false;
        rational_between(p->q.lo, lo, hi, *done, end);
        rational_between(p->q.hi, lo, hi, *done + size, end);
        attempt_result result = attempt_piece(p, &w->searcher, why);
        if (is_closed(result)) {
            if (!keep_piece(w, why))
                return false;
            *done += size;
            size *= result == CLOSED_EASILY && *done % (2 * size) == 0 ? 2 : 1;
            failures = 0;
            continue;
        }
        if (result != FAILED)
            (void)fault_refuse(why, "the shock, or the slopes of g, change too fast to follow");
        if (result == TOO_WIDE) {
            w->too_wide = true;
            blame(why, w->plan, p);
            return false;
        }
        failures += result == FAILED;
        if (!may_shorten(w, result == FAILED ? failures : 0, size == 1, why))
            return false;
        size /= 2;
    }
    return true;
}

/* After a refusal it looks further on a few times, only to tell the user what does hold. */
static bool walk(walker *w, const fmpq_t lo, const fmpq_t hi, fault *why) {
    slong done = 0, end = fmpq_equal(lo, hi) ? 1 : (slong)1 << Q_DEPTH;
    if (plan_has_range(w->plan) || end == 1)
        return walk_from(w, lo, hi, &done, FLINT_MAX(end / 8, 1), end, why);
    if (walk_from(w, lo, hi, &done, end, end, why))
        return true;
    fault later = *why;
    w->searcher.budget = w->searcher.work + w->searcher.budget / 4;
    for (slong size = end / 128; size < end && later.kind == FAULT_REFUSED; size *= 8) {
        done = (done / size + 2) * size;
        walk_from(w, lo, hi, &done, size, end, &later);
    }
    return false;
}

/* Covers share `index` of `count` of the claimed q. */
static bool walk_share(walker *w, slong index, slong count, fault *why) {
    const segment_plan *plan = w->plan;
    const shock_problem *shock = &plan->setup.model.problem->shock;
    SCOPED(fmpq, lo, hi);
    if (shock->claim != CLAIM_SAMPLES) {
        rational_between(lo, plan->q_lo, plan->q_hi, index, count);
        rational_between(hi, plan->q_lo, plan->q_hi, index + 1, count);
        return walk(w, lo, hi, why);
    }
    slong all = shock->samples + 1;
    for (slong i = all * index / count; i < all * (index + 1) / count; i++) {
        fmpq_set_si(lo, i, (ulong)shock->samples);
        w->searcher.work = 0;
        if (!walk(w, lo, lo, why))
            return false;
    }
    return true;
}

/* At how many of the strip's two ends the end states pass. */
static int passing_ends(walker *w, fault *why) {
    generator *g = w->searcher.path.generator;
    int count = 0;
    for (int end = 1; end >= 0; end--) {
        const fmpq *mu = end ? w->piece.mu.hi : w->piece.mu.lo;
        generator_bind(g, fmpq_get_d(mu));
        if (end_states_check(g, why))
            count++;
        else
            fault_prepend(why, "at %s = %s: ", w->plan->setup.model.problem->shock.parameter,
                          decimal_of_rational(mu).text);
    }
    return count;
}

/* Covers strip `index` of `count`, in halves if it is too wide. A refused strip is halved too, to
 * find what holds; its refusal is the first of the halves'. */
static bool walk_strip(walker *w, slong index, slong count, int depth, fault *why) {
    const segment_plan *plan = w->plan;
    rational_between(w->piece.mu.lo, plan->mu_lo, plan->mu_hi, index, count);
    rational_between(w->piece.mu.hi, plan->mu_lo, plan->mu_hi, index + 1, count);
    size_t kept = json_array_size(w->records);
    tile_outcome before = *w->outcome;
    w->too_wide = false;
    int ends = passing_ends(w, why);
    if (ends == 2 && walk_share(w, 0, 1, why)) {
        note_held(w, plan->setup.model.problem->shock.parameter, &w->piece.mu);
        return true;
    }
    if (why->kind != FAULT_REFUSED || w->outcome->stopped ||
        w->searcher.work > w->searcher.budget ||
        depth >= (w->too_wide ? STRIP_DEPTH
                  : ends == 1 ? STRADDLING_STRIP_DEPTH
                              : REFUSED_STRIP_DEPTH) ||
        fmpq_equal(plan->mu_lo, plan->mu_hi))
        return false;
    while (json_array_size(w->records) > kept)
        json_array_remove(w->records, json_array_size(w->records) - 1);
    *w->outcome = before;
    if (walk_strip(w, 2 * index, 2 * count, depth + 1, why))
        return walk_strip(w, 2 * index + 1, 2 * count, depth + 1, why);
    fault later;
    if (why->kind == FAULT_REFUSED && (ends == 1 || depth < REFUSED_STRIP_DEPTH))
        walk_strip(w, 2 * index + 1, 2 * count, depth + 1, &later);
    return false;
}

bool tile_search(json_t *records, void *state, size_t index, fault *why) {
    segment_plan *plan = state;
    walker w = {.plan = plan, .tile = index, .outcome = &plan->outcomes[index], .records = records};
    piece_init(&w.piece);
    double q = fmpq_get_d(plan->q_lo);
    if (!plan_has_range(plan))
        q += (fmpq_get_d(plan->q_hi) - q) * (double)index / (double)plan->tiles;
    bool ok = searcher_init(&w.searcher, plan, plan->anchors + index * plan_size(plan), q, why) &&
              (plan_has_range(plan) ? walk_strip(&w, (slong)index, (slong)plan->tiles, 0, why)
                                    : walk_share(&w, (slong)index, (slong)plan->tiles, why));
    if (!ok && (w.outcome->stuck || !w.outcome->stopped) && search_running(plan->ctx)) {
        w.outcome->refusal = *why;
        plan->lost = true;
    }
    searcher_clear(&w.searcher);
    piece_clear(&w.piece);
    return ok;
}
