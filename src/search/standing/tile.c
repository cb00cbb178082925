/* Covers a tile with pieces, each as long as its polynomial and its ball allow. */
#include "search/standing/encode.h"
#include "search/standing/march.h"

enum { MAX_LESSONS = 24, MAX_TILE_PIECES = 2000, MAX_STRIP_HALVINGS = 5 };
/* In strides: a piece this short is spent on one hard spot, such as a kink. */
enum { SHORT_PIECE = 24 };

static const slong WHOLE = (slong)1 << 40; /* positions along a run */
static const double FIT_TOLERANCE = 0.02;  /* in radii */

/* A row of pieces along one axis. */
typedef struct {
    standing_draft *d;
    json_t *records;
    size_t tile;
    int axis;
    fmpq_t lo, hi;
    slong at, end; /* the piece in hand */
    int lessons;   /* since the last piece that was not short */
    block_report last;
} run;

static void place_piece(run *r, slong end) {
    standing_axis *a = r->d->piece.axes + r->axis;
    rational_between(a->lo, r->lo, r->hi, r->at, WHOLE);
    rational_between(a->hi, r->lo, r->hi, r->end = end, WHOLE);
}

/* The length of a short piece, in positions: a power of two. */
static slong short_length(const run *r) {
    double share = SHORT_PIECE * r->d->stride[r->axis] / (fmpq_get_d(r->hi) - fmpq_get_d(r->lo));
    return (slong)1 << FLINT_MAX(0, ilogb(fmin(share, 0.125) * (double)WHOLE));
}

/* A family that cannot be followed to the piece's end counts as a bad fit. */
static bool try_fit(bool *fits, run *r, slong end, fault *why) {
    place_piece(r, end);
    bool built = draft_fit(r->d, why) && draft_build(r->d, why);
    *fits = built && r->d->misfit <= FIT_TOLERANCE;
    if (!*fits && built)
        fault_write(why, FAULT_REFUSED,
                    "in floating point, the shocks jump or turn too sharply to be followed");
    return built || why->kind == FAULT_REFUSED;
}

/* Fits nearly the longest piece up to r->end that a polynomial can follow. */
static bool fit_longest(run *r, fault *why) {
    slong good = r->at, bad = r->end;
    bool fits = false;
    if (!try_fit(&fits, r, bad, why))
        return false;
    if (fits)
        return true;
    while (bad - good > (good - r->at) / 32 + 64) {
        if (!try_fit(&fits, r, (good + bad) / 2, why))
            return false;
        *(fits ? &good : &bad) = r->end;
    }
    return good > r->at && (fits || (try_fit(&fits, r, good, why) && fits));
}

static bool refuse_stuck(const run *r, fault *why) {
    const block_report *last = &r->last;
    const system_model *m = &r->d->plan->setup.model;
    bool kinked = false;
    for (slong a = 0; a < m->n; a++)
        kinked |= (graph_get(m->problem->graph, m->g[a]).uses & USES_KINK) != 0;
    if (!isfinite(last->bounds.sum))
        return fault_refuse(why, "g or one of its slopes is undefined on or beside the shock, as "
                                 "it is where an `if` switches or a divisor vanishes");
    if (last->bounds.left > 0.3 || last->bounds.right > 0.9)
        return fault_refuse(why,
                            "the steady equations are singular or nearly so, in floating point: "
                            "the mass may not single out one shock, as at a sonic end state or a "
                            "shock that violates Lax's condition, or its tails may decay more "
                            "slowly than alpha and beta ask");
    fault_write(why, FAULT_REFUSED, "z + Y < 1 fails in cell %ld, where it reaches %s", last->cell,
                about(last->bounds.sum, 3).text);
    if (last->Y > last->z)
        fault_append(why, m->problem->shock.J
                              ? ": the residual is too large. Try a larger J, or none"
                              : ": the residual is too large for doubles");
    else if (kinked)
        fault_append(why, ": the shock seems to sit on a kink of g whose sides differ too much. "
                          "Try masses that avoid it, or a smooth flux");
    else
        fault_append(why, ": the slopes of g vary too fast there");
    return false;
}

/* Appends the piece's record, unless the plan's owner refuses it. */
static bool offer(run *r, fault *why) {
    const standing_plan *plan = r->d->plan;
    json_t *record = standing_piece_encode(&r->d->piece, &plan->setup);
    if (record && plan->wishes.amend &&
        !plan->wishes.amend(&record, &r->d->piece, plan->wishes.user, why)) {
        json_decref(record);
        return false;
    }
    return json_array_append_new(r->records, record) == 0 || fault_memory(why);
}

static bool prove_point(run *r, fault *why) {
    if (!draft_fit(r->d, why) || !draft_sharpen(r->d, why) || !draft_tune(r->d, &r->last, why))
        return false;
    for (int lessons = 0; lessons < MAX_LESSONS; lessons++) {
        bool passed = false;
        if (!draft_build(r->d, why) || !draft_march(r->d, &passed, &r->last, why))
            return false;
        if (passed)
            return offer(r, why);
        draft_learn(r->d, &r->last);
    }
    return refuse_stuck(r, why);
}

