#include "trusted/proof/standing/block.h"

#include <stdlib.h>

static slong width_of(const standing_block *b) {
    return 2 * b->t.K + 1;
}

static vec lane_of(const standing_block *b, vec lanes, slong i) {
    return vec_at(b->setup->e, lanes, i * width_of(b));
}

/* The lanes of G and its slopes. The rates follow them. */
static slong kept_lanes(const standing_block *b) {
    return (slong)system_outputs(&b->setup->model, 2 * b->t.p + 1);
}

static bool refuse_undefined(standing_block *b, fault *why) {
    b->undefined = true;
    return fault_refuse(why, "g or one of its slopes is undefined somewhere on the ball");
}

static void bind(const standing_block *b, machine *run, double from, double to) {
    if (b->setup->directions == 1)
        return;
    SCOPED(fmpq, lo, hi);
    axis_value(lo, b->view.piece->axes + ALONG_MU, from);
    axis_value(hi, b->view.piece->axes + ALONG_MU, to);
    machine_bind(run, lo, hi);
}

/* G at the centre of a view, in lanes of its engine. */
static void run_centre(vec G, const standing_block *b, const standing_view *v, machine *value) {
    vec inputs[MAX_SYSTEM_INPUTS], outputs[MAX_COMPONENTS];
    standing_view_stencil(inputs, v, v->centre, b->t.p, -b->t.K);
    for (slong a = 0; a < b->t.m; a++)
        outputs[a] = vec_at(v->pool.e, G, a * width_of(b));
    machine_run(value, outputs, inputs, (size_t)width_of(b));
}

static void evaluate_centre(standing_block *b) {
    if (standing_terms(b->view.piece) > 1)
        run_centre(b->G, b, &b->view, b->value);
}

/* A piece that is one point has one G. Arb finds it, since the rounding of doubles would be most of
 * the defect, and so of the shock's error. */
static bool evaluate_point(standing_block *b, const standing_piece *p, fault *why) {
    standing_setup precise = *b->setup;
    const engine *e = precise.e = &b->setup->arb;
    standing_view v;
    vec G;
    machine *value = NULL;
    bool ok = standing_view_init(&v, &precise, p, b->view.rows.half, why) &&
              pool_take(&G, &v.pool, b->t.m * width_of(b), why) &&
              (value = machine_new(precise.model.value, e, why));
    if (ok) {
        machine_bind(value, p->axes[ALONG_MU].lo, p->axes[ALONG_MU].hi);
        standing_view_patch(&v, (patch){{0, 0}, {0, 0}}, 0);
        run_centre(G, b, &v, value);
        size_t rows = (size_t)(b->t.m * width_of(b));
        e->get_doubles(e, b->t.lo, b->t.hi, G, rows);
        b->setup->e->set_doubles(b->setup->e, b->G, b->t.lo, b->t.hi, rows);
    }
    machine_free(value);
    standing_view_clear(&v);
    return ok;
}

/* G is exactly zero on an end state, whatever rounding makes of it. What is undefined stays so. */
static void silence_tails(const standing_block *b, vec defect) {
    const engine *e = b->setup->e;
    for (slong a = 0; a < b->t.m; a++)
        e->mul(e, lane_of(b, defect, a), lane_of(b, defect, a), b->loud, (size_t)width_of(b));
}

/* Row j reads the unknowns of the cells j - p..j + p, and the step in cell 0. */
static void mark_loud_cells(standing_block *b, const standing_piece *p) {
    const engine *e = b->setup->e;
    slong first = 0, last = 0, width = 2 * p->J + 1;
    for (slong i = 0; i < standing_terms(p) * b->t.m * width; i++)
        if (p->path[i] != 0) {
            first = FLINT_MIN(first, i % width - p->J);
            last = FLINT_MAX(last, i % width - p->J);
        }
    SCOPED(fmpq, one);
    fmpq_one(one);
    vec_fill_rational(e, vec_at(e, b->loud, b->t.K + first - b->t.p), one,
                      (size_t)(last - first + 2 * b->t.p + 1));
}

static bool bound_seams(standing_block *b, fault *why) {
    bind(b, b->value, -1, -1);
    for (int end = 0; end < 2; end++) {
        double place = end ? 1 : -1;
        standing_view_patch(&b->view, (patch){{place, -1}, {place, -1}}, 0);
        evaluate_centre(b);
        b->setup->e->copy(b->setup->e, b->now, b->G, (size_t)(b->t.m * width_of(b)));
        silence_tails(b, b->now);
        if (!operator_set_defect(&b->t, 1 + end, b->setup->e, b->now, b->view.radius))
            return refuse_undefined(b, why);
    }
    b->setup->e->copy(b->setup->e, b->z, b->view.box, (size_t)layout_width(b->view.rows));
    return true;
}

