/* The segment method as a cert_method. */
#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"
#include "trusted/proof/line/cover.h"
#include "trusted/proof/segments/codec.h"
#include "trusted/proof/segments/stated.h"
#include "trusted/proof/segments/statement.h"
#include "trusted/scheme/hypotheses.h"

#include <math.h>
#include <stdlib.h>

enum { FALLBACK_PRECISION = 128 };

typedef struct {
    segment_setup setup;
    const context *ctx;
    engine arb;
    const engine *first, *second;
    cover cover;
    stated_bounds worst;
    double sum;
    json_int_t cells;
} audit;

static void end(void *state) {
    audit *a = state;
    if (!a)
        return;
    if (a->cover.model)
        cover_clear(&a->cover);
    segment_setup_clear(&a->setup);
    free(a);
}

static void *begin(const problem *pr, const json_t *setup, const context *ctx, fault *why) {
    audit *a = calloc(1, sizeof *a);
    slong precision = 0;
    if (!(a ? segment_setup_init(&a->setup, pr, why) : fault_memory(why)) ||
        !setup_decode(&a->setup, &precision, setup, why)) {
        end(a);
        return NULL;
    }
    a->ctx = ctx;
    a->arb = engine_arb(precision > 53 ? precision : FALLBACK_PRECISION);
    bool fast = precision == 53 && !ctx->arb_only && engine_fast();
    a->first = fast ? engine_fast() : &a->arb;
    a->second = fast ? &a->arb : NULL;
    a->worst = (stated_bounds){.basin = INFINITY, .u_lo = INFINITY, .u_hi = -INFINITY};
    cover_init(&a->cover, &a->setup.model);
    return a;
}

static json_t *sides_of(const audit *a, const piece *p, const piece_bounds *b) {
    json_t *sides = json_array();
    slong phases =
        a->setup.model.problem->shock.claim == CLAIM_PROFILE ? a->setup.model.frame.phases : 1;
    for (slong k = 0; k < phases; k++)
        for (slong part = 0; part < SUM_PARTS; part++) {
            double lo = fmpq_get_d(p->q.lo), share = ((double)part + 0.5) / SUM_PARTS;
            double q = lo + (fmpq_get_d(p->q.hi) - lo) * share + (double)k / (double)phases;
            if (b->sums[part] > 0)
                json_array_append_new(sides, json_pack("[f,f,f]", q, b->sums[part], 1.0));
        }
    return sides;
}

static json_t *check(const void *state, const json_t *record, fault *why) {
    const audit *a = state;
    piece p;
    piece_init(&p);
    piece_bounds b;
    stated_bounds f;
    json_t *summary = NULL;
    if (piece_decode(&p, &a->setup, record, why)) {
        if (!piece_check(&b, &a->setup, &p, a->first, a->second, a->ctx, why)) {
            if (why->kind == FAULT_REFUSED)
                piece_blame(why, &a->setup, &p, b.worst[0], b.worst[1]);
        } else if (piece_measure(&f, &a->setup, &p, &b, why)) {
            summary = json_pack("{s:[f,f],s:f,s:f,s:f,s:f,s:f,s:f,s:[f,f],s:o}", "seam", b.seam[0],
                                b.seam[1], "error", b.error, "gain", b.gain, "sum", b.sum, "rate",
                                f.rate, "basin", f.basin, "lipschitz", f.lipschitz, "states",
                                f.u_lo, f.u_hi, "sides", sides_of(a, &p, &b));
            if (!summary)
                (void)fault_memory(why);
        }
    }
    piece_clear(&p);
    return summary;
}

static bool read_summary(piece_bounds *b, stated_bounds *f, const json_t *summary, fault *why) {
    return json_unpack((json_t *)summary, "{s:[F,F],s:F,s:F,s:F,s:F,s:F,s:F,s:[F,F]}", "seam",
                       &b->seam[0], &b->seam[1], "error", &b->error, "gain", &b->gain, "sum",
                       &b->sum, "rate", &f->rate, "basin", &f->basin, "lipschitz", &f->lipschitz,
                       "states", &f->u_lo, &f->u_hi) == 0 ||
           fault_set(why, FAULT_SYSTEM, "a piece's summary is damaged");
}

