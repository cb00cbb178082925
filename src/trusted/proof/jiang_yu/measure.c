/* An array holds one row after another, and each row a batch of consecutive samples. So a shift
 * by a row is an offset, and each operation runs over many rows and samples at once.
 *
 * With x supported on left..right, only the rows left - p..right + p read a cell that is not an end
 * state. On the others H vanishes exactly, and row j of T does not depend on j. So the columns
 * left - 2p - 1..right + 2p + 1 of T'T include one of each tail, and have every sum there is. */
#include "trusted/proof/jiang_yu/measure.h"

#include "trusted/interval/budget.h"
#include "trusted/scheme/rows.h"

#include <math.h>

enum { MAX_BATCH = 64, ARRAY_TARGET = 1500, MAX_BAND = 2 * MAX_HALF_STENCIL + 1 };

typedef struct {
    const engine *e;
    const jy_piece *piece;
    slong p, samples;
    slong base, rows; /* arrays hold the rows base..base + rows - 1 */
    machine *machine;
    vec unused; /* the part of the storage not yet handed out */
    vec c[JY_MAX_DEGREE + 1], t, t_step, x, step, z, w, H, gram, sum;
    vec T[MAX_BAND], ratio[MAX_BAND]; /* [p + k]: in row j, T_{j,j+k} and w_j / w_{j+k} */
    vec q, q_step, middle, jump;      /* one row each */
} batch;

static vec row(const batch *b, vec a, slong j) {
    return vec_at(b->e, a, (j - b->base) * b->samples);
}

/* The number of elements in the rows from..to. */
static size_t elements(const batch *b, slong from, slong to) {
    return (size_t)((to - from + 1) * b->samples);
}

static vec take(batch *b, slong rows) {
    vec a = b->unused;
    b->unused = vec_at(b->e, a, rows * b->samples);
    return a;
}

static size_t storage_size(const batch *b) {
    return (size_t)(((b->piece->degree + 1 + 9 + 2 * (2 * b->p + 1)) * b->rows + 4) * b->samples);
}

static void lay_out(batch *b) {
    vec *whole[9] = {&b->t, &b->t_step, &b->x, &b->step, &b->z, &b->w, &b->H, &b->gram, &b->sum};
    vec *single[4] = {&b->q, &b->q_step, &b->middle, &b->jump};
    for (int i = 0; i < 9; i++)
        *whole[i] = take(b, b->rows);
    for (int i = 0; i < 4; i++)
        *single[i] = take(b, 1);
    for (slong k = 0; k <= b->piece->degree; k++)
        b->c[k] = take(b, b->rows);
    for (slong k = 0; k <= 2 * b->p; k++) {
        b->T[k] = take(b, b->rows);
        b->ratio[k] = take(b, b->rows);
    }
}

/* The coefficients, t and q for the first batch, and the step -sign(j)/2. */
static void load_candidates(batch *b, const jy_setup *s) {
    const engine *e = b->e;
    const jy_piece *piece = b->piece;
    const size_t samples = (size_t)b->samples;
    SCOPED(arf, c);
    for (slong j = piece->left; j <= piece->right; j++)
        for (slong k = 0; k <= piece->degree; k++) {
            jy_piece_coefficient(c, piece, j, k);
            e->fill(e, row(b, b->c[k], j), c, c, samples);
        }

    SCOPED(fmpq, q);
    for (slong n = 0; n < b->samples; n++) {
        vec_fill_fraction(e, vec_at(e, b->t, n), 2 * n + 1 - piece->count, piece->count, 1);
        jy_sample_mass(q, s, piece->first + n);
        vec_fill_rational(e, vec_at(e, b->q, n), q, 1);
    }
    for (slong j = piece->left; j <= piece->right; j++)
        e->copy(e, row(b, b->t, j), b->t, samples);
    vec_fill_fraction(e, b->t_step, 2 * b->samples, piece->count,
                      elements(b, piece->left, piece->right));
    vec_fill_fraction(e, b->q_step, b->samples, s->M, samples);
    vec_fill_fraction(e, b->step, 1, 2, elements(b, b->base, -1));
    vec_fill_fraction(e, row(b, b->step, 1), -1, 2, elements(b, 1, b->base + b->rows - 1));
    e->copy(e, b->z, b->step, elements(b, 1, b->rows));
}

