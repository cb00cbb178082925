#include "tools/audit/solution.h"

#include <stdlib.h>

enum { PLACE_DIGITS = 12, GUARD_DIGITS = 2 };

static bool put_index(json_t *cell, const char *index, const char *coordinate, slong i, double h) {
    decimal place = decimal_of_double((double)i * h, PLACE_DIGITS, ROUND_NEAREST);
    return json_object_set_new(cell, index, json_integer(i)) == 0 &&
           json_object_set_new(cell, coordinate, json_string(place.text)) == 0;
}

static bool put_end(json_t *cell, const char *key, const arf_t end, slong digits, rounding way) {
    char *rounded = decimal_string(end, digits + GUARD_DIGITS, way);
    bool put = rounded && json_object_set_new(cell, key, json_string(rounded)) == 0;
    free(rounded);
    return put;
}

static bool put_cell(json_t *cells, const solution_cell *at, slong digits) {
    arf_t lo, hi;
    arf_init(lo), arf_init(hi);
    json_t *cell = json_object();
    bool put = json_array_append_new(cells, cell) == 0 && at->e->get(at->e, lo, hi, at->value) &&
               (!at->field || json_object_set_new(cell, "field", json_string(at->field)) == 0) &&
               put_index(cell, "j", "x", at->j, at->dx) &&
               (at->dy == 0 || put_index(cell, "k", "y", at->k, at->dy)) &&
               put_end(cell, "lo", lo, digits, ROUND_DOWN) &&
               put_end(cell, "hi", hi, digits, ROUND_UP);
    arf_clear(lo), arf_clear(hi);
    return put;
}

json_t *solution_json(const cert_method *method, void *state, slong digits, fault *why) {
    json_t *out = json_pack("{s[]}", "cells");
    solution_cell at;
    for (slong i = 0; out && method->cell(&at, state, i); i++)
        if (!put_cell(json_object_get(out, "cells"), &at, digits)) {
            json_decref(out);
            out = NULL;
        }
    if (!out)
        (void)fault_memory(why);
    return out;
}
