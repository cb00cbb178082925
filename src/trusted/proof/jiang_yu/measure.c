/* Samples are taken singly only where the bounds of their whole run do not suffice.
 *
 * With x supported on left..right, only the rows left - p..right + p read a cell that is not an end
 * state. On the others H vanishes exactly, and row j of T does not depend on j. So the columns
 * left - 2p - 1..right + 2p + 1 of T'T include one of each tail, and have every sum there is. */
#include "trusted/proof/jiang_yu/measure.h"

#include "trusted/proof/jiang_yu/batch.h"
#include "trusted/scheme/rows.h"

#include <math.h>

enum { MAX_RUN = 128 };

/* The rows from..to. */
typedef struct {
    slong from, to;
} span;

/* Copies row `from` to the rows up to `to`. */
static void replicate(const batch *b, vec a, span rows) {
    for (slong done = 1, all = rows.to - rows.from + 1; done < all; done *= 2)
        b->e->copy(b->e, row(b, a, rows.from + done), row(b, a, rows.from),
                   elements(b, 1, FLINT_MIN(done, all - done)));
}

/* Lane i of `out` encloses t = (2n + 1 - count)/count for the `length` samples n from
 * first + i stride on. The last sample stands in for those beyond it. */
static void set_lanes(const batch *b, vec out, slong first, slong stride, slong length) {
    const slong count = b->piece->count;
    double lo[MAX_BATCH], hi[MAX_BATCH];
    for (slong i = 0, n = first; i < b->lanes; i++, n += stride) {
        lo[i] = (double)(2 * FLINT_MIN(n, count - 1) + 1 - count);
        hi[i] = (double)(2 * FLINT_MIN(n + length - 1, count - 1) + 1 - count);
    }
    b->e->set_doubles(b->e, out, lo, hi, (size_t)b->lanes);
    b->e->div(b->e, out, out, b->count, (size_t)b->lanes);
}

/* The rows of the candidate that H reads on these rows. They always include row 0. */
static span support(const batch *b, span rows) {
    return (span){FLINT_MIN(FLINT_MAX(rows.from - b->p, b->piece->left), 0),
                  FLINT_MAX(FLINT_MIN(rows.to + b->p, b->piece->right), 0)};
}

/* Encloses x, and z where H reads it on these rows, for the lanes of set_lanes. With `rates`, also
 * dx/dt. */
static void enclose_states(const batch *b, span rows, slong first, slong stride, slong length,
                           bool rates) {
    const engine *e = b->e;
    const span on = support(b, rows);
    const vec x = row(b, b->x, on.from), t = row(b, b->t, on.from), z = row(b, b->z, on.from);
    const vec rate = row(b, b->rate, on.from);
    size_t n = elements(b, on.from, on.to);
    set_lanes(b, t, first, stride, length);
    replicate(b, b->t, on);
    /* x_j = sum_k c_jk t^k */
    vec partial = row(b, b->c[b->piece->degree], on.from);
    if (b->piece->degree == 0)
        e->copy(e, x, partial, n);
    for (slong k = b->piece->degree - 1; k >= 0; k--, partial = x) {
        if (rates) {
            e->mul(e, rate, rate, t, n);
            e->add(e, rate, rate, partial, n);
        }
        e->mul(e, x, partial, t, n);
        e->add(e, x, x, row(b, b->c[k], on.from), n);
    }
    /* z_j = x_j - x_{j-1} - sign(j)/2 + q [j = 0] */
    n = elements(b, on.from, on.to + 1);
    e->sub(e, z, x, row(b, b->x, on.from - 1), n);
    e->add(e, z, z, row(b, b->step, on.from), n);
    e->copy(e, b->q, b->q_middle, (size_t)b->lanes);
    e->addmul(e, b->q, b->q_rate, t, (size_t)b->lanes);
    e->add(e, row(b, b->z, 0), row(b, b->z, 0), b->q, (size_t)b->lanes);
}

