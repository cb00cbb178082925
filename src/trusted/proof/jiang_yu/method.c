/* The method "jiang_yu". */
#include "trusted/proof/method.h"

#include "trusted/proof/jiang_yu/codec.h"
#include "trusted/proof/jiang_yu/conclusion.h"
#include "trusted/proof/jiang_yu/statement.h"

#include <flint/fmpz_vec.h>
#include <string.h>

static const bound_key BOUNDS[] = {
    {"delta_min", false, NULL}, {"sigma_min", false, NULL},      {"gamma1", true, NULL},
    {"gamma2", true, NULL},     {"left_max", true, "right_min"}, {"right_min", false, NULL},
    {"basin_min", false, NULL}, {"contraction_max", true, "1"},  {0}};

typedef struct {
    const context *ctx;
    model model;
    jy_setup setup;
    jy_theorem theorem; /* all zero until the setup is read */
    jy_chain chain;
} jy_state;

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    jy_state *s = state;
    s->ctx = ctx;
    jy_setup_init(&s->setup);
    return jy_model_init(&s->model, pr, why) && jy_setup_read(&s->setup, setup, why) &&
           jy_theorem_init(&s->theorem, &s->model, &s->setup, why) &&
           jy_gamma_check(&s->setup.gamma, pr, ctx, why);
}

static void end(void *state) {
    jy_state *s = state;
    jy_chain_clear(&s->chain);
    if (s->theorem.model)
        jy_theorem_clear(&s->theorem);
    jy_setup_clear(&s->setup);
    model_clear(&s->model);
}

static bool decode(void *piece, const void *state, const json_t *record, fault *why) {
    return jy_piece_read(piece, record, ((const jy_state *)state)->setup.J, why);
}

static bool check(void *summary, const void *state, const void *piece, fault *why) {
    const jy_state *s = state;
    jy_measures measures;
    if (!jy_piece_check(&measures, &s->theorem, piece, s->ctx->arb_only, why) ||
        !jy_glue_within(&s->theorem, piece, measures.norm.value, why))
        return false;
    *(jy_summary *)summary = jy_summarise(&s->theorem, &measures);
    return true;
}

static void discard(void *piece) {
    jy_piece_clear(piece);
}

/* The chain keeps a piece, so it gets a copy. */
static bool absorb(void *state, const void *checked, const void *summary, fault *why) {
    jy_state *s = state;
    const jy_piece *piece = checked;
    const slong rows = piece->right - piece->left + 1;
    jy_piece copy = *piece;
    jy_piece_allocate(&copy);
    _fmpz_vec_set(copy.mantissa, piece->mantissa, rows * (piece->degree + 1));
    memcpy(copy.exponent, piece->exponent, (size_t)rows * sizeof *copy.exponent);
    bool ok =
        jy_chain_extend(&s->chain, &s->theorem, &copy, ((const jy_summary *)summary)->norm, why);
    jy_piece_clear(&copy);
    return ok;
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    const jy_state *s = state;
    return jy_conclude(out, &s->theorem, &s->chain, slack, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    jy_statement(out, &((const jy_state *)state)->theorem, bounds);
}

static bool locate(shock_ball *ball, const void *state, const void *piece, const void *summary,
                   const fmpq_t q, const fmpq *parameter) {
    const jy_state *s = state;
    return !parameter &&
           jy_locate(ball, &s->theorem, piece, ((const jy_summary *)summary)->norm, q);
}

/* The piece's worst, shown at its first and last sample. */
static bool sides(inequality_sides *out, const void *state, const void *checked,
                  const void *summary, slong i) {
    const jy_setup *setup = &((const jy_state *)state)->setup;
    const jy_piece *piece = checked;
    const jy_summary *worst = summary;
    shock_claim claim = ((const jy_state *)state)->model.problem->shock.claim;
    const double M = (double)setup->M, q = fmpq_get_d(setup->origin) + (double)piece->first / M;
    *out = (inequality_sides){q + (double)(i * (piece->count - 1)) / M, worst->left, worst->right,
                              claim == CLAIM_SINGLE || claim == CLAIM_SAMPLES
                                  ? "Jiang and Yu's inequality (4.7)"
                                  : "Jiang and Yu's inequality (5.14)",
                              "left side"};
    return i < 2;
}

const cert_method jiang_yu_method = {
    .name = "jiang_yu",
    .counted = "samples",
    .state_size = sizeof(jy_state),
    .piece_size = sizeof(jy_piece),
    .summary_size = sizeof(jy_summary),
    .property = "stable",
    .exists = true,
    .bounds = BOUNDS,
    .near_limit = jy_near_limit,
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
