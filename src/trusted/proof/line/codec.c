#include "trusted/proof/line/codec.h"

#include "trusted/json/fields.h"

#include <math.h>

enum { MAX_PRECISION = 1024, MAX_PATH_SIZE = 1 << 21 };
static const slong MAX_MANTISSA = (slong)1 << 53;

static bool matches_problem(const char *name, const fmpq_t used, const fmpq_t given, fault *why) {
    return fmpq_is_zero(given) || fmpq_equal(used, given) ||
           fault_refuse(why, "%s is not the problem's", name);
}

bool setup_decode(segment_setup *setup, slong *precision, const json_t *object, fault *why) {
    const shock_problem *shock = &setup->model.problem->shock;
    return fields_only(object,
                       setup->model.stages > 1 || setup->model.any_speed
                           ? "alpha beta precision"
                           : "alpha beta precision euler_step",
                       why) &&
           field_rational(setup->alpha, object, "alpha", why) &&
           field_rational(setup->beta, object, "beta", why) &&
           field_integer(precision, object, "precision", 53, MAX_PRECISION, why) &&
           matches_problem("alpha", setup->alpha, shock->alpha, why) &&
           matches_problem("beta", setup->beta, shock->beta, why);
}

static bool dyadics_decode(double *values, slong count, slong stride, const json_t *row,
                           fault *why) {
    slong exponent, mantissa;
    if (!field_array(row, NULL, 1, (size_t)count + 1, why) ||
        !field_integer(&exponent, json_array_get(row, 0), NULL, -MAX_EXPONENT, MAX_EXPONENT, why))
        return false;
    for (size_t n = 1; n < json_array_size(row); n++) {
        if (!field_integer(&mantissa, json_array_get(row, n), NULL, -MAX_MANTISSA, MAX_MANTISSA,
                           why))
            return false;
        values[(slong)(n - 1) * stride] = ldexp((double)mantissa, (int)exponent);
    }
    return true;
}

static bool table_decode(double *values, slong size, slong terms, const json_t *record,
                         const char *key, fault *why) {
    const json_t *rows = field_array(record, key, (size_t)size, (size_t)size, why);
    for (slong n = 0; rows && n < size; n++)
        if (!dyadics_decode(values + n, terms, size, json_array_get(rows, (size_t)n), why)) {
            fault_prepend(why, "in \"%s\": ", key ? key : "fine");
            return false;
        }
    return rows != NULL;
}

static bool count_layers(piece *p, const json_t *record, fault *why) {
    const json_t *layers = field_array(record, "fine", 1, MAX_LAYERS, why);
    p->layers = (slong)json_array_size(layers);
    return layers != NULL;
}

static bool layers_decode(piece *p, slong size, const json_t *record, fault *why) {
    for (slong n = 0; n < p->layers; n++)
        if (!table_decode(piece_layer(p, size, n), size, 1,
                          json_array_get(json_object_get(record, "fine"), (size_t)n), NULL, why))
            return false;
    return true;
}

static bool axis_decode(axis *a, const json_t *record, const char *key, fault *why) {
    const json_t *object = field_object(record, key, why);
    return object && fields_only(object, "lo hi degree blocks cells", why) &&
           field_rational(a->lo, object, "lo", why) && field_rational(a->hi, object, "hi", why) &&
           field_integer(&a->degree, object, "degree", 0, MAX_PIECE_DEGREE, why) &&
           field_integer(&a->blocks, object, "blocks", 1, MAX_PIECE_SEGMENTS, why) &&
           field_integer(&a->per_block, object, "cells", 1, MAX_PIECE_SEGMENTS / a->blocks, why) &&
           (!fmpq_equal(a->lo, a->hi) || (a->degree == 0 && axis_segments(a) == 1) ||
            fault_refuse(why, "a single value of %s needs degree 0 and one cell", key));
}

static bool kinks_decode(piece *p, const segment_setup *setup, const json_t *record, fault *why) {
    slong version;
    p->kinks = true;
    return field_integer(&version, record, "kinks", 1, 1, why) &&
           (setup->splits_kinks ||
            fault_refuse(why, "\"kinks\" needs the segment method with the problem's own steps"));
}

static bool at_most(const char *what, slong size, slong limit, fault *why) {
    return size <= limit ||
           fault_refuse(why, "the piece is too large: %ld %s, and the limit is %ld", size, what,
                        limit);
}

bool piece_decode(piece *p, const segment_setup *setup, const json_t *record, fault *why) {
    const model *m = &setup->model;
    slong given = m->problem->shock.J;
    bool ranged = setup->directions == 2;
    return fields_only(record,
                       ranged ? "q parameter J steps radius path fine kinks"
                              : "q J steps radius path fine kinks",
                       why) &&
           axis_decode(&p->q, record, "q", why) &&
           (!ranged || axis_decode(&p->mu, record, "parameter", why)) &&
           field_integer(&p->J, record, "J", given ? given : 1, given ? given : MAX_WINDOW, why) &&
           field_integer(&p->steps, record, "steps", 1, MAX_STEPS, why) &&
           at_most("cells", axis_segments(&p->q) * axis_segments(&p->mu), MAX_PIECE_SEGMENTS,
                   why) &&
           at_most("rows", piece_size(p, m), MAX_PIECE_SIZE, why) &&
           at_most("coefficients", piece_size(p, m) * piece_terms(p), MAX_PATH_SIZE, why) &&
           (!json_object_get(record, "fine") || count_layers(p, record, why)) &&
           (!json_object_get(record, "kinks") || kinks_decode(p, setup, record, why)) &&
           piece_allocate(p, m, why) &&
           table_decode(p->radius, piece_size(p, m), 1, record, "radius", why) &&
           table_decode(p->path, piece_size(p, m), piece_terms(p), record, "path", why) &&
           layers_decode(p, piece_size(p, m), record, why);
}