static void load_weights(batch *b, const jy_setup *s) {
    const engine *e = b->e;
    const size_t samples = (size_t)b->samples;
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
    vec_fill_arb(b->e, out, value, (size_t)b->samples);
    return ok;
}

/* Encloses z for the current samples, and moves t and q on to the next. */
static void next_states(const batch *b) {
    const engine *e = b->e;
    const slong left = b->piece->left, right = b->piece->right;
    const vec x = row(b, b->x, left), t = row(b, b->t, left), z = row(b, b->z, left);
    size_t n = elements(b, left, right);
    /* x_j = sum_k c_jk t^k */
    vec partial = row(b, b->c[b->piece->degree], left);
    if (b->piece->degree == 0)
        e->copy(e, x, partial, n);
    for (slong k = b->piece->degree - 1; k >= 0; k--, partial = x) {
        e->mul(e, x, partial, t, n);
        e->add(e, x, x, row(b, b->c[k], left), n);
    }
    e->add(e, t, t, b->t_step, n);
    /* z_j = x_j - x_{j-1} - sign(j)/2 + q [j = 0] */
    n = elements(b, left, right + 1);
    e->sub(e, z, x, row(b, b->x, left - 1), n);
    e->add(e, z, z, row(b, b->step, left), n);
    e->add(e, row(b, b->z, 0), row(b, b->z, 0), b->q, (size_t)b->samples);
    e->add(e, b->q, b->q, b->q_step, (size_t)b->samples);
}

/* Encloses H on the rows from..to, and its derivatives if the machine has them. */
static void run_scheme(const batch *b, slong from, slong to) {
    vec in[MAX_BAND], out[MAX_BAND + 1] = {row(b, b->H, from)};
    for (slong k = 0; k <= 2 * b->p; k++) {
        in[k] = row(b, b->z, from - b->p + 1 + k);
        out[1 + k] = row(b, b->T[k], from);
    }
    machine_run(b->machine, out, in, elements(b, from, to));
}

/* Combines the rows from..to of `a`, sample by sample, into row `from`, and returns that. */
static vec fold(const batch *b, binary_op *op, vec a, slong from, slong to) {
    vec head = row(b, a, from);
    for (slong rows = to - from + 1; rows > 1; rows -= rows / 2)
        op(b->e, head, head, row(b, a, from + rows - rows / 2), elements(b, 1, rows / 2));
    return head;
}

/* Raises the peak to the upper ends in one row, whose first element is sample `first`. */
static void raise_peak(jy_peak *peak, const batch *b, vec a, slong first) {
    double lo[MAX_BATCH], hi[MAX_BATCH];
    slong used = FLINT_MIN(b->samples, b->piece->first + b->piece->count - first);
    b->e->get_doubles(b->e, lo, hi, a, (size_t)used);
    for (slong n = 0; n < used; n++)
        if (hi[n] > peak->value)
            *peak = (jy_peak){hi[n], first + n};
}

/* ||E|| = |jump| (sum_j (w_j H_j)^2)^(1/2). */
static vec residual_norm(const batch *b) {
    const engine *e = b->e;
    const slong from = b->piece->left - b->p, to = b->piece->right + b->p;
    const size_t samples = (size_t)b->samples;
    vec H = row(b, b->H, from);
    e->mul(e, H, H, row(b, b->w, from), elements(b, from, to));
    e->sqr(e, H, H, elements(b, from, to));
    e->sqrt(e, H, fold(b, e->add, b->H, from, to), samples);
    e->mul(e, H, H, b->jump, samples);
    e->abs(e, H, H, samples);
    return H;
}

/* T_{j,j+k} = [k = 0] + (w_j / w_{j+k}) dH_j/dx_{j+k}, on the rows from..to. */
static void scale_jacobian(const batch *b, slong from, slong to) {
    for (slong k = 0; k <= 2 * b->p; k++) {
        binary_op *op = k == b->p ? b->e->add : b->e->mul;
        vec T = row(b, b->T[k], from);
        op(b->e, T, T, row(b, b->ratio[k], from), elements(b, from, to));
    }
}

