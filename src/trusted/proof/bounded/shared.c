#include "trusted/proof/bounded/shared.h"

#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"

#include <stdlib.h>

enum { LEAST_BITS = 64, BOUND_DIGITS = 4, SLACK_BITS = 10, PLACE_DIGITS = 12, GUARD_DIGITS = 2 };

bool enclosure_setup_read(enclosure_setup *out, const json_t *object, slong most_bits, fault *why) {
    slong precision = 0;
    if (!field_integer(&precision, object, "precision", LEAST_BITS, most_bits, why) ||
        !field_rational(out->radius, object, "radius", why))
        return false;
    out->e = engine_arb(precision);
    return true;
}

bool bound_put(json_t *bounds, const char *name, const arf_t value, bool upper, bool slack) {
    arf_t x;
    arf_init(x);
    arf_mul_si(x, value, (1 << SLACK_BITS) + (upper ? slack : -slack), ARF_PREC_EXACT, ARF_RND_UP);
    arf_mul_2exp_si(x, x, -SLACK_BITS);
    decimal figure = decimal_of_arf(x, BOUND_DIGITS, upper ? ROUND_UP : ROUND_DOWN);
    arf_clear(x);
    return json_object_set_new(bounds, name, json_string(figure.text)) == 0;
}

bool bound_put_double(json_t *bounds, const char *name, double value, bool upper, bool slack) {
    arf_t x;
    arf_init(x);
    arf_set_d(x, value);
    bool put = bound_put(bounds, name, x, upper, slack);
    arf_clear(x);
    return put;
}

/* A short decimal stays as it is. */
bool bound_put_size(json_t *bounds, const char *name, const fmpq_t value) {
    fmpq_t size, printed;
    arf_t x;
    fmpq_init(size), fmpq_init(printed), arf_init(x);
    fmpq_abs(size, value);
    arf_set_fmpq(x, size, LEAST_BITS, ARF_RND_FLOOR);
    decimal figure = decimal_of_arf(x, BOUND_DIGITS, ROUND_NEAREST);
    if (!rational_parse(printed, figure.text) || fmpq_cmp(printed, size) > 0)
        figure = decimal_of_arf(x, BOUND_DIGITS, ROUND_DOWN);
    fmpq_clear(size), fmpq_clear(printed), arf_clear(x);
    return json_object_set_new(bounds, name, json_string(figure.text)) == 0;
}

static json_t *completed(json_t *object, bool complete, fault *why) {
    if (object && complete)
        return object;
    json_decref(object);
    (void)fault_memory(why);
    return NULL;
}

json_t *result_of(const char *claim, slong pieces, json_t *bounds, bool complete, fault *why) {
    return completed(
        json_pack("{ss sI so}", "claim", claim, "pieces", (json_int_t)pieces, "bounds", bounds),
        complete, why);
}

void scheme_describe(text *out, const char *scheme) {
    if (scheme)
        text_format(out, "the scheme %s", scheme);
    else
        text_format(out, "the problem's own scheme (not checked for consistency)");
}

void data_describe(text *out, const problem *pr) {
    text_format(out, "\nData:");
    describe_givens(out, pr);
}

static bool put_index(json_t *cell, const char *index, const char *coordinate, slong i, double h) {
    decimal place = decimal_of_double((double)i * h, PLACE_DIGITS, ROUND_NEAREST);
    return json_object_set_new(cell, index, json_integer(i)) == 0 &&
           json_object_set_new(cell, coordinate, json_string(place.text)) == 0;
}

static bool put_end(json_t *cell, const char *key, const arf_t end, slong digits, rounding way) {
    char *figure = decimal_string(end, digits + GUARD_DIGITS, way);
    bool put = figure && json_object_set_new(cell, key, json_string(figure)) == 0;
    free(figure);
    return put;
}

bool cell_put(json_t *cells, cell_place at, const engine *e, vec value, slong digits) {
    arf_t lo, hi;
    arf_init(lo), arf_init(hi);
    json_t *cell = json_object();
    bool put = json_array_append_new(cells, cell) == 0 && e->get(e, lo, hi, value) &&
               (!at.field || json_object_set_new(cell, "field", json_string(at.field)) == 0) &&
               put_index(cell, "j", "x", at.j, at.dx) &&
               (at.dy == 0 || put_index(cell, "k", "y", at.k, at.dy)) &&
               put_end(cell, "lo", lo, digits, ROUND_DOWN) &&
               put_end(cell, "hi", hi, digits, ROUND_UP);
    arf_clear(lo), arf_clear(hi);
    return put;
}

json_t *solution_of(json_t *cells, bool complete, fault *why) {
    return completed(json_pack("{so}", "cells", cells), complete, why);
}