/* Encloses H on these rows, and its derivatives if the machine has them. */
static void run_scheme(const batch *b, machine *m, span rows) {
    vec in[MAX_BAND], out[MAX_BAND + 1] = {row(b, b->H, rows.from)};
    for (slong k = 0; k <= 2 * b->p; k++) {
        in[k] = row(b, b->z, rows.from - b->p + 1 + k);
        out[1 + k] = row(b, b->T[k], rows.from);
    }
    machine_run(m, out, in, elements(b, rows.from, rows.to));
}

/* Combines these rows of `a`, lane by lane, into the first of them, and returns that. */
static vec fold(const batch *b, binary_op *op, vec a, span rows) {
    vec head = row(b, a, rows.from);
    for (slong left = rows.to - rows.from + 1; left > 1; left -= left / 2)
        op(b->e, head, head, row(b, a, rows.from + left - left / 2), elements(b, 1, left / 2));
    return head;
}

/* Raises the peak to the upper ends in one row, whose lanes hold the samples n + i stride. */
static void raise_peak(jy_peak *peak, const batch *b, vec a, slong n, slong stride) {
    double lo[MAX_BATCH], hi[MAX_BATCH];
    b->e->get_doubles(b->e, lo, hi, a, (size_t)b->lanes);
    for (slong i = 0; i < b->lanes; i++, n += stride)
        if (hi[i] > peak->value)
            *peak = (jy_peak){hi[i], b->piece->first + FLINT_MIN(n, b->piece->count - 1)};
}

static span widened(span rows, slong by) {
    return (span){rows.from - by, rows.to + by};
}

/* The rows on which H need not vanish. */
static span moved_rows(const batch *b) {
    return widened((span){b->piece->left, b->piece->right}, b->p);
}

/* The columns of T'T that have every sum there is. Their cells include both end states. */
static span all_columns(const batch *b) {
    return widened(moved_rows(b), b->p + 1);
}

