#include "trusted/proof/linear/step.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_BAND = 2048, MAX_ELEMENTS = 1 << 22 };

typedef struct linear_scratch {
    slong n, p, stages;
    slong R; /* K + p: the increment's row R or -R stands for all beyond it */
    row_pool pool;
    machine *pushed, *transverse, *drift[2];
    vec *ends, *jump;     /* the end states; u- - u+ in row 0 */
    vec *stretch;         /* tail_rate^(|j| - K) */
    vec *cells, *offsets; /* the boxes, and the same less the end states */
    vec *Q, *P;           /* [a n + b]: -lambda Q_ab / rho_a, and P_ab rho_b */
    vec *polynomial;      /* the coefficients of the stability polynomial */
    vec *slopes;          /* the outputs of `pushed`: g and its slopes, then the switches */
    vec *y_slopes, *drifts, *share;
    vec *block, *half;               /* a block of the increment, and a row of Q times it */
    vec *L, *M, *product, *gathered; /* [entry] */
    double *lo, *hi;
} linear_scratch;

static slong sign_of_side(int side) {
    return side == LEFT ? -1 : 1;
}

/* In a banded matrix of that reach: how field a reads field b, l off the diagonal. */
static slong entry(const linear_scratch *w, slong reach, slong l, slong a, slong b) {
    return ((reach + l) * w->n + a) * w->n + b;
}

void linear_norm_init(linear_norm *norm) {
    *norm = (linear_norm){0};
    fmpq_init(norm->euler);
    for (int side = LEFT; side <= RIGHT; side++) {
        fmpq_init(norm->sides[side].falls);
        fmpq_init(norm->sides[side].grows);
    }
}

void linear_norm_clear(linear_norm *norm) {
    fmpq_clear(norm->euler);
    for (int side = LEFT; side <= RIGHT; side++) {
        fmpq_clear(norm->sides[side].falls);
        fmpq_clear(norm->sides[side].grows);
    }
}

static const tableau *stepper(const linear_step *t) {
    return fmpq_is_zero(t->norm->euler) ? t->slopes->model->problem->shock.tableau
                                        : tableau_of(TIME_EULER);
}

void tail_rate(fmpq_t out, const side_norm *norm, const end_state *end) {
    fmpq_one(out);
    if (end->drift)
        fmpq_mul(out, norm->falls, norm->grows);
}

static bool machines_init(linear_step *t, fault *why) {
    linear_scratch *w = t->scratch;
    const program *codes[] = {t->slopes->pushed, t->slopes->model->transverse,
                              t->slopes->ends[LEFT].drift, t->slopes->ends[RIGHT].drift};
    machine **machines[] = {&w->pushed, &w->transverse, w->drift + LEFT, w->drift + RIGHT};
    for (int i = 0; i < 4; i++)
        if (codes[i] && !(*machines[i] = machine_new(codes[i], t->e, why)))
            return false;
    return true;
}

bool linear_step_init(linear_step *t, const flux_slopes *s, const linear_norm *norm,
                      const engine *e, slong H, fault *why) {
    slong K = norm->K;
    *t = (linear_step){.slopes = s,
                       .norm = norm,
                       .e = e,
                       .K = K,
                       .H = H,
                       .scratch = calloc(1, sizeof(linear_scratch))};
    linear_scratch *w = t->scratch;
    if (!w)
        return fault_memory(why);
    const system_model *m = s->model;
    slong n = m->n, p = m->p, stages = stepper(t)->stages, reach = stages * p;
    *w = (linear_scratch){.n = n, .p = p, .stages = stages, .R = K + p};
    slong outputs = (slong)system_outputs(m, 2 * p), band = (2 * reach + 1) * n * n;
    const struct {
        vec **arrays;
        slong count;
    } parts[] = {{&w->jump, n},
                 {&t->pushes, s->switches},
                 {&w->ends, n},
                 {&w->stretch, 1},
                 {&w->cells, n},
                 {&w->offsets, n},
                 {&w->Q, n * n},
                 {&w->P, n * n},
                 {&w->polynomial, stages + 1},
                 {&w->slopes, outputs + s->switches},
                 {&t->switches, s->switches},
                 {&w->gathered, band},
                 {&w->y_slopes, outputs},
                 {&w->drifts, 2 * outputs},
                 {&w->share, 1},
                 {&w->block, n * n},
                 {&w->half, n},
                 {&w->L, (2 * p + 1) * n * n},
                 {&w->M, band},
                 {&w->product, band},
                 {NULL, 0}};
    slong W = FLINT_MAX(H, K + 2 * reach), total = 0;
    for (int i = 0; parts[i].arrays; i++)
        total += parts[i].count;
    if (band > MAX_BAND || total * (2 * W + 1) > MAX_ELEMENTS)
        return fault_refuse(
            why,
            "the linearised step is too large: take fewer stages, or a narrower stencil or window");
    if (!row_pool_init(&w->pool, e, W, total, why))
        return false;
    for (int i = 0; parts[i].arrays; i++)
        *parts[i].arrays = row_pool_take(&w->pool, parts[i].count);
    e->set_doubles(e, *w->share, &(double){0}, &(double){1}, 1);
    w->lo = calloc(row_count(W), sizeof(double));
    w->hi = calloc(row_count(W), sizeof(double));
    return ((w->lo && w->hi) || fault_memory(why)) && machines_init(t, why) &&
           banded_init(&t->map, (frame){0, 1}, system_layout(m, K + reach), reach, why);
}

