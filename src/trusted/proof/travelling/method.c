/* The method "travelling". */
#include "trusted/proof/method.h"

#include "trusted/proof/line/codec.h"
#include "trusted/proof/travelling/conclusion.h"
#include "trusted/proof/travelling/statement.h"

enum { FALLBACK_PRECISION = 128 };

static const bound_key BOUNDS[] = {{"contraction_max", true, "1"},
                                   {"radius_min", false, NULL},
                                   {"inequality_max", true, "1"},
                                   {"lipschitz_max", true, NULL},
                                   {0}};

typedef struct {
    segment_setup setup;
    const context *ctx;
    engine arb;
    const engine *engine;
    circle_list list;
} travelling_state;

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    travelling_state *s = state;
    slong precision = 0;
    if (!circle_setup_init(&s->setup, pr, why) || !setup_decode(&s->setup, &precision, setup, why))
        return false;
    s->ctx = ctx;
    s->arb = engine_arb(precision > 53 ? precision : FALLBACK_PRECISION);
    s->engine = precision == 53 && !ctx->arb_only && engine_fast() ? engine_fast() : &s->arb;
    circle_list_init(&s->list, &s->setup);
    return true;
}

static void end(void *state) {
    travelling_state *s = state;
    circle_list_clear(&s->list);
    segment_setup_clear(&s->setup);
}

static bool decode(void *c, const void *state, const json_t *record, fault *why) {
    return circle_decode(c, &((const travelling_state *)state)->setup, record, why);
}

static bool check(void *summary, const void *state, const void *c, fault *why) {
    const travelling_state *s = state;
    circle_summary *out = summary;
    return circle_check(&out->bounds, &s->setup, c, s->engine, s->ctx, why) &&
           circle_summarise(out, &s->setup, c, why);
}

static void discard(void *c) {
    circle_clear(c);
}

static bool absorb(void *state, const void *c, const void *summary, fault *why) {
    return circle_list_add(&((travelling_state *)state)->list, c, summary, why);
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    return circle_list_finish(out, &((travelling_state *)state)->list, slack, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    travelling_statement(out, &((const travelling_state *)state)->setup, bounds);
}

static bool locate(shock_ball *ball, const void *state, const void *c, const void *summary,
                   const fmpq_t q, const fmpq *parameter) {
    return circle_locate(ball, &((const travelling_state *)state)->setup, c, summary, q, parameter);
}

static bool sides(inequality_sides *out, const void *state, const void *c, const void *summary,
                  slong i) {
    (void)state, (void)c;
    const circle_summary *s = summary;
    *out = (inequality_sides){((double)i + 0.5) / CIRCLE_PARTS, s->bounds.sums[i % CIRCLE_PARTS], 1,
                              "The travelling inequality", "left side, Y/r + Z"};
    return i < CIRCLE_PARTS;
}

const cert_method travelling_method = {
    .name = "travelling",
    .counted = "segments",
    .state_size = sizeof(travelling_state),
    .piece_size = sizeof(circle),
    .summary_size = sizeof(circle_summary),
    .property = "stable",
    .exists = true,
    .kinds = KIND_WEIGHT_SUM,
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
