#include "search/segments/encode.h"

#include "system/json.h"

#include <math.h>

json_t *setup_encode(const segment_setup *setup, slong precision) {
    return json_pack("{s:o,s:o,s:I}", "alpha", field_of_rational(setup->alpha), "beta",
                     field_of_rational(setup->beta), "precision", (json_int_t)precision);
}

/* [e, m_0, m_1, ...] for the values m_i 2^e, without the zeros at the end. */
static json_t *dyadics_encode(const double *values, slong count, slong stride) {
    while (count > 0 && values[(count - 1) * stride] == 0)
        count--;
    int exponent = MAX_EXPONENT;
    for (slong n = 0; n < count; n++) {
        int top = 0;
        double mantissa = fabs(ldexp(frexp(values[n * stride], &top), 53));
        if (mantissa > 0)
            exponent = FLINT_MIN(exponent, top - 53 + __builtin_ctzll((uint64_t)mantissa));
    }
    slong row[1 + (MAX_PIECE_DEGREE + 1) * (MAX_PIECE_DEGREE + 1)] = {count ? exponent : 0};
    for (slong n = 0; n < count; n++)
        row[1 + n] = (slong)ldexp(values[n * stride], -exponent);
    return field_of_integers(row, (size_t)count + 1);
}

static json_t *table_encode(const double *values, slong size, slong terms) {
    json_t *rows = json_array();
    for (slong n = 0; rows && n < size; n++)
        if (json_array_append_new(rows, dyadics_encode(values + n, terms, size)) != 0) {
            json_decref(rows);
            return NULL;
        }
    return rows;
}

static json_t *axis_encode(const axis *a) {
    return json_pack("{s:o,s:o,s:I,s:I,s:I}", "lo", field_of_rational(a->lo), "hi",
                     field_of_rational(a->hi), "degree", (json_int_t)a->degree, "blocks",
                     (json_int_t)a->blocks, "cells", (json_int_t)a->per_block);
}

static json_t *layers_encode(const piece *p, slong size) {
    json_t *layers = p->layers > 0 ? json_array() : NULL;
    for (slong n = 0; layers && n < p->layers; n++)
        json_array_append_new(layers, table_encode(piece_layer(p, size, n), size, 1));
    return layers;
}

json_t *piece_encode(const piece *p, const segment_setup *setup) {
    slong size = piece_size(p, &setup->model);
    return json_pack("{s:o,s:o*,s:I,s:I,s:o,s:o,s:o*,s:o*}", "q", axis_encode(&p->q), "parameter",
                     setup->directions == 2 ? axis_encode(&p->mu) : NULL, "J", (json_int_t)p->J,
                     "steps", (json_int_t)p->steps, "radius", table_encode(p->radius, size, 1),
                     "path", table_encode(p->path, size, piece_terms(p)), "fine",
                     layers_encode(p, size), "kinks", p->kinks ? json_integer(1) : NULL);
}