static bool absorb(void *state, const json_t *record, const json_t *summary, fault *why) {
    audit *a = state;
    piece p;
    piece_init(&p);
    piece_bounds b;
    stated_bounds f;
    bool ok = piece_decode(&p, &a->setup, record, why) && read_summary(&b, &f, summary, why) &&
              piece_cover(&a->cover, &a->setup, &p, b.seam, why);
    if (ok) {
        a->worst = (stated_bounds){.rate = fmax(a->worst.rate, f.rate),
                                   .basin = fmin(a->worst.basin, f.basin),
                                   .lipschitz = fmax(a->worst.lipschitz, f.lipschitz),
                                   .u_lo = fmin(a->worst.u_lo, f.u_lo),
                                   .u_hi = fmax(a->worst.u_hi, f.u_hi)};
        a->sum = fmax(a->sum, b.sum);
        a->cells += axis_segments(&p.q) * axis_segments(&p.mu);
    }
    piece_clear(&p);
    return ok;
}

/* An upper bound of a number below 1, with enough digits to stay below 1. */
static decimal below_one(double value, double slack) {
    int digits = 5 - (int)log10(fmax(1 - value, 1e-20));
    return decimal_of_double(value + slack * (1 - value), digits, ROUND_UP);
}

static bool states_have_no_other_sonic_point(const audit *a, fault *why) {
    arf_t lo, hi;
    arf_init(lo);
    arf_init(hi);
    arf_set_d(lo, a->worst.u_lo);
    arf_set_d(hi, a->worst.u_hi);
    bool ok = hypotheses_check_sonic(a->setup.model.problem, lo, hi, why);
    arf_clear(lo);
    arf_clear(hi);
    return ok;
}

static json_t *finish(void *state, bool with_slack, fault *why) {
    const audit *a = state;
    if (!cover_finish(&a->cover, why) || !states_have_no_other_sonic_point(a, why))
        return NULL;
    shock_claim claim = a->setup.model.problem->shock.claim;
    bool continuous = claim == CLAIM_PROFILE || claim == CLAIM_RANGE;
    double slack = with_slack ? 0.02 : 0;
    decimal lipschitz = decimal_of_double(a->worst.lipschitz * (1 + slack), 3, ROUND_UP);
    json_t *result = json_pack("{s:s,s:I,s:{s:s,s:s,s:s,s:s*}}", "claim",
                               claim == CLAIM_PROFILE ? "profile"
                               : continuous           ? "partial-profile"
                                                      : "shocks",
                               "pieces", a->cells, "bounds", "contraction_max",
                               below_one(a->worst.rate, slack).text, "radius_min",
                               decimal_of_double(a->worst.basin * (1 - slack), 3, ROUND_DOWN).text,
                               "inequality_max", below_one(a->sum, slack).text, "lipschitz_max",
                               continuous ? lipschitz.text : NULL);
    if (!result)
        (void)fault_memory(why);
    return result;
}

static void statement(text *out, const void *state, const json_t *bounds) {
    segments_statement(out, &((const audit *)state)->setup, bounds);
}

static bool axis_holds(const axis *a, const fmpq_t value) {
    return fmpq_cmp(a->lo, value) <= 0 && fmpq_cmp(value, a->hi) <= 0;
}

static bool locate(shock_ball *ball, const void *state, const json_t *record, const json_t *summary,
                   const fmpq_t q, const fmpq *parameter) {
    const audit *a = state;
    const model *m = &a->setup.model;
    piece p;
    piece_init(&p);
    piece_bounds b;
    stated_bounds f;
    fault ignored;
    fmpq_t base;
    fmpq_init(base);
    bool found = false;
    bool usable = piece_decode(&p, &a->setup, record, &ignored) &&
                  read_summary(&b, &f, summary, &ignored) &&
                  (a->setup.directions == 1 || (parameter && axis_holds(&p.mu, parameter)));
    slong phases = m->problem->shock.claim == CLAIM_PROFILE ? m->frame.phases : 1;
    for (slong phase = 0; usable && !found && phase < phases; phase++) {
        fmpq_set_si(base, phase, (ulong)phases);
        fmpq_sub(base, q, base);
        if ((found = axis_holds(&p.q, base))) {
            piece_ball(ball, &a->setup, &p, base, a->setup.directions == 2 ? parameter : p.mu.lo);
            ball->phase = phase;
            ball->error = b.error;
            ball->gain = b.gain;
        }
    }
    fmpq_clear(base);
    piece_clear(&p);
    return found;
}

static const bound_key bounds[] = {{"contraction_max", true, "1"},
                                   {"radius_min", false, NULL},
                                   {"inequality_max", true, "1"},
                                   {"lipschitz_max", true, NULL},
                                   {0}};

const cert_method segments_method = {.name = "segments",
                                     .bounds = bounds,
                                     .begin = begin,
                                     .end = end,
                                     .check = check,
                                     .absorb = absorb,
                                     .finish = finish,
                                     .statement = statement,
                                     .locate = locate};
