/* The method "trapping". */
#include "trusted/proof/method.h"

#include "trusted/proof/trapping/codec.h"
#include "trusted/proof/trapping/conclusion.h"
#include "trusted/proof/trapping/inner.h"
#include "trusted/proof/trapping/statement.h"

enum { ARB_PRECISION = 64, SCALE_PRECISION = 256, LEAST_CELLS = 5 };

static const bound_key BOUNDS[] = {{"radius_min", false, NULL},
                                   {"outer_max", true, NULL},
                                   {"inner_max", true, NULL},
                                   {"steps_max", true, NULL},
                                   {0}};

typedef struct {
    trap_setup setup;
    const context *ctx;
    engine arb;
    const engine *engine;
    trap_conclusion conclusion;
} trap_state;

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    trap_state *s = state;
    if (!trap_setup_init(&s->setup, pr, why) || !trap_setup_decode(&s->setup, setup, why))
        return false;
    s->ctx = ctx;
    s->arb = engine_arb(ARB_PRECISION);
    s->engine = !ctx->arb_only && engine_fast() ? engine_fast() : &s->arb;
    trap_conclusion_init(&s->conclusion, &s->setup);
    return true;
}

static void end(void *state) {
    trap_state *s = state;
    trap_conclusion_clear(&s->conclusion);
    trap_setup_clear(&s->setup);
}

static bool decode(void *p, const void *state, const json_t *record, fault *why) {
    return trap_piece_decode(p, &((const trap_state *)state)->setup, record, why);
}

static bool check(void *summary, const void *state, const void *p, fault *why) {
    const trap_state *s = state;
    return trap_piece_check(summary, &s->setup, p, s->engine, s->ctx, why);
}

static void discard(void *p) {
    trap_piece_clear(p);
}

static bool absorb(void *state, const void *p, const void *summary, fault *why) {
    return trap_conclusion_add(&((trap_state *)state)->conclusion, p, summary, why);
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    return trap_conclusion_finish(out, &((trap_state *)state)->conclusion, slack, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    trapping_statement(out, &((const trap_state *)state)->setup, bounds);
}

static bool traps(const void *state, const void *p, const fmpq_t q) {
    return trap_piece_has(&((const trap_state *)state)->setup, p, q);
}

static bool inner_box(trapped_cells *out, const void *state, const void *p, const fmpq_t q,
                      double goal, fault *why) {
    const trap_state *s = state;
    trap_box box;
    SCOPED(arb, middle, jump);
    bool ok = trap_inner_box(&box, &s->setup, p, q, goal, s->engine, s->ctx, why) &&
              model_enclose_scale(middle, jump, &s->setup.model, NULL, NULL, SCALE_PRECISION, why);
    if (ok) {
        out->J = FLINT_MAX(box.J + 1, LEAST_CELLS);
        out->u = _arb_vec_init(2 * out->J + 1);
        for (slong j = -out->J; j <= out->J; j++)
            trap_box_cell(out->u + out->J + j, &box, j, middle, jump);
    }
    trap_box_clear(&box);
    return ok;
}

const cert_method trapping_method = {
    .name = "trapping",
    .counted = "boxes",
    .state_size = sizeof(trap_state),
    .piece_size = sizeof(trap_piece),
    .summary_size = sizeof(trap_summary),
    .property = "trapping",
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
    .traps = traps,
    .inner_box = inner_box,
};