void linear_step_clear(linear_step *t) {
    linear_scratch *w = t->scratch;
    if (w) {
        machine_free(w->pushed);
        machine_free(w->transverse);
        machine_free(w->drift[LEFT]);
        machine_free(w->drift[RIGHT]);
        row_pool_clear(&w->pool);
        free(w->lo);
        free(w->hi);
    }
    free(w);
    banded_clear(&t->map);
}

/* out_j = first ratio^(|j| - from), on one side and for from <= |j| <= to. */
static void fill_geometric(const engine *e, vec out, int side, slong from, slong to,
                           const arb_t first, const fmpq_t ratio) {
    SCOPED(arb, value, factor);
    arb_set(value, first);
    arb_set_fmpq(factor, ratio, FIELD_PRECISION);
    for (slong j = from; j <= to; j++) {
        if (side == RIGHT || j > 0)
            vec_fill_arb(e, vec_at(e, out, sign_of_side(side) * j), value, 1);
        arb_mul(value, value, factor, FIELD_PRECISION);
    }
}

static bool bind_side(linear_step *t, int side, const fmpq *lo, const fmpq *hi, fault *why) {
    linear_scratch *w = t->scratch;
    const side_norm *norm = t->norm->sides + side;
    const system_model *m = t->slopes->model;
    const end_state *end = t->slopes->ends + side;
    const graph *g = m->problem->graph;
    slong n = w->n, last = w->R + w->p;
    arb_mat_t Q, P;
    arb_mat_init(Q, n, n);
    arb_mat_init(P, n, n);
    SCOPED(arb, lambda, radius, value);
    SCOPED(fmpq, ratio, inverse, one);
    fmpq_one(one);
    bool ok = fields_enclose(Q, P, norm->basis, t->slopes, side, lo, hi, why) &&
              constant_enclose(lambda, g, m->problem->shock.lambda, lo, hi, FIELD_PRECISION, why);
    if (!fmpq_is_zero(t->norm->euler))
        arb_set_fmpq(lambda, t->norm->euler, FIELD_PRECISION);
    for (slong a = 0; ok && a < n; a++) {
        /* rho_ja = radius_a ratio^|j| */
        arb_set_d(radius, norm->radius[a]);
        if (a < n - end->outgoing)
            fmpq_inv(ratio, norm->falls);
        else
            fmpq_set(ratio, norm->grows);
        fmpq_inv(inverse, ratio);
        for (slong b = 0; b < n; b++) {
            arb_mul(value, arb_mat_entry(Q, a, b), lambda, FIELD_PRECISION);
            arb_div(value, value, radius, FIELD_PRECISION);
            arb_neg(value, value);
            fill_geometric(t->e, w->Q[a * n + b], side, 0, last, value, inverse);
            arb_mul(value, arb_mat_entry(P, b, a), radius, FIELD_PRECISION);
            fill_geometric(t->e, w->P[b * n + a], side, 0, last, value, ratio);
        }
        ok = constant_enclose(value, g, end_values(m, side)[a], lo, hi, FIELD_PRECISION, why);
        fill_geometric(t->e, w->ends[a], side, 0, last, value, one);
    }
    arb_one(value);
    tail_rate(ratio, norm, end);
    fill_geometric(t->e, *w->stretch, side, t->K, t->H, value, ratio);
    arb_mat_clear(Q);
    arb_mat_clear(P);
    return ok;
}