/* Row i of `out` becomes (T'T)_{i,i+s} = sum_k T_{i-k,i} T_{i-k,i+s}, for i in from..to. */
static void gram_diagonal(const batch *b, vec out, slong s, slong from, slong to) {
    const engine *e = b->e;
    const size_t n = elements(b, from, to);
    for (slong k = -b->p; k + s <= b->p; k++)
        (k == -b->p ? e->mul : e->addmul)(e, row(b, out, from), row(b, b->T[b->p + k], from - k),
                                          row(b, b->T[b->p + k + s], from - k), n);
}

/* The right side of (4.3): (sup_i sum_s |(T'T)_{i,i+s}|)^(1/2), over the columns from..to. */
static vec gershgorin(const batch *b, slong from, slong to) {
    const engine *e = b->e;
    const vec sum = row(b, b->sum, from), gram = row(b, b->gram, from);
    const size_t n = elements(b, from, to);
    gram_diagonal(b, b->sum, 0, from, to);
    for (slong s = 1; s <= 2 * b->p; s++) {
        const vec before = row(b, b->gram, from - s);
        gram_diagonal(b, b->gram, s, from - s, to);
        e->abs(e, before, before, elements(b, from - s, to));
        e->add(e, sum, sum, gram, n);
        e->add(e, sum, sum, before, n);
    }
    e->abs(e, sum, fold(b, e->max, b->sum, from, to), (size_t)b->samples);
    e->sqrt(e, sum, sum, (size_t)b->samples);
    return sum;
}

/* The hull of all cells u_j. Spoils z. */
static vec state_range(const batch *b) {
    const engine *e = b->e;
    const size_t samples = (size_t)b->samples;
    vec u = fold(b, e->hull, b->z, b->piece->left, b->piece->right + 1);
    e->hull(e, u, u, row(b, b->step, -1), samples);
    e->hull(e, u, u, row(b, b->step, 1), samples);
    e->mul(e, u, u, b->jump, samples);
    e->add(e, u, u, b->middle, samples);
    return u;
}

static void measure_samples(jy_measures *out, const batch *b, slong first, bool residual_only) {
    const slong p = b->p, left = b->piece->left, right = b->piece->right;
    const slong beyond = residual_only ? p : 3 * p + 1;
    next_states(b);
    run_scheme(b, left - beyond, right + beyond);
    raise_peak(&out->residual, b, residual_norm(b), first);
    if (residual_only)
        return;
    scale_jacobian(b, left - beyond, right + beyond);
    raise_peak(&out->norm, b, gershgorin(b, left - 2 * p - 1, right + 2 * p + 1), first);
    vec u = state_range(b);
    raise_peak(&out->top, b, u, first);
    b->e->neg(b->e, u, u, (size_t)b->samples);
    raise_peak(&out->dip, b, u, first);
}

bool jy_measure(jy_measures *out, const model *m, const jy_setup *s, const jy_piece *piece,
                const engine *e, bool residual_only, fault *why) {
    batch b = {.e = e, .piece = piece, .p = m->p, .base = piece->left - 4 * m->p - 1};
    assert(m->stages == 1 && m->frame.advance == 0 && piece->left <= 0 && 0 <= piece->right);
    b.rows = piece->right - piece->left + 8 * m->p + 3;
    b.samples = FLINT_MIN(piece->count, FLINT_MIN(MAX_BATCH, 8 + ARRAY_TARGET / b.rows / 8 * 8));
    while (b.samples > 1 && storage_size(&b) > budget_intervals(e) / 4)
        b.samples /= 2;
    if (!budget_allows(e, storage_size(&b), "record", why))
        return false;
    out->residual = (jy_peak){-INFINITY, piece->first};
    if (!residual_only)
        out->norm = out->top = out->dip = out->residual;

    vec storage = b.unused = e->create(e, storage_size(&b));
    b.machine = machine_new(residual_only ? m->value : m->jacobian, e, why);
    bool ok = b.machine && (storage.lo || fault_memory(why));
    if (ok) {
        lay_out(&b);
        load_candidates(&b, s);
        load_weights(&b, s);
        if (!residual_only)
            load_ratios(&b);
        ok = load_constant(&b, b.middle, m, m->middle, why) &&
             load_constant(&b, b.jump, m, m->jump, why);
    }
    for (slong n = 0; ok && n < piece->count; n += b.samples)
        measure_samples(out, &b, piece->first + n, residual_only);
    machine_free(b.machine);
    e->destroy(e, storage, storage_size(&b));
    return ok;
}
