#include "search/trapping/encode.h"

#include "system/json.h"

enum { RADIUS_BITS = 16, MANTISSA_BITS = 52 };

json_t *trap_setup_encode(const trap_setup *s, const fmpq_t euler_step) {
    SCOPED(fmpq, speed);
    fmpq_set_si(speed, s->model.frame.advance, (ulong)s->model.frame.phases);
    json_t *setup =
        json_pack("{so so so so}", "alpha", field_of_rational(s->ratio[ON_RIGHT]), "beta",
                  field_of_rational(s->ratio[ON_LEFT]), "frame", field_of_rational(speed),
                  "euler_step", field_of_rational(euler_step));
    if (s->stride && json_object_set_new(setup, "stride", json_integer(s->stride)) != 0)
        return json_decref(setup), NULL;
    return setup;
}

static json_t *row_encode(tube row, bool tail) {
    int e = FLINT_MAX(ilogb(row.radius) - RADIUS_BITS, ilogb(tube_reach(row)) - MANTISSA_BITS);
    const slong n[] = {e, (slong)ceil(ldexp(row.radius, -e)), lround(ldexp(row.centre, -e)),
                       lround(ldexp(row.slope, -e))};
    return field_of_integers(n, tail ? 2 : 4);
}

json_t *trap_piece_encode(const trap_piece *p) {
    json_t *knots = json_array(), *boxes = json_array();
    for (slong i = 0; i <= p->segments; i++)
        knots = array_with(knots, field_of_rational(p->knots + i));
    for (slong n = 0; n < p->segments * p->phases; n++) {
        json_t *rows = json_array();
        for (slong j = -p->J - 1; j <= p->J + 1; j++)
            rows = array_with(rows, row_encode(trap_box_row(p->boxes + n, j), FLINT_ABS(j) > p->J));
        boxes = array_with(boxes, rows);
    }
    if (p->cuts[0]) {
        json_t *cuts = json_array();
        for (slong n = 0; n < p->segments * p->phases; n++)
            cuts = array_with(cuts, json_string(p->cuts[n]));
        return json_pack("{so sI so so}", "q", knots, "J", (json_int_t)p->J, "boxes", boxes, "cuts",
                         cuts);
    }
    return json_pack("{so sI sI sI so}", "q", knots, "J", (json_int_t)p->J, "steps",
                     (json_int_t)p->steps, "inner_J", (json_int_t)p->inner_J, "boxes", boxes);
}