/* After a march got stuck: stops short of the spot, or else takes it on with another ball. */
static void retreat(run *r) {
    slong brief = short_length(r);
    slong spot = r->at + (slong)((r->last.place + 1) / 2 * (double)(r->end - r->at));
    if (spot - r->at > brief) {
        r->end = r->at + (spot - r->at - brief / 4) / (brief / 4 + 1) * (brief / 4 + 1);
        return;
    }
    draft_learn(r->d, &r->last);
    r->lessons++;
    bool misfits = r->last.Y > (1 - r->last.z) / 2 && r->last.z < 1;
    r->end = r->at + FLINT_MAX(1, FLINT_MIN(2 * brief, (r->end - r->at) / (misfits ? 2 : 1)));
}

/* One piece from r->at, up to r->end at most. */
static bool prove_piece(run *r, fault *why) {
    bool tuned = false;
    for (int refusals = 0; r->lessons < MAX_LESSONS;) {
        if (!fit_longest(r, why))
            return false;
        if (!tuned && (r->lessons == 0 || r->end - r->at > 8 * short_length(r))) {
            tuned = true;
            draft_reset_bias(r->d);
            if (!draft_tune(r->d, &r->last, why))
                return false;
            if (r->d->misfit > 2 * FIT_TOLERANCE)
                continue;
        }
        bool passed = false;
        if (!draft_march(r->d, &passed, &r->last, why))
            return false;
        if (!passed) {
            retreat(r);
            continue;
        }
        if (offer(r, why))
            return true;
        if (why->kind != FAULT_REFUSED || ++refusals > 8 || r->end - r->at < 4)
            return false;
        r->end = r->at + (r->end - r->at) / 4;
    }
    return refuse_stuck(r, why);
}

static void note_progress(const run *r) {
    const standing_plan *plan = r->d->plan;
    const char *parameter = plan->setup.model.problem->shock.parameter;
    const standing_axis *a = r->d->piece.axes + r->axis;
    if (!plan->tracker || (parameter && r->axis == ALONG_Q))
        return;
    tracker_advance(plan->tracker, r->tile, (double)r->end / (double)WHOLE);
    tracker_hold(plan->tracker, r->tile, parameter ? parameter : "q", fmpq_get_d(a->lo),
                 fmpq_get_d(a->hi));
}

static bool prove_stretch(run *r, fault *why) {
    slong length = WHOLE;
    for (int pieces = 0; r->at < WHOLE; pieces++, r->at = r->end) {
        if (pieces == MAX_TILE_PIECES)
            return fault_refuse(why, "the search needs more than %d pieces", MAX_TILE_PIECES);
        r->end = FLINT_MIN(WHOLE, r->at + length);
        if (!prove_piece(r, why))
            return false;
        note_progress(r);
        if (r->end - r->at > 8 * short_length(r))
            r->lessons = 0;
        length = r->d->plan->wishes.amend ? 2 * (r->end - r->at) : WHOLE;
    }
    return true;
}

/* After a refusal, looks past the spot for stretches that the refusal can offer. */
static void explore(run *r) {
    const standing_plan *plan = r->d->plan;
    fault ignored = {.kind = FAULT_REFUSED};
    if (!plan->tracker || (plan->setup.directions == 2 && r->axis == ALONG_Q))
        return;
    for (slong skip = WHOLE / 64; ignored.kind == FAULT_REFUSED && r->at + skip < WHOLE;
         skip *= 8) {
        r->at += skip, r->lessons = 0;
        r->d->radius = plan->radius;
        if (prove_stretch(r, &ignored))
            return;
    }
}

/* Covers the draft's rectangle, along its lead axis. */
static bool prove_run(json_t *records, standing_draft *d, size_t tile, fault *why) {
    run r = {.d = d, .records = records, .tile = tile, .axis = lead_axis(&d->piece)};
    standing_axis *a = d->piece.axes + r.axis;
    fmpq_init(r.lo), fmpq_init(r.hi);
    fmpq_set(r.lo, a->lo), fmpq_set(r.hi, a->hi);
    bool ok = axis_is_point(a) ? prove_point(&r, why) : prove_stretch(&r, why);
    if (!ok && why->kind == FAULT_REFUSED) {
        const char *parameter = d->plan->setup.model.problem->shock.parameter;
        fault_prepend(why, ": ");
        if (parameter)
            fault_prepend(why, " and %s = %s", parameter,
                          about(fmpq_get_d(d->piece.axes[ALONG_MU].lo), 6).text);
        fault_prepend(why, "%s q = %s", standing_terms(&d->piece) > 1 ? "near" : "at",
                      about(fmpq_get_d(d->piece.axes[ALONG_Q].lo), 6).text);
        if (!fmpq_equal(r.lo, r.hi))
            explore(&r);
    }
    fmpq_set(a->lo, r.lo), fmpq_set(a->hi, r.hi);
    fmpq_clear(r.lo), fmpq_clear(r.hi);
    return ok;
}

