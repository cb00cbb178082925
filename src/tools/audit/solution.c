#include "tools/audit/solution.h"

#include "system/json.h"
#include "system/strings.h"

enum { PLACE_DIGITS = 12, GUARD_DIGITS = 2 };

static json_t *with_index(json_t *cell, const char *index, const char *coordinate, slong i,
                          double h) {
    decimal place = decimal_of_double((double)i * h, PLACE_DIGITS, ROUND_NEAREST);
    return object_with(object_with(cell, index, json_integer(i)), coordinate,
                       json_string(place.text));
}

static json_t *cell_json(const solution_cell *at, slong digits) {
    SCOPED(arf, lo, hi);
    json_t *cell = NULL;
    if (at->e->get(at->e, lo, hi, at->value)) {
        cell = with_index(json_pack("{ss*}", "field", at->field), "j", "x", at->j, at->dx);
        if (at->dy != 0)
            cell = with_index(cell, "k", "y", at->k, at->dy);
        cell = object_with(cell, "lo", field_of_decimal(lo, digits + GUARD_DIGITS, ROUND_DOWN));
        cell = object_with(cell, "hi", field_of_decimal(hi, digits + GUARD_DIGITS, ROUND_UP));
    }
    return cell;
}

json_t *solution_json(const cert_method *method, void *state, slong digits, fault *why) {
    json_t *cells = json_array();
    solution_cell at;
    for (slong i = 0; cells && method->cell(&at, state, i); i++)
        cells = array_with(cells, cell_json(&at, digits));
    return allocated(json_pack("{so}", "cells", cells), why);
}