bool linear_step_bind(linear_step *t, const fmpq *lo, const fmpq *hi, fault *why) {
    linear_scratch *w = t->scratch;
    machine *machines[] = {w->pushed, w->transverse, w->drift[LEFT], w->drift[RIGHT]};
    for (int i = 0; i < 4; i++)
        if (machines[i])
            machine_bind(machines[i], lo, hi);
    SCOPED(fmpq_poly, polynomial);
    SCOPED(fmpq, coefficient);
    tableau_stability_polynomial(polynomial, stepper(t));
    for (slong i = 0; i <= w->stages; i++) {
        fmpq_poly_get_coeff_fmpq(coefficient, polynomial, i);
        vec_fill_rational(t->e, vec_at(t->e, w->polynomial[i], -t->map.rows.half), coefficient,
                          row_count(t->map.rows.half));
    }
    const system_model *m = t->slopes->model;
    SCOPED(arb, jump);
    for (slong a = 0; a < w->n; a++) {
        if (!constant_enclose(jump, m->problem->graph, m->jump[a], lo, hi, FIELD_PRECISION, why))
            return false;
        vec_fill_arb(t->e, w->jump[a], jump, 1);
    }
    return bind_side(t, LEFT, lo, hi, why) && bind_side(t, RIGHT, lo, hi, why);
}

/* The rows from <= |j| <= to of one side, of which there are to - from + 1. */
static vec outer_rows(const linear_step *t, vec a, int side, slong from, slong to) {
    return vec_at(t->e, a, side == LEFT ? -to : from);
}

/* The largest size of `count` elements; infinite if one is undefined. */
static double largest(const linear_step *t, vec a, slong count) {
    const linear_scratch *w = t->scratch;
    double size = 0;
    t->e->get_doubles(t->e, w->lo, w->hi, a, (size_t)count);
    for (slong i = 0; i < count; i++)
        size = fmax(size, fmax(-w->lo[i], w->hi[i]));
    return size;
}

/* Row `from` of a side, copied to the rows beyond it up to `to`. */
static void extend(const linear_step *t, vec a, int side, slong from, slong to) {
    t->e->repeat(t->e, outer_rows(t, a, side, from + 1, to),
                 vec_at(t->e, a, sign_of_side(side) * from), (size_t)(to - from));
}

/* For |j| >= K the offset is +-m, with m = max over |i| >= K of |offset_i| tail_rate^(|i| - K). */
static bool enclose_cells(linear_step *t, vec Z) {
    const linear_scratch *w = t->scratch;
    const engine *e = t->e;
    slong K = t->K, H = t->H, last = w->R + w->p;
    for (slong a = 0; a < w->n; a++) {
        /* U - end state = jump z + (0, v) */
        vec offset = vec_at(e, w->offsets[a], -H);
        e->scale(e, offset, Z, w->jump[a], row_count(H));
        if (a > 0)
            e->add(e, offset, offset, vec_at(e, Z, a * (2 * H + 1)), row_count(H));
        for (int side = LEFT; side <= RIGHT; side++) {
            e->mul(e, *w->half, outer_rows(t, w->offsets[a], side, K, H),
                   outer_rows(t, *w->stretch, side, K, H), (size_t)(H - K + 1));
            double m = largest(t, *w->half, H - K + 1);
            if (!isfinite(m))
                return false;
            e->set_doubles(e, vec_at(e, w->offsets[a], sign_of_side(side) * K), &(double){-m}, &m,
                           1);
            extend(t, w->offsets[a], side, K, last);
        }
        e->add(e, vec_at(e, w->cells[a], -last), vec_at(e, w->ends[a], -last),
               vec_at(e, w->offsets[a], -last), row_count(last));
    }
    return true;
}

/* Appends to `views` each of `count` arrays, from row j on. */
static vec *view(vec *views, const linear_step *t, const vec *arrays, slong count, slong j) {
    for (slong i = 0; i < count; i++)
        *views++ = vec_at(t->e, arrays[i], j);
    return views;
}

/* The same for the arguments of g at the interfaces from j on. */
static vec *view_stencil(vec *views, const linear_step *t, const vec *cells, slong j) {
    for (slong l = 1 - t->scratch->p; l <= t->scratch->p; l++)
        views = view(views, t, cells, t->scratch->n, j + l);
    return views;
}

/* Runs a program on `count` rows from j on. False if its first n outputs are not all defined. */
static bool run(const linear_step *t, machine *code, const vec *outputs, slong output_count,
                const vec *inputs, slong j, slong count) {
    vec out[2 * MAX_COMPONENTS * (1 + MAX_SYSTEM_INPUTS) + MAX_SWITCHES];
    view(out, t, outputs, output_count, j);
    machine_run(code, out, inputs, (size_t)count);
    for (slong a = 0; a < t->scratch->n; a++)
        if (!isfinite(largest(t, out[a], count)))
            return false;
    return true;
}

