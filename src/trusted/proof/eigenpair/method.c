/* The method "eigenpair": a standing shock exists, and its linearised step has a growing mode. */
#include "trusted/proof/method.h"

#include "trusted/json/fields.h"
#include "trusted/proof/eigenpair/claim.h"
#include "trusted/proof/eigenpair/flow.h"

#include <string.h>

static const bound_key BOUNDS[] = {{"growth_min", false, NULL}, {0}};

typedef struct {
    standing_piece shock;
    eigen_witness pair;
} eigen_piece;

static const standing_setup *setup_of(const void *state) {
    return &((const eigen_claim *)state)->setup;
}

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    return eigen_claim_init(state, pr, setup, ctx, why);
}

static void end(void *state) {
    eigen_claim_clear(state);
}

static bool decode(void *piece, const void *state, const json_t *record, fault *why) {
    eigen_piece *p = piece;
    standing_piece_init(&p->shock);
    eigen_witness_init(&p->pair);
    const json_t *shock = NULL, *pair = NULL;
    return fields_only(record, "shock pair", why) && (shock = field_object(record, "shock", why)) &&
           (pair = field_object(record, "pair", why)) &&
           standing_piece_decode(&p->shock, setup_of(state), shock, why) &&
           eigen_witness_decode(&p->pair, &setup_of(state)->model, pair, why);
}

static bool check(void *summary, const void *state, const void *piece, fault *why) {
    const eigen_piece *p = piece;
    return eigen_check(summary, setup_of(state), &p->shock, &p->pair, why);
}

static void discard(void *piece) {
    eigen_piece *p = piece;
    standing_piece_clear(&p->shock);
    eigen_witness_clear(&p->pair);
}

static bool absorb(void *state, const void *piece, const void *summary, fault *why) {
    return eigen_claim_add(state, &((const eigen_piece *)piece)->shock, summary, why);
}

static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    return eigen_claim_finish(out, state, slack, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    eigen_statement(out, state, bounds);
}

static bool locate(system_ball *ball, const void *state, const void *piece, const void *summary,
                   const fmpq_t q, const fmpq *parameter) {
    return standing_locate(ball, setup_of(state), &((const eigen_piece *)piece)->shock,
                           &((const eigen_summary *)summary)->shock, q, parameter);
}

static void eigenvalue(decimal ends[4], const void *state) {
    memcpy(ends, ((const eigen_claim *)state)->ends, 4 * sizeof *ends);
}

static void mode(growing_mode *out, const void *state, const void *piece) {
    const eigen_piece *p = piece;
    const system_model *m = &setup_of(state)->model;
    *out = (growing_mode){
        .q = p->shock.axes[ALONG_Q].lo, .rows = system_layout(m, p->pair.J), .re = p->pair.mode};
    if (p->pair.parts == 2)
        out->im = out->re + layout_size(out->rows);
    fault ignored;
    SCOPED(arb, k);
    if (m->transverse &&
        piece_constant(k, m->problem, &p->shock, m->problem->shock.system.wave_number, &ignored))
        out->wave_number = arf_get_d(arb_midref(k), ARF_RND_NEAR);
}

const cert_method eigenpair_method = {
    .name = "eigenpair",
    .counted = "eigenpairs",
    .state_size = sizeof(eigen_claim),
    .piece_size = sizeof(eigen_piece),
    .summary_size = sizeof(eigen_summary),
    .property = "unstable",
    .exists = true,
    .kinds = KIND_SYSTEM | KIND_BACKWARD_EULER | KIND_SEMI_DISCRETE | KIND_NEGATIVE_MASS |
             KIND_WAVE_NUMBER | KIND_WEIGHT_SUM,
    .bounds = BOUNDS,
    .begin = begin,
    .end = end,
    .decode = decode,
    .check = check,
    .discard = discard,
    .absorb = absorb,
    .finish = finish,
    .statement = statement,
    .locate_system = locate,
    .eigenvalue = eigenvalue,
    .mode = mode,
};
