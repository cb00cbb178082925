#include "trusted/proof/jiang_yu/batch.h"

#include "trusted/interval/budget.h"
#include "trusted/scheme/rows.h"

#include <stdlib.h>

enum { ARRAY_TARGET = 500 };

static vec take(batch *b, slong rows) {
    vec a = b->unused;
    b->unused = vec_at(b->e, a, rows * b->lanes);
    return a;
}

static size_t storage_size(const batch *b) {
    return (size_t)(((b->piece->degree + 1 + 9 + 2 * (2 * b->p + 1)) * b->rows + 6) * b->lanes);
}

static void lay_out(batch *b) {
    vec *whole[9] = {&b->t, &b->x, &b->rate, &b->step, &b->z, &b->w, &b->H, &b->gram, &b->sum};
    vec *single[6] = {&b->q, &b->q_middle, &b->q_rate, &b->count, &b->middle, &b->jump};
    for (int i = 0; i < 9; i++)
        *whole[i] = take(b, b->rows);
    for (int i = 0; i < 6; i++)
        *single[i] = take(b, 1);
    for (int kind = 0; kind < KINDS; kind++)
        b->run_bound[kind] = b->spare + elements(b, 1, (kind + 1) * b->rows);
    for (slong k = 0; k <= b->piece->degree; k++)
        b->c[k] = take(b, b->rows);
    for (slong k = 0; k <= 2 * b->p; k++) {
        b->T[k] = take(b, b->rows);
        b->ratio[k] = take(b, b->rows);
    }
}

/* The coefficients, q as a function of t, and the step -sign(j)/2. */
static void load_candidates(batch *b, const jy_setup *s) {
    const engine *e = b->e;
    const jy_piece *piece = b->piece;
    const size_t samples = (size_t)b->lanes;
    SCOPED(arf, c);
    for (slong j = piece->left; j <= piece->right; j++)
        for (slong k = 0; k <= piece->degree; k++) {
            jy_piece_coefficient(c, piece, j, k);
            e->fill(e, row(b, b->c[k], j), c, c, samples);
        }

    /* Sample first + n has n = (count t + count - 1)/2. */
    SCOPED(fmpq, q, half);
    jy_sample_mass(q, s, piece->first);
    fmpq_set_si(half, piece->count - 1, 2 * (ulong)s->M);
    fmpq_add(q, q, half);
    vec_fill_rational(e, b->q_middle, q, samples);
    vec_fill_fraction(e, b->q_rate, piece->count, 2 * s->M, samples);
    vec_fill_fraction(e, b->count, piece->count, 1, samples);
    vec_fill_fraction(e, b->step, 1, 2, elements(b, b->base, -1));
    vec_fill_fraction(e, row(b, b->step, 1), -1, 2, elements(b, 1, b->base + b->rows - 1));
    e->copy(e, b->z, b->step, elements(b, 1, b->rows));
}

static void load_weights(batch *b, const jy_setup *s) {
    const engine *e = b->e;
    const size_t samples = (size_t)b->lanes;
    const slong last = b->base + b->rows - 1;
    vec_fill_fraction(e, row(b, b->w, 0), 1, 1, samples);
    vec_fill_rational(e, b->sum, s->alpha, 1);
    for (slong j = 1; j <= last; j++)
        e->scale(e, row(b, b->w, j), row(b, b->w, j - 1), b->sum, samples);
    vec_fill_rational(e, b->sum, s->beta, 1);
    for (slong j = -1; j >= b->base; j--)
        e->scale(e, row(b, b->w, j), row(b, b->w, j + 1), b->sum, samples);
}

static void load_ratios(batch *b) {
    const slong from = b->base + b->p, to = b->base + b->rows - 1 - b->p;
    for (slong k = -b->p; k <= b->p; k++)
        if (k != 0)
            b->e->div(b->e, row(b, b->ratio[b->p + k], from), row(b, b->w, from),
                      row(b, b->w, from + k), elements(b, from, to));
    vec_fill_fraction(b->e, b->ratio[b->p], 1, 1, elements(b, 1, b->rows));
}

static bool load_constant(batch *b, vec out, const model *m, node n, fault *why) {
    SCOPED(arb, value);
    bool ok = constant_enclose(value, m->problem->graph, n, NULL, NULL, JY_PRECISION, why);
    vec_fill_arb(b->e, out, value, (size_t)b->lanes);
    return ok;
}

bool jy_batch_init(batch *b, const model *m, const jy_setup *s, const jy_piece *piece,
                   const engine *e, bool residual_only, fault *why) {
    *b = (batch){.e = e, .piece = piece, .p = m->p, .base = piece->left - 4 * m->p - 1};
    assert(m->stages == 1 && m->frame.advance == 0 && piece->left <= 0 && 0 <= piece->right);
    b->rows = piece->right - piece->left + 8 * m->p + 3;
    b->lanes = FLINT_MIN(piece->count, FLINT_MIN(MAX_BATCH, 8 + ARRAY_TARGET / b->rows / 8 * 8));
    while (b->lanes > 1 && storage_size(b) > budget_intervals(e) / 4)
        b->lanes /= 2;
    if (!budget_allows(e, storage_size(b), "record", why))
        return false;
    b->storage = b->unused = e->create(e, storage_size(b));
    b->spare = malloc((KINDS + 1) * elements(b, 1, b->rows) * sizeof(double));
    if (!b->storage.lo || !b->spare)
        return fault_memory(why);
    lay_out(b);
    load_candidates(b, s);
    load_weights(b, s);
    if (!residual_only)
        load_ratios(b);
    return (b->value = machine_new(m->value, e, why)) &&
           (residual_only || (b->jacobian = machine_new(m->jacobian, e, why))) &&
           load_constant(b, b->middle, m, m->middle, why) &&
           load_constant(b, b->jump, m, m->jump, why);
}

void jy_batch_clear(batch *b) {
    machine_free(b->value);
    machine_free(b->jacobian);
    free(b->spare);
    b->e->destroy(b->e, b->storage, storage_size(b));
}
