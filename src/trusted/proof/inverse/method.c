/* The method "inverse": a standing shock exists, stable or not. */
#include "trusted/proof/method.h"

#include "trusted/json/fields.h"
#include "trusted/proof/describe.h"
#include "trusted/proof/standing/family.h"

#include <math.h>

static const bound_key BOUNDS[] = {{"inequality_max", true, "1"}, {0}};

typedef struct {
    standing_setup setup;
    standing_family family;
} inverse_state;

static const standing_setup *setup_of(const void *state) {
    return &((const inverse_state *)state)->setup;
}

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    inverse_state *s = state;
    if (!standing_setup_init(&s->setup, pr, ctx, why) || !fields_only(setup, "alpha beta", why) ||
        !standing_setup_decode(&s->setup, setup, why))
        return false;
    standing_family_init(&s->family, &s->setup);
    return true;
}

static void end(void *state) {
    inverse_state *s = state;
    standing_family_clear(&s->family);
    standing_setup_clear(&s->setup);
}

static bool decode(void *p, const void *state, const json_t *record, fault *why) {
    return standing_piece_decode(p, setup_of(state), record, why);
}

static bool check(void *summary, const void *state, const void *p, fault *why) {
    return standing_check(summary, setup_of(state), p, why);
}

static void discard(void *p) {
    standing_piece_clear(p);
}

static bool absorb(void *state, const void *p, const void *summary, fault *why) {
    return standing_family_add(&((inverse_state *)state)->family, p, summary, why);
}

/* With slack the bound gives up half its margin, as it depends on the checker's own inverse. */
static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    const standing_family *family = &((inverse_state *)state)->family;
    double sum = slack ? (1 + family->worst.sum) / 2 : family->worst.sum;
    bounds_add(&out->bounds, "inequality_max",
               decimal_of_double(sum, 3 - (int)log10(1 - sum), ROUND_UP));
    return standing_family_finish(out, family, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    describe_scheme(out, setup_of(state)->model.problem);
    standing_statement(out, setup_of(state), NULL);
    if (setup_of(state)->model.transverse)
        text_format(out,
                    "\nTwo dimensions: this is a shock of the scheme in x alone. The flux in y "
                    "and the wave number play no part.");
    text_format(out,
                "\nStability: none is claimed.\nMargin: z + Y <= %s < 1 in every row of every "
                "segment.",
                describe_bound(bounds, "inequality_max").text);
}

static bool locate(system_ball *ball, const void *state, const void *p, const void *summary,
                   const fmpq_t q, const fmpq *parameter) {
    return standing_locate(ball, setup_of(state), p, summary, q, parameter);
}

const cert_method inverse_method = {
    .name = "inverse",
    .counted = "segments",
    .state_size = sizeof(inverse_state),
    .piece_size = sizeof(standing_piece),
    .summary_size = sizeof(standing_summary),
    .property = "exists",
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
};
