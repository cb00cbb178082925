#include "trusted/proof/line/piece.h"

#include <stdlib.h>

enum { PRECISION = 512 };

static bool compile_slopes(segment_setup *setup, fault *why) {
    const model *m = &setup->model;
    graph *g = m->problem->graph;
    int width = (int)(2 * m->p);
    node outputs[2 * MAX_HALF_STENCIL + 4];
    model_jacobian_nodes(outputs, m);
    int inputs = width;
    for (slong d = 0; d < setup->directions; d++) {
        node leaves[2 * MAX_HALF_STENCIL + 1], rates[2 * MAX_HALF_STENCIL + 1];
        for (int l = 0; l < width + d; l++) {
            leaves[l] = l < width ? graph_input(g, l) : graph_leaf(g, OP_PARAMETER);
            rates[l] = graph_input(g, inputs++);
        }
        outputs[width + 2 + d] = graph_tangent(g, m->h, leaves, rates, (size_t)(width + d));
    }
    if (!graph_ok(g, why))
        return false;
    setup->slopes =
        program_compile(g, outputs, (size_t)(width + 2 + setup->directions), (size_t)inputs, why);
    return setup->slopes != NULL;
}

static void start_setup(segment_setup *setup, const problem *pr) {
    *setup = (segment_setup){.directions = pr->shock.parameter ? 2 : 1};
    fmpq_init(setup->alpha);
    fmpq_init(setup->beta);
}

bool segment_setup_init(segment_setup *setup, const problem *pr, fault *why) {
    start_setup(setup, pr);
    return model_init(&setup->model, pr, pr->shock.tableau, why) && compile_slopes(setup, why);
}

bool segment_setup_init_any_speed(segment_setup *setup, const problem *pr, fault *why) {
    start_setup(setup, pr);
    return model_init_any_speed(&setup->model, pr, pr->shock.tableau, why) &&
           compile_slopes(setup, why);
}

void segment_setup_clear(segment_setup *setup) {
    model_clear(&setup->model);
    program_free(setup->slopes);
    fmpq_clear(setup->alpha);
    fmpq_clear(setup->beta);
}

void axis_point(fmpq_t value, fmpq_t t, const axis *a, slong i) {
    slong n = axis_segments(a);
    fmpq_set_si(t, i, (ulong)n);
    fmpq_sub(value, a->hi, a->lo);
    fmpq_mul(value, value, t);
    fmpq_add(value, value, a->lo);
    fmpq_set_si(t, 2 * i - n, (ulong)n);
}

void piece_init(piece *p) {
    *p = (piece){
        .q = {.blocks = 1, .per_block = 1}, .mu = {.blocks = 1, .per_block = 1}, .steps = 1};
    fmpq_init(p->q.lo);
    fmpq_init(p->q.hi);
    fmpq_init(p->mu.lo);
    fmpq_init(p->mu.hi);
}

bool piece_allocate(piece *p, const model *m, fault *why) {
    free(p->radius);
    free(p->path);
    p->radius = calloc((size_t)piece_size(p, m), sizeof(double));
    p->path = calloc((size_t)(piece_size(p, m) * (piece_terms(p) + p->layers)), sizeof(double));
    return (p->radius && p->path) || fault_memory(why);
}

void piece_clear(piece *p) {
    fmpq_clear(p->q.lo);
    fmpq_clear(p->q.hi);
    fmpq_clear(p->mu.lo);
    fmpq_clear(p->mu.hi);
    free(p->radius);
    free(p->path);
}

/* The powers of the place, interpolated linearly between the grid points around `value`. */
static arb_ptr interpolated_powers(const axis *a, const fmpq_t value) {
    SCOPED(fmpq, share, point, t);
    SCOPED(fmpz, below);
    SCOPED(arb, term);
    fmpq_sub(t, a->hi, a->lo);
    if (!fmpq_is_zero(t)) {
        fmpq_sub(share, value, a->lo);
        fmpq_div(share, share, t);
        fmpq_mul_si(share, share, axis_segments(a));
    }
    fmpz_cdiv_q(below, fmpq_numref(share), fmpq_denref(share));
    fmpz_sub_ui(below, below, 1);
    fmpq_sub_fmpz(share, share, below);
    arb_ptr powers = _arb_vec_init(a->degree + 1);
    for (slong end = 1; end >= 0; end--) {
        axis_point(point, t, a, fmpz_get_si(below) + end);
        fmpq_set(point, share);
        for (slong k = 0; k <= a->degree; k++) {
            arb_set_fmpq(term, point, PRECISION);
            arb_add(powers + k, powers + k, term, PRECISION);
            fmpq_mul(point, point, t);
        }
        fmpq_sub_si(share, share, 1);
        fmpq_neg(share, share);
    }
    return powers;
}

void piece_ball(shock_ball *ball, const segment_setup *setup, const piece *p, const fmpq_t q,
                const fmpq_t mu) {
    ball_init(ball, &setup->model, p->J);
    fmpq_set(ball->q, q);
    fmpq_set(ball->alpha, setup->alpha);
    fmpq_set(ball->beta, setup->beta);
    slong size = piece_size(p, &setup->model), across = p->mu.degree + 1;
    arb_ptr t = interpolated_powers(&p->q, q), s = interpolated_powers(&p->mu, mu);
    /* centre = sum_ab path_ab t^a s^b, with each power interpolated. */
    SCOPED(arb, monomial, coefficient);
    for (slong term = 0; term < piece_terms(p) + p->layers; term++) {
        slong power = term < piece_terms(p) ? term : 0;
        arb_mul(monomial, t + power / across, s + power % across, PRECISION);
        for (slong i = 0; i < size; i++) {
            arb_set_d(coefficient, p->path[term * size + i]);
            arb_addmul(ball->centre + i, coefficient, monomial, PRECISION);
        }
    }
    for (slong i = 0; i < size; i++)
        arb_set_d(ball->radius + i, p->radius[i]);
    _arb_vec_clear(t, p->q.degree + 1);
    _arb_vec_clear(s, across);
}
