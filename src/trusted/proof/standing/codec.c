/* Reads docs/format/inverse.md. */
#include "trusted/json/dyadics.h"
#include "trusted/proof/standing/piece.h"

#include <stdlib.h>

bool standing_weight_decode(fmpq_t out, const json_t *object, const char *key, const fmpq *given,
                            fault *why) {
    return field_rational(out, object, key, why) &&
           (fmpq_cmp_ui(out, 1) > 0 || fault_refuse(why, "%s must exceed 1", key)) &&
           (!given || fmpq_is_zero(given) || fmpq_equal(out, given) ||
            fault_refuse(why, "%s is not the problem's", key));
}

bool standing_setup_decode(standing_setup *setup, const json_t *object, fault *why) {
    const shock_problem *shock = &setup->model.problem->shock;
    return standing_weight_decode(setup->alpha, object, "alpha", shock->alpha, why) &&
           standing_weight_decode(setup->beta, object, "beta", shock->beta, why);
}

bool standing_radii_decode(double *radius, slong count, const json_t *object, fault *why) {
    if (!field_table(radius, (table_shape){count, 1, 1, 1}, object, "radius", why))
        return false;
    for (slong i = 0; i < count; i++)
        if (radius[i] <= 0)
            return fault_refuse(why, "a radius is missing or not positive");
    return true;
}

static bool blocks_decode(standing_axis *a, const json_t *object, fault *why) {
    const json_t *list = field_array(object, "blocks", 1, MAX_AXIS_BLOCKS, why);
    if (!list)
        return false;
    if (!(a->blocks = calloc(json_array_size(list), sizeof *a->blocks)))
        return fault_memory(why);
    slong end = 0;
    for (; a->count < (slong)json_array_size(list); a->count++) {
        const json_t *pair = field_array(json_array_get(list, (size_t)a->count), NULL, 2, 2, why);
        axis_block *b = a->blocks + a->count;
        if (!pair ||
            !field_integer(&b->segments, json_array_get(pair, 0), NULL, 1, MAX_BLOCK_SEGMENTS,
                           why) ||
            !field_integer(&b->ticks, json_array_get(pair, 1), NULL, 1, AXIS_TICKS, why))
            return false;
        end += b->segments * b->ticks;
        if (end - b->ticks >= AXIS_TICKS)
            return fault_refuse(why, "a segment lies beyond its piece");
    }
    return end >= AXIS_TICKS || fault_refuse(why, "the blocks stop short of their piece's end");
}

static bool axis_decode(standing_axis *a, const json_t *record, const char *key, fault *why) {
    const json_t *object = field_object(record, key, why);
    if (!object || !fields_only(object, "lo hi degree blocks", why) ||
        !field_rational(a->lo, object, "lo", why) || !field_rational(a->hi, object, "hi", why) ||
        !field_integer(&a->degree, object, "degree", 0, MAX_STANDING_DEGREE, why))
        return false;
    int order = fmpq_cmp(a->lo, a->hi);
    if (order > 0 || (order == 0) != (a->degree == 0))
        return fault_refuse(why, "%s needs lo = hi and degree 0, or lo < hi and a higher one", key);
    return blocks_decode(a, object, why);
}

/* The axis of a problem without a parameter: the point 0, in one segment. */
static bool axis_default(standing_axis *a, fault *why) {
    if (!(a->blocks = malloc(sizeof *a->blocks)))
        return fault_memory(why);
    a->blocks[a->count++] = (axis_block){1, AXIS_TICKS};
    return true;
}

bool standing_piece_decode(standing_piece *p, const standing_setup *setup, const json_t *object,
                           fault *why) {
    const system_model *m = &setup->model;
    slong given = m->problem->shock.J;
    bool ranged = setup->directions == 2;
    standing_piece_init(p);
    if (!fields_only(object, ranged ? "q parameter J reach radius path" : "q J reach radius path",
                     why) ||
        !axis_decode(p->axes + ALONG_Q, object, "q", why) ||
        !(ranged ? axis_decode(p->axes + ALONG_MU, object, "parameter", why)
                 : axis_default(p->axes + ALONG_MU, why)) ||
        !field_integer(&p->J, object, "J", given ? given : 1, given ? given : MAX_WINDOW, why) ||
        !field_integer(&p->reach, object, "reach", m->p, MAX_INVERSE_REACH, why) ||
        !standing_piece_allocate(p, m, why))
        return false;
    slong size = layout_size(system_layout(m, p->J));
    return standing_radii_decode(p->radius, size, object, why) &&
           field_table(p->path, (table_shape){size, 1, standing_terms(p), size}, object, "path",
                       why);
}
