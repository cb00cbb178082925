#include "trusted/proof/linear/witness.h"

#include "trusted/json/dyadics.h"

#include <math.h>
#include <stdlib.h>

bool linear_setup_init(linear_setup *setup, const standing_setup *shock, const slong outgoing[2],
                       fault *why) {
    *setup = (linear_setup){.shock = shock};
    const problem *pr = shock->model.problem;
    node wave_number = pr->shock.system.wave_number;
    if (wave_number != NO_NODE) {
        if (!constants_agree(pr, wave_number, graph_leaf(pr->graph, OP_PI)))
            return fault_refuse(why, "linear stability is proved for wave_number = pi alone");
        if (outgoing[LEFT] % shock->model.n || outgoing[RIGHT] % shock->model.n)
            return fault_refuse(why, "with a wave number no side may have both kinds of field");
    }
    return flux_slopes_init(&setup->slopes, &shock->model, outgoing, why);
}

void linear_setup_clear(linear_setup *setup) {
    flux_slopes_clear(&setup->slopes);
}

/* It never falls as i grows, and neighbours get the same number. */
static double boundary(double lo, double hi, slong i, slong count) {
    return i == count ? hi : fmin(hi, lo + (hi - lo) * ((double)i / (double)count));
}

patch patch_part(patch whole, int axis, slong i, slong count) {
    patch part = whole;
    part.lo[axis] = boundary(whole.lo[axis], whole.hi[axis], i, count);
    part.hi[axis] = boundary(whole.lo[axis], whole.hi[axis], i + 1, count);
    return part;
}

static bool block_decode(linear_piece *p, patch where, const json_t *item, fault *why) {
    linear_block *b = p->blocks + p->count++;
    *b = (linear_block){.where = where, .split_count = (slong)json_array_size(item) - 2};
    bool ok = true;
    for (size_t d = 0; ok && d < 2; d++)
        ok = field_integer(b->cuts + d, json_array_get(item, d), NULL, 1, MAX_CUTS, why);
    for (slong i = 0; ok && i < b->split_count; i++)
        ok = field_integer(b->splits + i, json_array_get(item, (size_t)i + 2), NULL, 1 - p->norm.K,
                           p->norm.K - 1, why);
    return ok;
}

/* Reads from item *next on: a block, or a division along one axis and then its parts. */
static bool cover_decode(linear_piece *p, patch where, const json_t *list, size_t *next, int depth,
                         fault *why) {
    static const char *const AXES[] = {"q", "parameter", NULL};
    const json_t *item = json_array_get(list, (*next)++);
    if (!item)
        return fault_refuse(why, "the blocks do not cover their piece");
    if (!json_is_string(json_array_get(item, 0)))
        return field_array(item, NULL, 2, 2 + MAX_SPLITS, why) && block_decode(p, where, item, why);
    int axis = 0;
    slong count = 0;
    bool ok = (depth < MAX_BLOCK_DEPTH || fault_refuse(why, "the blocks are nested too deeply")) &&
              field_array(item, NULL, 2, 2, why) &&
              field_word(&axis, json_array_get(item, 0), NULL, AXES, why) &&
              field_integer(&count, json_array_get(item, 1), NULL, 2, MAX_CUTS, why);
    for (slong i = 0; ok && i < count; i++)
        ok = cover_decode(p, patch_part(where, axis, i, count), list, next, depth + 1, why);
    return ok;
}

static bool blocks_decode(linear_piece *p, const json_t *record, fault *why) {
    const json_t *list = field_array(record, "blocks", 1, MAX_COVER_ITEMS, why);
    size_t next = 0;
    return list &&
           ((p->blocks = calloc(json_array_size(list), sizeof *p->blocks)) || fault_memory(why)) &&
           cover_decode(p, (patch){{-1, -1}, {1, 1}}, list, &next, 0, why) &&
           (next == json_array_size(list) || fault_refuse(why, "a block lies beyond its piece"));
}

static bool factor_decode(fmpq_t out, const json_t *object, const char *key, fault *why) {
    return field_rational(out, object, key, why) &&
           (fmpq_cmp_ui(out, 1) >= 0 || fault_refuse(why, "%s must be at least 1", key));
}

static bool side_decode(side_norm *norm, slong n, const json_t *record, const char *key,
                        fault *why) {
    const json_t *object = field_object(record, key, why);
    return object && fields_only(object, "falls grows basis radius", why) &&
           factor_decode(norm->falls, object, "falls", why) &&
           factor_decode(norm->grows, object, "grows", why) &&
           field_table(norm->basis, (table_shape){n, n, n, 1}, object, "basis", why) &&
           standing_radii_decode(norm->radius, n, object, why);
}

static bool euler_decode(fmpq_t out, const shock_problem *shock, const json_t *record, fault *why) {
    if (shock->stepping == STEP_EXPLICIT && !json_object_get(record, "euler"))
        return true;
    return field_rational(out, record, "euler", why) &&
           (fmpq_sgn(out) > 0 || fault_refuse(why, "euler must be positive"));
}

bool linear_piece_decode(linear_piece *p, const linear_setup *setup, const json_t *record,
                         fault *why) {
    const system_model *m = &setup->shock->model;
    *p = (linear_piece){0};
    linear_norm_init(&p->norm);
    return standing_piece_decode(&p->shock, setup->shock, json_object_get(record, "shock"), why) &&
           fields_only(record, "shock left right K euler steps blocks", why) &&
           side_decode(p->norm.sides + LEFT, m->n, record, "left", why) &&
           side_decode(p->norm.sides + RIGHT, m->n, record, "right", why) &&
           field_integer(&p->norm.K, record, "K", 1, MAX_LINEAR_WINDOW, why) &&
           euler_decode(p->norm.euler, &m->problem->shock, record, why) &&
           field_integer(&p->steps, record, "steps", 1, MAX_LINEAR_STEPS, why) &&
           blocks_decode(p, record, why);
}

void linear_piece_clear(linear_piece *p) {
    standing_piece_clear(&p->shock);
    linear_norm_clear(&p->norm);
    free(p->blocks);
}
