#include "tools/report/located.h"

#include "system/json.h"
#include "system/strings.h"

#include <math.h>

enum { DOUBLE_DIGITS = 15, PLOT_DIGITS = 4 };

bool shock_locate(located_shock *out, const void *state, const cert_record *r, const fmpq_t q,
                  const fmpq *parameter) {
    const cert_method *m = r->method;
    *out = (located_shock){.standing = m->locate_system != NULL, .parameter = parameter};
    if (m->traps) {
        out->state = state, out->record = r, out->q = q;
        return m->traps(state, r->piece, q);
    }
    if (m->locate_system)
        return m->locate_system(&out->standing_ball, state, r->piece, r->summary, q, parameter);
    return m->locate && m->locate(&out->ball, state, r->piece, r->summary, q, parameter);
}

void located_clear(located_shock *s) {
    if (s->standing)
        system_ball_clear(&s->standing_ball);
    else
        ball_clear(&s->ball);
}

/* The inner box, without the outer cells that repeat their outer neighbours at this accuracy. */
static json_t *inner_cells(const located_shock *s, slong digits, fault *why) {
    trapped_cells box;
    digits = FLINT_MIN(digits, DOUBLE_DIGITS);
    double goal = pow(10, -(double)digits) / 8;
    if (!s->record->method->inner_box(&box, s->state, s->record->piece, s->q, goal, why))
        return NULL;
    arb_srcptr u = box.u + box.J;
    SCOPED(arb, jump, rise);
    arb_sub(jump, u - box.J, u + box.J, 128);
    slong places = digits + cells_extra_places(jump), ends[2] = {box.J, box.J};
    for (slong side = 0, sign = -1; side < 2; side++, sign = 1)
        for (; ends[side] > ALWAYS_LISTED; ends[side]--) {
            arb_sub(rise, u + sign * ends[side], u + sign * box.J, 128);
            if (fabs(arf_get_d(arb_midref(rise), ARF_RND_NEAR)) > pow(10, -(double)places))
                break;
        }
    json_t *cells = json_array();
    for (slong j = -ends[0]; j <= ends[1]; j++)
        cells = array_with(cells, cells_entry(j, 0, u + j, places + 2));
    _arb_vec_clear(box.u, 2 * box.J + 1);
    return allocated(cells, why);
}

json_t *located_refined(const located_shock *s, slong digits, const context *ctx, fault *why) {
    if (s->record)
        return inner_cells(s, digits, why);
    return s->standing ? system_cells_refined(&s->standing_ball, digits, ctx, why)
                       : cells_refined(&s->ball, s->parameter, digits, ctx, why);
}

json_t *located_enclosed(const located_shock *s, fault *why) {
    if (s->record)
        return inner_cells(s, PLOT_DIGITS, why);
    return s->standing ? system_cells_enclosed(&s->standing_ball, why)
                       : cells_enclosed(&s->ball, s->parameter, why);
}
