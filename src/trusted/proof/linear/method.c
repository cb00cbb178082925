/* The method "linear": a standing shock exists, and its linearised scheme damps perturbations. */
#include "trusted/proof/method.h"

#include "trusted/json/fields.h"
#include "trusted/proof/linear/statement.h"
#include "trusted/proof/linear/theorem.h"

#include <math.h>

static const bound_key BOUNDS[] = {{"contraction_max", true, "1"}, {0}};

typedef struct {
    standing_setup shock;
    linear_setup setup;
    standing_family family;
    double rate;
} linear_state;

static const linear_setup *setup_of(const void *state) {
    return &((const linear_state *)state)->setup;
}

static bool begin(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why) {
    linear_state *s = state;
    slong outgoing[2], n = pr->shock.system.n;
    if (!standing_setup_init(&s->shock, pr, ctx, why) ||
        !fields_only(setup, "alpha beta outgoing_left outgoing_right", why) ||
        !standing_setup_decode(&s->shock, setup, why) ||
        !field_integer(outgoing + LEFT, setup, "outgoing_left", 0, n, why) ||
        !field_integer(outgoing + RIGHT, setup, "outgoing_right", 0, n, why))
        return false;
    standing_family_init(&s->family, &s->shock);
    return linear_setup_init(&s->setup, &s->shock, outgoing, why);
}

static void end(void *state) {
    linear_state *s = state;
    standing_family_clear(&s->family);
    linear_setup_clear(&s->setup);
    standing_setup_clear(&s->shock);
}

static bool decode(void *p, const void *state, const json_t *record, fault *why) {
    return linear_piece_decode(p, setup_of(state), record, why);
}

static bool check(void *summary, const void *state, const void *p, fault *why) {
    return linear_check(summary, setup_of(state), p, why);
}

static void discard(void *p) {
    linear_piece_clear(p);
}

static bool absorb(void *state, const void *p, const void *summary, fault *why) {
    linear_state *s = state;
    const linear_summary *found = summary;
    s->rate = fmax(s->rate, found->rate);
    return standing_family_add(&s->family, &((const linear_piece *)p)->shock, &found->shock, why);
}

/* With slack the bound gives up half its margin, as it depends on the checker's own T0. */
static bool finish(proof_result *out, void *state, bool slack, fault *why) {
    const linear_state *s = state;
    double rate = slack ? (1 + s->rate) / 2 : s->rate;
    bounds_add(&out->bounds, "contraction_max",
               decimal_of_double(rate, 3 - (int)log10(1 - s->rate), ROUND_UP));
    return standing_family_finish(out, &s->family, why);
}

static void statement(text *out, const void *state, const bound_list *bounds) {
    linear_statement(out, setup_of(state)->shock, bounds);
}

static bool locate(system_ball *ball, const void *state, const void *p, const void *summary,
                   const fmpq_t q, const fmpq *parameter) {
    return standing_locate(ball, setup_of(state)->shock, &((const linear_piece *)p)->shock,
                           &((const linear_summary *)summary)->shock, q, parameter);
}

const cert_method linear_method = {
    .name = "linear",
    .counted = "segments",
    .state_size = sizeof(linear_state),
    .piece_size = sizeof(linear_piece),
    .summary_size = sizeof(linear_summary),
    .property = "linearly_stable",
    .exists = true,
    .kinds = KIND_SYSTEM | KIND_BACKWARD_EULER | KIND_SEMI_DISCRETE | KIND_WAVE_NUMBER |
             KIND_NEGATIVE_MASS | KIND_WEIGHT_SUM,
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
