#include "search/standing/encode.h"

#include "search/standing/plan.h"
#include "system/json.h"

double round_to_grain(double value, double grain) {
    int exponent = FLINT_MAX(ilogb(grain), -MAX_DYADIC_EXPONENT);
    return ldexp(round(ldexp(value, -exponent)), exponent);
}

json_t *field_of_dyadics(const double *values, slong count, slong stride) {
    while (count > 0 && values[(count - 1) * stride] == 0)
        count--;
    int exponent = count ? MAX_DYADIC_EXPONENT : 0, least = -MAX_DYADIC_EXPONENT;
    for (slong n = 0; n < count; n++) {
        int top = 0;
        double mantissa = fabs(ldexp(frexp(values[n * stride], &top), 53));
        if (mantissa > 0) {
            exponent = FLINT_MIN(exponent, top - 53 + __builtin_ctzll((uint64_t)mantissa));
            least = FLINT_MAX(least, top - 53);
        }
    }
    exponent = FLINT_MAX(exponent, least);
    json_t *list = json_pack("[i]", exponent);
    for (slong n = 0; n < count; n++)
        list = array_with(list, json_integer((json_int_t)ldexp(values[n * stride], -exponent)));
    return list;
}

json_t *field_of_table(const double *values, table_shape shape) {
    json_t *lists = json_array();
    for (slong n = 0; n < shape.lists; n++)
        lists = array_with(lists,
                           field_of_dyadics(values + n * shape.spacing, shape.count, shape.stride));
    return lists;
}

json_t *standing_setup_encode(const standing_setup *setup) {
    return json_pack("{so so}", "alpha", field_of_rational(setup->alpha), "beta",
                     field_of_rational(setup->beta));
}

static json_t *axis_encode(const standing_axis *a) {
    json_t *blocks = json_array();
    for (const axis_block *b = a->blocks; b < a->blocks + a->count; b++)
        blocks = array_with(blocks, field_of_integers((slong[]){b->segments, b->ticks}, 2));
    return json_pack("{so so sI so}", "lo", field_of_rational(a->lo), "hi",
                     field_of_rational(a->hi), "degree", (json_int_t)a->degree, "blocks", blocks);
}

json_t *standing_piece_encode(const standing_piece *p, const standing_setup *setup) {
    slong size = layout_size(system_layout(&setup->model, p->J));
    return json_pack("{so so* sI sI so so}", "q", axis_encode(p->axes + ALONG_Q), "parameter",
                     setup->directions == 2 ? axis_encode(p->axes + ALONG_MU) : NULL, "J",
                     (json_int_t)p->J, "reach", (json_int_t)p->reach, "radius",
                     field_of_table(p->radius, (table_shape){size, 1, 1, 1}), "path",
                     field_of_table(p->path, (table_shape){size, 1, standing_terms(p), size}));
}