/* The first sample at or after q. */
static slong sample_from(const fmpq_t q, slong samples) {
    SCOPED(fmpz, index);
    fmpz_mul_si(index, fmpq_numref(q), samples);
    fmpz_cdiv_q(index, index, fmpq_denref(q));
    return fmpz_get_si(index);
}

/* All masses of the tile, for the draft's range of the parameter. */
static bool prove_masses(json_t *records, standing_draft *d, size_t tile, fault *why) {
    slong samples = d->plan->samples;
    standing_axis *q = d->piece.axes + ALONG_Q;
    if (!samples)
        return prove_run(records, d, tile, why);
    SCOPED(fmpq, lo, hi);
    fmpq_set(lo, q->lo), fmpq_set(hi, q->hi);
    slong end = sample_from(hi, samples) + fmpq_is_one(hi);
    bool ok = true;
    for (slong i = sample_from(lo, samples); ok && i < end; i++) {
        fmpq_set_si(q->lo, i, (ulong)samples);
        fmpq_set(q->hi, q->lo);
        size_t before = json_array_size(records);
        draft_reset_bias(d);
        ok = prove_run(records, d, tile, why) &&
             (json_array_size(records) == before + 1 ||
              fault_refuse(why, "the samples need too many strips of the parameter"));
    }
    fmpq_set(q->lo, lo), fmpq_set(q->hi, hi);
    return ok;
}

/* Whether one polynomial follows the shocks across the strip, at a typical mass. */
static bool strip_fits(standing_draft *d, fault *why) {
    standing_axis *q = d->piece.axes + ALONG_Q;
    SCOPED(fmpq, lo, hi);
    fmpq_set(lo, q->lo), fmpq_set(hi, q->hi);
    rational_between(q->lo, lo, hi, 3, 7);
    rational_between(q->hi, lo, hi, 3 * WHOLE + 1, 7 * WHOLE);
    bool fits = draft_fit(d, why) && draft_build(d, why) &&
                (d->misfit < FIT_TOLERANCE / 8 || fault_refuse(why, "the strip is too wide"));
    fmpq_set(q->lo, lo), fmpq_set(q->hi, hi);
    return fits;
}

/* The pieces of a strip share their range of the parameter, so a strip that fails is halved. */
static bool prove_strip(json_t *records, standing_draft *d, size_t tile, int halvings, fault *why) {
    standing_axis *mu = d->piece.axes + ALONG_MU;
    const standing_plan *plan = d->plan;
    bool last = halvings == MAX_STRIP_HALVINGS;
    if (axis_is_point(mu) || fmpq_equal(plan->q_lo, plan->q_hi))
        return prove_masses(records, d, tile, why);
    size_t before = json_array_size(records);
    d->radius = plan->radius;
    if ((last || strip_fits(d, why)) && prove_masses(records, d, tile, why))
        return true;
    if (last || why->kind != FAULT_REFUSED)
        return false;
    while (json_array_size(records) > before)
        json_array_remove(records, json_array_size(records) - 1);
    SCOPED(fmpq, middle, hi);
    fmpq_set(hi, mu->hi);
    rational_between(middle, mu->lo, hi, 1, 2);
    fmpq_set(mu->hi, middle);
    if (!prove_strip(records, d, tile, halvings + 1, why))
        return false;
    fmpq_set(mu->lo, middle), fmpq_set(mu->hi, hi);
    return prove_strip(records, d, tile, halvings + 1, why);
}

/* A draft on the tile's rectangle, with its walker at the tile's start. */
static bool open_tile(standing_draft *d, const standing_plan *plan, size_t index, fault *why) {
    if (!draft_init(d, plan, plan->starts + index, 0, why))
        return false;
    standing_tile_range(d->piece.axes, plan, index);
    system_solver_bind(d->walker.solver, d->walker.mu = standing_start(d->piece.axes + ALONG_MU));
    return true;
}

bool standing_tile(json_t *records, const standing_plan *plan, size_t index, fault *why) {
    standing_draft d;
    bool ok = open_tile(&d, plan, index, why) && prove_strip(records, &d, index, 0, why);
    draft_clear(&d);
    return ok;
}

bool standing_reprove(json_t *records, const standing_plan *plan, size_t index,
                      const standing_axis axes[2], fault *why) {
    standing_draft d;
    bool ok = open_tile(&d, plan, index, why);
    for (int axis = 0; axis < 2; axis++) {
        fmpq_set(d.piece.axes[axis].lo, axes[axis].lo);
        fmpq_set(d.piece.axes[axis].hi, axes[axis].hi);
    }
    ok = ok && prove_run(records, &d, index, why);
    draft_clear(&d);
    return ok;
}