/* ||E|| = |jump| (sum_j (w_j H_j)^2)^(1/2). */
static vec residual_norm(const batch *b) {
    const engine *e = b->e;
    const span rows = moved_rows(b);
    const size_t lanes = (size_t)b->lanes, n = elements(b, rows.from, rows.to);
    vec H = row(b, b->H, rows.from);
    e->mul(e, H, H, row(b, b->w, rows.from), n);
    e->sqr(e, H, H, n);
    e->sqrt(e, H, fold(b, e->add, b->H, rows), lanes);
    e->mul(e, H, H, b->jump, lanes);
    e->abs(e, H, H, lanes);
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

/* Row i of `sum` becomes sum_s |(T'T)_{i,i+s}|, from the derivatives on p more rows each way. The
 * right side of (4.3) is the root of the largest. */
static void column_sums(const batch *b, span columns) {
    const engine *e = b->e;
    const slong from = columns.from, to = columns.to;
    const vec sum = row(b, b->sum, from), gram = row(b, b->gram, from);
    const size_t n = elements(b, from, to);
    scale_jacobian(b, from - b->p, to + b->p);
    gram_diagonal(b, b->sum, 0, from, to);
    for (slong s = 1; s <= 2 * b->p; s++) {
        const vec before = row(b, b->gram, from - s);
        gram_diagonal(b, b->gram, s, from - s, to);
        e->abs(e, before, before, elements(b, from - s, to));
        e->add(e, sum, sum, gram, n);
        e->add(e, sum, sum, before, n);
    }
}

static void take_root(const batch *b, vec sum, size_t n) {
    b->e->abs(b->e, sum, sum, n);
    b->e->sqrt(b->e, sum, sum, n);
}

/* u = middle + jump z */
static void to_cells(const batch *b, vec u, vec z, size_t n) {
    b->e->scale(b->e, u, z, b->jump, n);
    for (slong i = 0; i < (slong)n; i += b->lanes)
        b->e->add(b->e, vec_at(b->e, u, i), vec_at(b->e, u, i), b->middle, (size_t)b->lanes);
}

/* For the samples first..end - 1, singly. */
static void measure_residuals(jy_measures *out, const batch *b, slong first, slong end) {
    for (slong n = first; n < end; n += b->lanes) {
        enclose_states(b, moved_rows(b), n, 1, 1, false);
        run_scheme(b, b->value, moved_rows(b));
        raise_peak(&out->residual, b, residual_norm(b), n, 1);
    }
}

/* The other three bounds, over these columns and cells, for the lanes of set_lanes. */
static void measure_columns(jy_measures *out, const batch *b, span columns, slong n, slong stride,
                            slong length) {
    const engine *e = b->e;
    const size_t lanes = (size_t)b->lanes;
    enclose_states(b, widened(columns, b->p), n, stride, length, false);
    run_scheme(b, b->jacobian, widened(columns, b->p));
    column_sums(b, columns);
    vec top = fold(b, e->max, b->sum, columns);
    take_root(b, top, lanes);
    raise_peak(&out->norm, b, top, n, stride);
    e->copy(e, row(b, b->gram, columns.from), row(b, b->z, columns.from),
            elements(b, columns.from, columns.to));
    vec u = fold(b, e->hull, b->gram, columns);
    to_cells(b, u, u, lanes);
    raise_peak(&out->top, b, u, n, stride);
    raise_peak(&out->dip, b, vec_negated(u), n, stride);
}

/* Keeps the upper ends of `a` in all columns. */
static void keep_bounds(const batch *b, int kind, vec a) {
    const span all = all_columns(b);
    b->e->get_doubles(b->e, b->spare, b->run_bound[kind], a, elements(b, all.from, all.to));
}

/* With the derivatives D of H over a run, row j of `drift` becomes
 *     sum_k D_{j,j+k} (dx_{j+k}/dt + [j + k >= 0] dq/dt),
 * as raising q is the same as raising every x_j with j >= 0. By the mean value theorem that holds
 * the difference quotient of H_j in t between any two samples of the run. */
static void enclose_drift(const batch *b, vec drift) {
    const engine *e = b->e;
    const span rows = moved_rows(b);
    const size_t n = elements(b, rows.from, rows.to);
    for (slong j = 0; j <= rows.to + b->p; j++)
        e->add(e, row(b, b->rate, j), row(b, b->rate, j), b->q_rate, (size_t)b->lanes);
    for (slong k = -b->p; k <= b->p; k++)
        (k == -b->p ? e->mul : e->addmul)(e, drift, row(b, b->T[b->p + k], rows.from),
                                          row(b, b->rate, rows.from + k), n);
}

/* Bounds the runs of `length` samples from n on, one in each lane: fills run_bound and `residual`.
 */
static void measure_runs(double *residual, const batch *b, slong n, slong length) {
    const engine *e = b->e;
    const span all = all_columns(b), rows = moved_rows(b);
    const vec drift = row(b, b->gram, rows.from), sum = row(b, b->sum, all.from);
    const size_t size = elements(b, all.from, all.to), moved = elements(b, rows.from, rows.to);
    vec_fill_fraction(e, b->rate, 0, 1, elements(b, 1, b->rows));
    enclose_states(b, widened(all, b->p), n, length, length, true);
    run_scheme(b, b->jacobian, widened(all, b->p));
    enclose_drift(b, drift);
    to_cells(b, sum, row(b, b->z, all.from), size);
    keep_bounds(b, TOP, sum);
    keep_bounds(b, DIP, vec_negated(sum));

    /* H = H at a middle sample + drift (t - that sample's t), and samples are 2/count apart. */
    enclose_states(b, rows, n + length / 2, length, 1, false);
    run_scheme(b, b->value, rows);
    vec_fill_fraction(e, sum, length, b->piece->count, 1);
    e->spread(e, sum, sum, 1);
    e->scale(e, drift, drift, sum, moved);
    e->add(e, row(b, b->H, rows.from), row(b, b->H, rows.from), drift, moved);
    e->get_doubles(e, b->spare, residual, residual_norm(b), (size_t)b->lanes);

    column_sums(b, all);
    take_root(b, sum, size);
    keep_bounds(b, NORM, sum);
}

/* The columns outside which the run in this lane raises no peak. */
static span open_columns(const jy_measures *so_far, const batch *b, slong lane) {
    const span all = all_columns(b);
    span open = {all.to + 1, all.from - 1};
    for (slong j = all.from, i = lane; j <= all.to; j++, i += b->lanes)
        if (!(b->run_bound[NORM][i] <= so_far->norm.value &&
              b->run_bound[TOP][i] <= so_far->top.value &&
              b->run_bound[DIP][i] <= so_far->dip.value))
            open = (span){FLINT_MIN(open.from, j), j};
    return open;
}

/* True only if no sample of this run raises a peak in these columns. Each lane takes a part of the
 * run, so the bounds are sharper than those of measure_runs. */
static bool stays_below(const jy_measures *so_far, const batch *b, span columns, slong first,
                        slong length) {
    jy_measures raised = *so_far;
    measure_columns(&raised, b, columns, first, length / b->lanes, length / b->lanes);
    return raised.norm.value <= so_far->norm.value && raised.top.value <= so_far->top.value &&
           raised.dip.value <= so_far->dip.value;
}

static void measure_in_runs(jy_measures *out, const batch *b, slong length, double Y) {
    const slong count = b->piece->count;
    double residual[MAX_BATCH];
    /* Samples from end to end come near the peaks, which closes most columns of most runs. */
    measure_columns(out, b, all_columns(b), 0, count / FLINT_MAX(b->lanes - 1, 1) + 1, 1);
    for (slong first = 0; first < count; first += length) {
        const slong lane = first / length % b->lanes, end = FLINT_MIN(first + length, count);
        if (lane == 0)
            measure_runs(residual, b, first, length);
        if (!(residual[lane] <= Y))
            measure_residuals(out, b, first, end);
        else if (residual[lane] > out->residual.value)
            out->residual = (jy_peak){residual[lane], b->piece->first + first};
        const span open = open_columns(out, b, lane);
        if (open.from <= open.to && !stays_below(out, b, open, first, length))
            for (slong n = first; n < end; n += b->lanes)
                measure_columns(out, b, open, n, 1, 1);
    }
}

static void measure_all(jy_measures *out, const batch *b, double Y) {
    const slong count = b->piece->count, length = MAX_RUN / b->lanes * b->lanes;
    if (count > length) {
        measure_in_runs(out, b, length, Y);
        return;
    }
    for (slong n = 0; n < count; n += b->lanes) {
        measure_columns(out, b, all_columns(b), n, 1, 1); /* which encloses H too */
        raise_peak(&out->residual, b, residual_norm(b), n, 1);
    }
}

bool jy_raise(jy_measures *out, const model *m, const jy_setup *s, const jy_piece *piece,
              const engine *e, bool residual_only, fault *why) {
    batch b;
    const bool ok = jy_batch_init(&b, m, s, piece, e, residual_only, why);
    if (ok && residual_only)
        measure_residuals(out, &b, 0, piece->count);
    else if (ok)
        measure_all(out, &b, s->Y);
    jy_batch_clear(&b);
    return ok;
}

bool jy_measure(jy_measures *out, const model *m, const jy_setup *s, const jy_piece *piece,
                const engine *e, bool residual_only, fault *why) {
    out->residual = (jy_peak){-INFINITY, piece->first};
    if (!residual_only)
        out->norm = out->top = out->dip = out->residual;
    return jy_raise(out, m, s, piece, e, residual_only, why);
}