/* block = D_{k+p-1} - D_{k+p}, from the slopes D_l of g in its argument l. For the odd-even mode,
 * the second is that of the interface before, and the block k = 0 gains 2 sum_l (-1)^(l-p+1) E_l.
 */
static void raw_block(const linear_step *t, const vec *D, slong k, slong j, size_t count) {
    const linear_scratch *w = t->scratch;
    const system_model *m = t->slopes->model;
    const engine *e = t->e;
    slong p = w->p, before = w->transverse ? j - 1 : j;
    for (slong i = 0; i < w->n * w->n; i++) {
        vec out = vec_at(e, w->block[i], j);
        if (k == p)
            e->copy(e, out, vec_at(e, D[system_slope(m, k + p - 1, 0, i)], j), count);
        else if (k == -p)
            e->neg(e, out, vec_at(e, D[system_slope(m, k + p, 0, i)], before), count);
        else
            e->sub(e, out, vec_at(e, D[system_slope(m, k + p - 1, 0, i)], j),
                   vec_at(e, D[system_slope(m, k + p, 0, i)], before), count);
        for (slong l = 0; w->transverse && k == 0 && l < 2 * p; l++)
            for (int twice = 0; twice < 2; twice++)
                ((l + p) % 2 ? e->add : e->sub)(
                    e, out, out, vec_at(e, w->y_slopes[system_slope(m, l, 0, i)], j), count);
    }
}

/* out = sum_i x[i] y[i y_stride], on `count` rows: from j on in out and x, and from j + shift in y.
 */
static void dot(const linear_step *t, vec out, const vec *x, const vec *y, slong y_stride, slong j,
                slong shift, size_t count, bool adds) {
    const engine *e = t->e;
    for (slong i = 0; i < t->scratch->n; i++)
        (adds || i > 0 ? e->addmul : e->mul)(e, vec_at(e, out, j), vec_at(e, x[i], j),
                                             vec_at(e, y[i * y_stride], j + shift), count);
}

/* L_k = Q_j block_k P_{j+k}, on `count` rows from j on, for the fields a < rows and b >= columns.
 */
static void weigh(const linear_step *t, const vec *D, slong rows, slong columns, slong j,
                  size_t count) {
    const linear_scratch *w = t->scratch;
    slong n = w->n;
    for (slong k = -w->p; k <= w->p; k++) {
        raw_block(t, D, k, j, count);
        for (slong a = 0; a < rows; a++) {
            for (slong c = 0; c < n; c++)
                dot(t, w->half[c], w->Q + a * n, w->block + c, n, j, 0, count, false);
            for (slong b = columns; b < n; b++)
                dot(t, w->L[entry(w, w->p, k, a, b)], w->half, w->P + b, n, j, k, count, false);
        }
    }
}

/* Makes row R of a side hold for all beyond it, where the radii of the two kinds drift apart. */
static bool enclose_tail(linear_step *t, int side) {
    const linear_scratch *w = t->scratch;
    const end_state *end = t->slopes->ends + side;
    slong j = sign_of_side(side) * w->R, incoming = w->n - end->outgoing;
    slong outputs = (slong)system_outputs(t->slopes->model, 2 * w->p);
    vec in[2 * MAX_SYSTEM_INPUTS + MAX_SWITCHES];
    vec *shares = view_stencil(view_stencil(in, t, w->cells, j), t, w->offsets, j);
    for (slong k = 0; k < end->ties; k++)
        shares[k] = *w->share;
    bool ok = run(t, w->drift[side], w->drifts, 2 * outputs, in, j, 1);
    for (slong i = w->n; i < outputs; i++)
        ok = ok && isfinite(largest(t, vec_at(t->e, w->drifts[i], j), 1));

    /* From outgoing to incoming, only the change of the slopes from the end state counts. The other
     * way, an entry shrinks further out. */
    weigh(t, w->drifts + outputs, incoming, incoming, j, 1);
    for (slong k = -w->p; k <= w->p; k++)
        for (slong a = incoming; a < w->n; a++)
            for (slong b = 0; b < incoming; b++) {
                vec x = vec_at(t->e, w->L[entry(w, w->p, k, a, b)], j);
                t->e->spread(t->e, x, x, 1);
            }
    return ok;
}

