#include "trusted/proof/trapping/batch.h"

#include <stdlib.h>

/* The store has one lane more, for theta. */
static size_t store_size(const row_batch *b) {
    return (size_t)(b->lanes + 1) * BATCH;
}

static vec theta_of(const row_batch *b) {
    return vec_at(b->e, b->store, (slong)b->lanes * BATCH);
}

bool row_batch_init(row_batch *b, const row_formula *f, const engine *e, fault *why) {
    *b = (row_batch){.f = f, .e = e, .variables = row_variables(f->p) + f->jumps};
    b->first_mode = b->variables + row_data(f->p) + 1;
    b->first_output = b->first_mode + f->jumps;
    b->lanes = b->first_output + row_outputs(f) + 1;
    b->store = e->create(e, store_size(b));
    b->in = calloc((size_t)row_jump_input(f, f->jumps), sizeof(vec));
    b->out = calloc((size_t)row_outputs(f), sizeof(vec));
    b->lo = calloc(store_size(b), sizeof(double));
    b->hi = calloc(store_size(b), sizeof(double));
    if (!b->store.lo || !b->in || !b->out || !b->lo || !b->hi)
        return fault_memory(why);
    SCOPED(arf, zero, one);
    arf_one(one);
    e->fill(e, theta_of(b), zero, one, BATCH);
    return (b->on_box = machine_new(f->on_box, e, why)) &&
           (b->value = machine_new(f->value, e, why));
}

void row_batch_clear(row_batch *b) {
    machine_free(b->on_box);
    machine_free(b->value);
    if (b->e)
        b->e->destroy(b->e, b->store, store_size(b));
    free(b->in), free(b->out), free(b->lo), free(b->hi);
    *b = (row_batch){0};
}

static vec lane_of(const row_batch *b, int lane) {
    return vec_at(b->e, b->store, lane * (slong)b->size);
}

static void read_lanes(row_batch *b, int first, int count) {
    size_t at = (size_t)first * b->size;
    b->e->get_doubles(b->e, b->lo + at, b->hi + at, lane_of(b, first), (size_t)count * b->size);
}

void row_batch_run(row_batch *b) {
    const row_formula *f = b->f;
    int d = row_variables(f->p), t = row_scale_input(f->p);
    for (int l = 0; l < row_jump_input(f, 0); l++)
        b->in[l] = l > t ? theta_of(b) : lane_of(b, l < d ? l : l + f->jumps);
    for (int jump = 0; jump < f->jumps; jump++) {
        b->in[row_jump_input(f, jump)] = lane_of(b, d + jump);
        b->in[row_jump_input(f, jump) + 1] = lane_of(b, b->first_mode + jump);
    }
    for (int l = 0; l < row_outputs(f); l++)
        b->out[l] = lane_of(b, b->first_output + l);
    b->e->set_doubles(b->e, b->store, b->lo, b->hi, (size_t)b->first_output * b->size);
    machine_run(b->on_box, b->out, b->in, b->size);
    read_lanes(b, b->first_output, row_outputs(f));
}

void row_batch_rerun(row_batch *b) {
    vec value = lane_of(b, b->lanes - 1);
    b->e->set_doubles(b->e, b->store, b->lo, b->hi, (size_t)b->variables * b->size);
    machine_run(b->value, &value, b->in, b->size);
    read_lanes(b, b->lanes - 1, 1);
}
