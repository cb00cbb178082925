/* The method "segments". */
#include "trusted/proof/method.h"

#include "trusted/interval/split.h"
#include "trusted/json/fields.h"
#include "trusted/proof/line/codec.h"
#include "trusted/proof/segments/conclusion.h"
#include "trusted/proof/segments/statement.h"

enum { FALLBACK_PRECISION = 128 };

static const bound_key BOUNDS[] = {{"contraction_max", true, "1"},
                                   {"radius_min", false, NULL},
                                   {"inequality_max", true, "1"},
                                   {"lipschitz_max", true, NULL},
                                   {0}};

typedef struct {
    euler_view view; /* if the pieces are for an auxiliary Euler step */
    segment_setup setup;
    const context *ctx;
    engine arb, split;
    const engine *first, *second;
    conclusion conclusion;
} segment_state;

static bool begin_implicit(segment_state *s, const problem *pr, const json_t *setup, fault *why) {
    SCOPED(fmpq, step);
    return field_rational(step, setup, "euler_step", why) &&
           euler_view_init(&s->view, pr, step, why) &&
           segment_setup_init(&s->setup, &s->view.euler, why) &&
           (s->setup.model.frame.advance == 0 || euler_view_refuse_motion(pr, why));
}

/* The quickest that has the hinted precision, and then Arb. Any choice would be sound. */
static void choose_engines(segment_state *s, slong precision) {
    const engine *quick = s->ctx->arb_only || precision > SPLIT_PRECISION ? NULL : engine_fast();
    if (precision > 53)
        quick = engine_split(&s->split, quick) ? &s->split : NULL;
    s->arb = engine_arb(precision > SPLIT_PRECISION ? precision : FALLBACK_PRECISION);
    s->first = quick ? quick : &s->arb;
    s->second = quick ? &s->arb : NULL;
}

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    segment_state *s = state;
    slong precision = 0;
    bool direct = pr->shock.stepping == STEP_EXPLICIT && !json_object_get(setup, "euler_step");
    if (!(direct ? segment_setup_init(&s->setup, pr, why) : begin_implicit(s, pr, setup, why)) ||
        !setup_decode(&s->setup, &precision, setup, why))
        return false;
    s->ctx = ctx;
    s->setup.splits_kinks = direct;
    choose_engines(s, precision);
    conclusion_init(&s->conclusion, &s->setup);
    s->conclusion.view = direct ? NULL : &s->view;
    return true;
}

static void end(void *state) {
    segment_state *s = state;
    conclusion_clear(&s->conclusion);
    segment_setup_clear(&s->setup);
}

static bool decode(void *p, const void *state, const json_t *record, fault *why) {
    const segment_state *s = state;
    piece_init(p);
    return piece_decode(p, &s->setup, record, why);
}

static bool check(void *summary, const void *state, const void *p, fault *why) {
    const segment_state *s = state;
    piece_bounds b;
    if (piece_check(&b, &s->setup, p, s->first, s->second, s->ctx, why))
        return piece_summarise(summary, &s->setup, p, &b, why);
    if (why->kind == FAULT_REFUSED)
        piece_blame(why, &s->setup, p, b.worst[0], b.worst[1]);
    return false;
}

static void discard(void *p) {
    piece_clear(p);
}

static bool absorb(void *state, const void *p, const void *summary, fault *why) {
    return conclusion_add(&((segment_state *)state)->conclusion, p, summary, why);
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    return conclusion_finish(out, &((segment_state *)state)->conclusion, slack, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    const segment_state *s = state;
    segments_statement(out, &s->setup, s->view.given, bounds);
}

static bool locate(shock_ball *ball, const void *state, const void *p, const void *summary,
                   const fmpq_t q, const fmpq *parameter) {
    return piece_locate(ball, &((const segment_state *)state)->setup, p, summary, q, parameter);
}

/* The middle of each part of the piece, in each phase. A part without a segment has 0 on the left.
 */
static bool sides(inequality_sides *out, const void *state, const void *checked,
                  const void *summary, slong i) {
    const piece *p = checked;
    slong phases = claimed_phases(&((const segment_state *)state)->setup.model);
    slong phase = i / SUM_PARTS, part = i % SUM_PARTS;
    double lo = fmpq_get_d(p->q.lo), share = ((double)part + 0.5) / SUM_PARTS;
    double q = lo + (fmpq_get_d(p->q.hi) - lo) * share + (double)phase / (double)phases;
    *out = (inequality_sides){q, ((const piece_summary *)summary)->sums[part], 1,
                              "The segment inequality", "left side, Y/r + Z"};
    return phase < phases;
}

const cert_method segments_method = {
    .name = "segments",
    .counted = "segments",
    .state_size = sizeof(segment_state),
    .piece_size = sizeof(piece),
    .summary_size = sizeof(piece_summary),
    .property = "stable",
    .exists = true,
    .kinds = KIND_BACKWARD_EULER | KIND_SEMI_DISCRETE | KIND_WEIGHT_SUM,
    .bounds = BOUNDS,
    .begin = begin,
    .end = end,
    .decode = decode,
    .check = check,
    .discard = discard,
    .absorb = absorb,
    .finish = finish,
    .statement = statement,
    .locate = locate,
    .sides = sides,
};
