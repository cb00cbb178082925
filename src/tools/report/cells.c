#include "tools/report/cells.h"

#include "numerics/refine.h"
#include "system/json.h"
#include "system/strings.h"
#include "trusted/base/decimal.h"

#include <math.h>

enum { GUARD_BITS = 64 };

/* A bound of u, rounded outwards to at least `places` decimal places. */
static json_t *bound_json(const arb_t u, slong places, rounding direction) {
    slong digits = FLINT_MAX(places + (slong)ceil(fmax(log2_of(u), -1e9) / BITS_PER_DIGIT), 2);
    slong precision = 4 * digits + GUARD_BITS;
    SCOPED(arf, end);
    if (direction == ROUND_DOWN)
        arb_get_lbound_arf(end, u, precision);
    else
        arb_get_ubound_arf(end, u, precision);
    return field_of_decimal(end, digits, direction);
}

json_t *cells_entry(slong j, slong component, const arb_t u, slong places) {
    return json_pack("{sI so* so so}", "j", (json_int_t)j, "component",
                     component ? json_integer(component) : NULL, "lo",
                     bound_json(u, places, ROUND_DOWN), "hi", bound_json(u, places, ROUND_UP));
}

static json_t *list_cells(const enclosure *e, slong first, slong last, slong places, fault *why) {
    json_t *cells = json_array();
    SCOPED(arb, u);
    for (slong j = first; cells && j <= last; j++) {
        enclosure_cell(u, e, j);
        cells = array_with(cells, cells_entry(j, 0, u, places));
    }
    return allocated(cells, why);
}

slong cells_extra_places(const arb_t jump) {
    return (slong)ceil(fmax(0, 1 - log2_of(jump)) / BITS_PER_DIGIT);
}

/* The outermost cell on one side that differs from its end state by more than 2^-bits. */
static slong last_visible(const enclosure *e, int side, double bits) {
    SCOPED(arb, u, end);
    arb_mul_2exp_si(end, e->jump, -1);
    arb_mul_si(end, end, -side, e->precision);
    arb_add(end, end, e->middle, e->precision);
    slong j = e->J;
    for (; j > ALWAYS_LISTED; j--) {
        enclosure_cell(u, e, side * j);
        arb_sub(u, u, end, e->precision);
        if (log2_of(u) > -bits)
            break;
    }
    return side * FLINT_MAX(j, ALWAYS_LISTED);
}

json_t *cells_refined(const shock_ball *ball, const fmpq *parameter, slong digits,
                      const context *ctx, fault *why) {
    if (digits < 1 || digits > MAX_REFINE_DIGITS) {
        fault_write(why, FAULT_INPUT, "the number of digits must be from 1 to %d",
                    MAX_REFINE_DIGITS);
        return NULL;
    }
    refinement r;
    const enclosure *e = &r.enclosure;
    json_t *cells = NULL;
    if (refinement_init(&r, ball, parameter, ctx, why)) {
        slong places = digits + cells_extra_places(e->jump);
        double visible = (double)places * BITS_PER_DIGIT;
        if (refinement_run(&r, places + 2, why))
            cells = list_cells(e, last_visible(e, -1, visible), last_visible(e, 1, visible),
                               places + 2, why);
        else if (why->kind == FAULT_REFUSED)
            fault_prepend(why, "cannot certify %ld digits: ", digits);
    }
    refinement_clear(&r);
    return cells;
}

json_t *cells_narrowed(const shock_ball *ball, const fmpq *parameter, slong places, fault *why) {
    enclosure e;
    double visible = (double)places * BITS_PER_DIGIT;
    json_t *cells = enclosure_init(&e, ball, parameter, 4 * places + 256, why)
                        ? list_cells(&e, last_visible(&e, -1, visible),
                                     last_visible(&e, 1, visible), places + 2, why)
                        : NULL;
    enclosure_clear(&e);
    return cells;
}

json_t *cells_enclosed(const shock_ball *ball, const fmpq *parameter, fault *why) {
    enclosure e;
    slong J = FLINT_MAX(ball->J, ALWAYS_LISTED);
    json_t *cells = enclosure_init(&e, ball, parameter, 256, why)
                        ? list_cells(&e, -J, J, UNREFINED_PLACES + cells_extra_places(e.jump), why)
                        : NULL;
    enclosure_clear(&e);
    return cells;
}
