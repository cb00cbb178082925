#include "trusted/proof/linear/witness.h"

#include "trusted/exact/identity.h"
#include "trusted/json/dyadics.h"

#include <math.h>
#include <stdlib.h>

bool linear_setup_init(linear_setup *setup, const standing_setup *shock, const slong outgoing[2],
                       fault *why) {
    *setup = (linear_setup){.shock = shock};
    const problem *pr = shock->model.problem;
    node wave_number = pr->shock.system.wave_number;
    if (wave_number != NO_NODE) {
        node gap = graph_sub(pr->graph, wave_number, graph_leaf(pr->graph, OP_PI));
        if (identity_decide(pr->graph, gap, source_parameter(pr->source)) != IDENTITY_HOLDS)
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

static bool block_decode(linear_piece *p, patch where, const json_t *value, fault *why) {
    if (!field_array(value, NULL, 2, 2 + MAX_SPLITS, why))
        return false;
    if (p->count == p->room) {
        linear_block *more = realloc(p->blocks, (2 * p->room + 1) * sizeof *more);
        if (!more)
            return fault_memory(why);
        p->blocks = more;
        p->room = 2 * p->room + 1;
    }
    linear_block *b = p->blocks + p->count++;
    *b = (linear_block){.where = where, .split_count = (slong)json_array_size(value) - 2};
    bool ok = true;
    for (size_t d = 0; ok && d < 2; d++)
        ok = field_integer(b->cuts + d, json_array_get(value, d), NULL, 1, MAX_CUTS, why);
    for (slong i = 0; ok && i < b->split_count; i++)
        ok = field_integer(b->splits + i, json_array_get(value, (size_t)i + 2), NULL, 1 - p->norm.K,
                           p->norm.K - 1, why);
    return ok;
}

/* A block, or equal parts along one axis. */
static bool blocks_decode(linear_piece *p, patch where, const json_t *value, int depth,
                          fault *why) {
    if (!json_is_object(value))
        return block_decode(p, where, value, why);
    if (depth == MAX_BLOCK_DEPTH)
        return fault_refuse(why, "the blocks are nested too deeply");
    int axis = json_object_get(value, "q") ? ALONG_Q : ALONG_MU;
    const char *key = axis == ALONG_Q ? "q" : "parameter";
    const json_t *parts = field_array(value, key, 2, MAX_CUTS, why);
    bool ok = parts && fields_only(value, key, why);
    slong count = (slong)json_array_size(parts);
    for (slong i = 0; ok && i < count; i++)
        ok = blocks_decode(p, patch_part(where, axis, i, count), json_array_get(parts, (size_t)i),
                           depth + 1, why);
    return ok;
}

static bool factor_decode(fmpq_t out, const json_t *object, const char *key, fault *why) {
    return field_rational(out, object, key, why) &&
           (fmpq_cmp_ui(out, 1) >= 0 || fault_refuse(why, "%s must be at least 1", key));
}

static bool side_decode(side_norm *norm, slong n, const json_t *record, const char *key,
                        fault *why) {
    const json_t *object = field_object(record, key, why);
    return object && fields_only(object, "falls grows basis", why) &&
           factor_decode(norm->falls, object, "falls", why) &&
           factor_decode(norm->grows, object, "grows", why) &&
           field_table(norm->basis, (table_shape){n, n, n, 1}, object, "basis", why);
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
           blocks_decode(p, (patch){{-1, -1}, {1, 1}}, json_object_get(record, "blocks"), 0, why);
}

void linear_piece_clear(linear_piece *p) {
    standing_piece_clear(&p->shock);
    linear_norm_clear(&p->norm);
    free(p->blocks);
}