bool block_init(standing_block *b, const standing_setup *setup, const standing_piece *p,
                fault *why) {
    const system_model *m = &setup->model;
    slong K = p->J + m->p + 1, width = 2 * K + 1;
    *b = (standing_block){.setup = setup, .empty = true, .bound = {2, 2}};
    if (!operator_init(&b->t, m->n, m->p, K, why) ||
        !standing_view_init(&b->view, setup, p, K + m->p, why))
        return false;
    vec_pool *pool = &b->view.pool;
    slong lanes = kept_lanes(b) + setup->directions * m->n;
    if (!pool_take(&b->now, pool, lanes * width, why) ||
        !pool_take(&b->all, pool, kept_lanes(b) * width, why) ||
        !pool_take(&b->z, pool, layout_width(b->view.rows), why) ||
        !pool_take(&b->G, pool, m->n * width, why) || !pool_take(&b->loud, pool, width, why) ||
        !pool_take(&b->speed, pool, width, why) ||
        !(b->value = machine_new(m->value, setup->e, why)) ||
        !(b->slopes = machine_new(setup->slopes, setup->e, why)))
        return false;
    if (!(b->outputs = calloc((size_t)lanes, sizeof(vec))))
        return fault_memory(why);
    for (slong i = 0; i < lanes; i++)
        b->outputs[i] = lane_of(b, b->now, i);
    SCOPED(fmpq, speed);
    fmpq_sub(speed, p->axes[ALONG_MU].hi, p->axes[ALONG_MU].lo);
    fmpq_div_2exp(speed, speed, 1);
    vec_fill_rational(setup->e, b->speed, speed, (size_t)width);
    mark_loud_cells(b, p);
    return (standing_terms(p) > 1 || evaluate_point(b, p, why)) && bound_seams(b, why);
}

void block_clear(standing_block *b) {
    standing_view_clear(&b->view);
    operator_clear(&b->t);
    machine_free(b->value);
    machine_free(b->slopes);
    free(b->outputs);
}

static void evaluate_slopes(standing_block *b) {
    vec inputs[3 * MAX_SYSTEM_INPUTS + 1];
    slong count = (slong)system_inputs(&b->setup->model), directions = b->setup->directions;
    standing_view_stencil(inputs, &b->view, b->view.box, b->t.p, -b->t.K);
    for (slong d = 0; d < directions; d++)
        standing_view_stencil(inputs + (1 + d) * count, &b->view, b->view.rate[d], b->t.p, -b->t.K);
    inputs[(1 + directions) * count] = b->speed;
    machine_run(b->slopes, b->outputs, inputs, (size_t)width_of(b));
}

void block_add(standing_block *b, patch segment) {
    const engine *e = b->setup->e;
    double from = segment.lo[ALONG_MU], to = segment.hi[ALONG_MU];
    if (from != b->bound[0] || to != b->bound[1]) {
        bind(b, b->value, (from + to) / 2, (from + to) / 2);
        bind(b, b->slopes, from, to);
        b->bound[0] = from, b->bound[1] = to;
    }
    standing_view_patch(&b->view, segment, 1);
    evaluate_centre(b);
    evaluate_slopes(b);
    /* defect = G(centre) + sum_d rate_d offset_d. The term 0 G(box) asks that G is defined. */
    size_t rows = (size_t)(b->t.m * width_of(b)), kept = (size_t)(kept_lanes(b) * width_of(b));
    e->scale(e, b->now, b->now, b->loud, rows);
    e->add(e, b->now, b->now, b->G, rows);
    for (slong d = 0; d < b->setup->directions; d++) {
        vec rate = lane_of(b, b->now, kept_lanes(b) + d * b->t.m);
        e->scale(e, rate, rate, vec_at(e, b->view.offset, d), rows);
        e->add(e, b->now, b->now, rate, rows);
    }
    e->hull(e, b->all, b->empty ? b->now : b->all, b->now, kept);
    e->hull(e, b->z, b->z, b->view.box, (size_t)layout_width(b->view.rows));
    b->empty = false;
}

bool block_bound(inverse_bounds *out, standing_block *b, slong reach, fault *why) {
    const engine *e = b->setup->e;
    assert(!b->empty);
    b->empty = true, b->undefined = false;
    silence_tails(b, b->all);
    if (!operator_set_defect(&b->t, 0, e, b->all, b->view.radius) ||
        !operator_set_slopes(&b->t, e, lane_of(b, b->all, b->t.m), b->view.radius))
        return refuse_undefined(b, why);
    return operator_invert(out, &b->t, reach, b->setup->ctx, why);
}

bool block_run(inverse_bounds *out, standing_block *b, const slong start[2],
               const axis_block blocks[2], slong reach, fault *why) {
    slong along_q = blocks[ALONG_Q].segments;
    for (slong i = 0; i < along_q * blocks[ALONG_MU].segments; i++) {
        patch segment;
        for (int d = 0; d < 2; d++) {
            slong tick = start[d] + (d == ALONG_Q ? i % along_q : i / along_q) * blocks[d].ticks;
            segment.lo[d] = axis_place(tick);
            segment.hi[d] = axis_place(tick + blocks[d].ticks);
        }
        if (!context_continue(b->setup->ctx, why))
            return false;
        block_add(b, segment);
    }
    return block_bound(out, b, reach, why);
}