static bool enclose_increment(linear_step *t) {
    const linear_scratch *w = t->scratch;
    slong R = w->R, outputs = (slong)system_outputs(t->slopes->model, 2 * w->p);
    vec in[MAX_SYSTEM_INPUTS + MAX_SWITCHES];
    view(view_stencil(in, t, w->cells, -R - 1), t, t->pushes, t->slopes->switches, -R - 1);
    if (!run(t, w->pushed, w->slopes, outputs + t->slopes->switches, in, -R - 1, 2 * R + 2))
        return false;
    view(in, t, w->cells, w->n, -R);
    if (w->transverse && !run(t, w->transverse, w->y_slopes, outputs, in, -R, 2 * R + 1))
        return false;
    weigh(t, w->slopes, w->n, 0, -R, row_count(R));
    for (int side = LEFT; side <= RIGHT; side++) {
        if (w->drift[side] && !enclose_tail(t, side))
            return false;
        for (slong i = 0; i < (2 * w->p + 1) * w->n * w->n; i++)
            extend(t, w->L[i], side, R, R + 2 * (w->stages - 1) * w->p);
    }
    return true;
}

/* product = M L, for an M of that reach. */
static void multiply(const linear_step *t, slong reach) {
    const linear_scratch *w = t->scratch;
    slong n = w->n, p = w->p, half = t->map.rows.half;
    for (slong l = -reach; l <= reach; l++)
        for (slong k = -p; k <= p; k++)
            for (slong a = 0; a < n; a++)
                for (slong b = 0; b < n; b++)
                    dot(t, w->product[entry(w, reach + p, l + k, a, b)],
                        w->M + entry(w, reach, l, a, 0), w->L + entry(w, p, k, 0, b), n, -half, l,
                        row_count(half), l > -reach && k < p);
}

/* M = sum_i r_i L^i, by Horner's rule. */
static void compose(const linear_step *t) {
    linear_scratch *w = t->scratch;
    const engine *e = t->e;
    slong n = w->n, p = w->p, half = t->map.rows.half;
    for (slong i = 0; i < (2 * p + 1) * n * n; i++)
        e->scale(e, vec_at(e, w->M[i], -half), vec_at(e, w->L[i], -half), w->polynomial[w->stages],
                 row_count(half));
    for (slong i = w->stages - 1, reach = p; i >= 0; i--, reach += p) {
        for (slong a = 0; a < n; a++) {
            vec diagonal = vec_at(e, w->M[entry(w, reach, 0, a, a)], -half);
            e->add(e, diagonal, diagonal, vec_at(e, w->polynomial[i], -half), row_count(half));
        }
        if (i > 0) {
            multiply(t, reach);
            vec *swap = w->M;
            w->M = w->product;
            w->product = swap;
        }
    }
}

static void gather(const engine *e, const vec *hulls, const vec *arrays, slong count, slong half,
                   bool first) {
    for (slong i = 0; i < count; i++) {
        vec hull = vec_at(e, hulls[i], -half), next = vec_at(e, arrays[i], -half);
        e->hull(e, hull, first ? next : hull, next, row_count(half));
    }
}

bool linear_step_add(linear_step *t, vec Z, fault *why) {
    const linear_scratch *w = t->scratch;
    if (!enclose_cells(t, Z) || !enclose_increment(t))
        return fault_refuse(why, "g or its slopes are undefined on the boxes that hold the shock");
    compose(t);
    gather(t->e, w->gathered, w->M, (2 * t->map.reach + 1) * w->n * w->n, t->map.rows.half,
           !t->begun);
    const vec *switches = w->slopes + system_outputs(t->slopes->model, 2 * w->p);
    gather(t->e, t->switches, switches, t->slopes->switches, t->K, !t->begun);
    t->begun = true;
    return true;
}

void linear_step_finish(linear_step *t) {
    const linear_scratch *w = t->scratch;
    slong reach = t->map.reach, half = t->map.rows.half;
    for (slong l = -reach; l <= reach; l++)
        for (slong a = 0; a < w->n; a++)
            for (slong b = 0; b < w->n; b++) {
                slong first = banded_block_entry(&t->map, (site){0, a, -half}, b, l);
                t->e->get_doubles(t->e, t->map.lo + first, t->map.hi + first,
                                  vec_at(t->e, w->gathered[entry(w, reach, l, a, b)], -half),
                                  row_count(half));
            }
}

void linear_step_push(linear_step *t, slong k, slong j, int side) {
    assert(FLINT_ABS(j) < t->K);
    double push = side * 0x1p300;
    t->e->set_doubles(t->e, vec_at(t->e, t->pushes[k], j), &push, &push, 1);
}

bool linear_step_undecided(const linear_step *t, slong k, slong j) {
    double lo = 0, hi = 0;
    t->e->get_doubles(t->e, &lo, &hi, vec_at(t->e, t->switches[k], j), 1);
    return lo <= 0 && hi >= 0;
}
