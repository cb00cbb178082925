#include "trusted/proof/trapping/codec.h"

#include "trusted/json/fields.h"

#include <string.h>

static const slong MAX_MANTISSA = (slong)1 << 53;

static bool ratio_decode(trap_setup *s, int side, const json_t *object, fault *why) {
    const shock_problem *shock = &s->model.problem->shock;
    const char *key = side == ON_RIGHT ? "alpha" : "beta";
    const fmpq *given = side == ON_RIGHT ? shock->alpha : shock->beta;
    SCOPED(fmpq, ratio);
    return field_rational(ratio, object, key, why) && trap_setup_ratio(s, side, ratio, why) &&
           (fmpq_is_zero(given) || fmpq_equal(ratio, given) ||
            fault_refuse(why, "%s is not the problem's", key));
}

bool trap_setup_decode(trap_setup *s, const json_t *object, fault *why) {
    SCOPED(fmpq, speed, step);
    slong stride = 0;
    return fields_only(object, "alpha beta frame euler_step stride", why) &&
           (!json_object_get(object, "stride") ||
            (field_integer(&stride, object, "stride", 1, MAX_STRIDE_REACH, why) &&
             trap_setup_stride(s, stride, why))) &&
           ratio_decode(s, ON_LEFT, object, why) && ratio_decode(s, ON_RIGHT, object, why) &&
           field_rational(speed, object, "frame", why) && trap_setup_frame(s, speed, why) &&
           field_rational(step, object, "euler_step", why) && trap_setup_stages(s, step, why);
}

/* [e, radius, centre, slope] in units of 2^e, for the rows -J - 1..J + 1. The outer two are the
 * tails, and end after the radius. */
static bool box_decode(trap_box *b, const json_t *rows, fault *why) {
    size_t count = (size_t)(2 * b->J + 3);
    if (!field_array(rows, NULL, count, count, why))
        return false;
    for (slong j = -b->J - 1; j <= b->J + 1; j++) {
        slong n[4] = {0};
        bool tail = FLINT_ABS(j) > b->J;
        const json_t *row = json_array_get(rows, (size_t)(j + b->J + 1));
        if (!field_integers(n, row, NULL, tail ? 2 : 4, MAX_MANTISSA, why))
            return false;
        if (FLINT_ABS(n[0]) > MAX_TRAP_EXPONENT || n[1] <= 0)
            return fault_refuse(why, "a row needs an exponent within %d and a positive radius",
                                MAX_TRAP_EXPONENT);
        double unit = ldexp(1, (int)n[0]);
        if (tail)
            b->tail[j > 0] = (double)n[1] * unit;
        else
            b->rows[j] = (tube){(double)n[2] * unit, (double)n[3] * unit, (double)n[1] * unit};
    }
    return true;
}

static bool cuts_decode(trap_piece *p, const json_t *record, fault *why) {
    size_t count = (size_t)(p->segments * p->phases);
    const json_t *list = field_array(record, "cuts", count, count, why);
    for (size_t n = 0; list && n < count; n++) {
        const char *cuts = field_string(json_array_get(list, n), NULL, why);
        if (!cuts || !((p->cuts[n] = strdup(cuts)) || fault_memory(why)))
            return false;
    }
    return list != NULL;
}

static bool chains_decode(trap_piece *p, const json_t *record, fault *why) {
    return field_integer(&p->steps, record, "steps", 0, MAX_TRAP_STEPS, why) &&
           field_integer(&p->inner_J, record, "inner_J", p->J, MAX_TRAP_WINDOW, why);
}

bool trap_piece_decode(trap_piece *p, const trap_setup *s, const json_t *record, fault *why) {
    slong J = 0, given = s->model.problem->shock.J;
    const json_t *knots = NULL, *boxes = NULL;
    if (!fields_only(record, s->stride ? "q J boxes cuts" : "q J boxes steps inner_J", why) ||
        !(knots = field_array(record, "q", 2, MAX_TRAP_SEGMENTS + 1, why)) ||
        !field_integer(&J, record, "J", 1, MAX_TRAP_WINDOW, why) ||
        (given && J != given && !fault_refuse(why, "J is not the problem's")) ||
        !trap_piece_init(p, s, (slong)json_array_size(knots) - 1, J, why) ||
        !(s->stride ? cuts_decode : chains_decode)(p, record, why))
        return false;
    size_t count = (size_t)(p->segments * p->phases);
    bool ok = (boxes = field_array(record, "boxes", count, count, why)) != NULL;
    for (slong i = 0; ok && i <= p->segments; i++)
        ok = field_rational(p->knots + i, json_array_get(knots, (size_t)i), NULL, why);
    for (size_t n = 0; ok && n < count; n++)
        ok = box_decode(p->boxes + n, json_array_get(boxes, n), why);
    return ok && trap_piece_place(p, s, why);
}
