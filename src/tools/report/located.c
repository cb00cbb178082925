#include "tools/report/located.h"

bool shock_locate(located_shock *out, const void *state, const cert_record *r, const fmpq_t q,
                  const fmpq *parameter) {
    const cert_method *m = r->method;
    *out = (located_shock){.standing = m->locate_system != NULL, .parameter = parameter};
    if (out->standing)
        return m->locate_system(&out->standing_ball, state, r->piece, r->summary, q, parameter);
    return m->locate && m->locate(&out->ball, state, r->piece, r->summary, q, parameter);
}

void located_clear(located_shock *s) {
    if (s->standing)
        system_ball_clear(&s->standing_ball);
    else
        ball_clear(&s->ball);
}

json_t *located_refined(const located_shock *s, slong digits, const context *ctx, fault *why) {
    return s->standing ? system_cells_refined(&s->standing_ball, digits, ctx, why)
                       : cells_refined(&s->ball, s->parameter, digits, ctx, why);
}

json_t *located_enclosed(const located_shock *s, fault *why) {
    return s->standing ? system_cells_enclosed(&s->standing_ball, why)
                       : cells_enclosed(&s->ball, s->parameter, why);
}
