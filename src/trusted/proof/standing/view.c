#include "trusted/proof/standing/view.h"

#include "trusted/interval/budget.h"

enum { POLYNOMIALS = 3 }; /* Z, and its derivatives in the two places */

bool pool_take(vec *out, vec_pool *pool, slong length, fault *why) {
    assert(pool->count < sizeof pool->arrays / sizeof(vec));
    pool->total += (size_t)length;
    if (!budget_allows(pool->e, pool->total, "piece", why))
        return false;
    *out = pool->arrays[pool->count] = pool->e->create(pool->e, (size_t)length);
    pool->lengths[pool->count++] = (size_t)length;
    return out->lo || fault_memory(why);
}

void pool_clear(vec_pool *pool) {
    for (; pool->count > 0; pool->count--)
        pool->e->destroy(pool->e, pool->arrays[pool->count - 1], pool->lengths[pool->count - 1]);
}

static vec cell_at(const engine *e, vec a, layout rows, slong component, slong j) {
    return vec_at(e, a, layout_index(rows, (site){0, component, j}));
}

/* Copies lanes of the window J into the middle of wider ones. */
static void widen(const engine *e, vec out, layout rows, const double *values, slong J) {
    for (slong a = 0; a < rows.components; a++) {
        const double *lane = values + a * (2 * J + 1);
        e->set_doubles(e, cell_at(e, out, rows, a, -J), lane, lane, (size_t)(2 * J + 1));
    }
}

void radii_extend(const engine *e, vec out, layout rows, const double *radius, slong J,
                  const fmpq_t alpha, const fmpq_t beta) {
    widen(e, out, rows, radius, J);
    for (slong a = 0; a < rows.components; a++)
        for (slong side = -1; side <= 1; side += 2)
            for (slong j = J + 1; j <= rows.half; j++) {
                vec next = cell_at(e, out, rows, a, side * j);
                if (j == J + 1)
                    vec_fill_rational(e, next, side > 0 ? alpha : beta, (size_t)1);
                if (j < rows.half)
                    e->copy(e, vec_at(e, next, side), next, 1);
                e->div(e, next, vec_at(e, next, -side), next, 1);
            }
}

static vec term_at(const standing_view *v, slong polynomial, slong a, slong b) {
    const standing_axis *axes = v->piece->axes;
    slong term = polynomial * standing_terms(v->piece) + a * (axes[ALONG_MU].degree + 1) + b;
    return vec_at(v->pool.e, v->terms, term * layout_size(v->rows));
}

static void set_number(const engine *e, vec out, double value) {
    e->set_doubles(e, out, &value, &value, 1);
}

/* Adds -sign(j)/2 + q [j = 0] to z, where q = (lo + hi)/2 + t (hi - lo)/2. If the view is
 * relative, the end states are left out: cell 0 gets q + 1/2, and the others nothing. */
static void add_step(standing_view *v) {
    const engine *e = v->pool.e;
    const standing_axis *q = v->piece->axes + ALONG_Q;
    slong half = v->rows.half;
    vec z = term_at(v, 0, 0, 0), step = v->scratch;
    SCOPED(fmpq, value);
    set_number(e, v->places, v->relative ? 0 : 0.5);
    e->repeat(e, step, v->places, (size_t)half);
    e->neg(e, vec_at(e, step, half + 1), step, (size_t)half);
    axis_value(value, q, 0);
    vec_fill_rational(e, vec_at(e, step, half), value, 1);
    set_number(e, v->places, v->relative ? 0.5 : 0);
    e->add(e, vec_at(e, step, half), vec_at(e, step, half), v->places, 1);
    e->add(e, z, z, step, (size_t)layout_width(v->rows));
    if (q->degree == 0)
        return;
    fmpq_sub(value, q->hi, value);
    vec_fill_rational(e, step, value, 1);
    z = vec_at(e, term_at(v, 0, 1, 0), half);
    e->add(e, z, z, step, 1);
}

static void make_terms(standing_view *v) {
    const engine *e = v->pool.e;
    const standing_piece *p = v->piece;
    slong size = layout_size(v->rows), given = v->rows.components * (2 * p->J + 1);
    size_t rest = (size_t)layout_width(v->rows) - 1;
    for (slong k = 0; k < standing_terms(p); k++) {
        vec term = vec_at(e, v->terms, k * size), z = vec_at(e, term, 1);
        widen(e, term, v->rows, p->path + k * given, p->J);
        e->copy(e, v->scratch, term, rest);
        e->sub(e, z, z, v->scratch, rest);
    }
    add_step(v);
    for (slong a = 0; a <= p->axes[ALONG_Q].degree; a++)
        for (slong b = 0; b <= p->axes[ALONG_MU].degree; b++)
            for (int d = 0; d < 2; d++) {
                if ((d ? b : a) == 0)
                    continue;
                set_number(e, v->places, (double)(d ? b : a));
                e->scale(e, term_at(v, 1 + d, a - !d, b - d), term_at(v, 0, a, b), v->places,
                         (size_t)size);
            }
}

/* The radius of x one cell further left than the rows go is beta times smaller. */
static void make_spread(standing_view *v, const fmpq_t beta) {
    const engine *e = v->pool.e;
    size_t width = (size_t)layout_width(v->rows);
    vec_fill_rational(e, v->scratch, beta, 1);
    e->div(e, v->scratch, v->radius, v->scratch, 1);
    e->copy(e, vec_at(e, v->scratch, 1), v->radius, width - 1);
    e->copy(e, v->spread, v->radius, (size_t)layout_size(v->rows));
    e->add(e, v->spread, v->spread, v->scratch, width);
}

static bool view_init(standing_view *v, const standing_setup *setup, const standing_piece *p,
                      slong half, bool relative, fault *why) {
    assert(half >= p->J + 2);
    *v =
        (standing_view){.piece = p, .pool = {setup->e}, .rows = system_layout(&setup->model, half)};
    v->relative = relative;
    slong size = layout_size(v->rows);
    vec *arrays[] = {&v->radius,  &v->spread, &v->centre, v->rate,
                     v->rate + 1, &v->box,    &v->scratch};
    for (size_t i = 0; i < sizeof arrays / sizeof(vec *); i++)
        if (!pool_take(arrays[i], &v->pool, size, why))
            return false;
    if (!pool_take(&v->offset, &v->pool, 2, why) || !pool_take(&v->places, &v->pool, 5, why) ||
        !pool_take(&v->terms, &v->pool, POLYNOMIALS * standing_terms(p) * size, why))
        return false;
    radii_extend(setup->e, v->radius, v->rows, p->radius, p->J, setup->alpha, setup->beta);
    make_spread(v, setup->beta);
    make_terms(v);
    return true;
}

bool standing_view_init(standing_view *v, const standing_setup *setup, const standing_piece *p,
                        slong half, fault *why) {
    return view_init(v, setup, p, half, false, why);
}

bool standing_view_init_relative(standing_view *v, const standing_setup *setup,
                                 const standing_piece *p, slong half, fault *why) {
    return view_init(v, setup, p, half, true, why);
}

void standing_view_clear(standing_view *v) {
    pool_clear(&v->pool);
}

/* Horner's rule in the two numbers `at`. */
static void evaluate(vec out, const standing_view *v, slong polynomial, vec at) {
    const engine *e = v->pool.e;
    size_t size = (size_t)layout_size(v->rows);
    slong top = v->piece->axes[ALONG_Q].degree;
    for (slong a = top; a >= 0; a--) {
        slong b = v->piece->axes[ALONG_MU].degree;
        vec inner = term_at(v, polynomial, a, b);
        for (b--; b >= 0; b--, inner = v->scratch) {
            e->scale(e, v->scratch, inner, vec_at(e, at, ALONG_MU), size);
            e->add(e, v->scratch, v->scratch, term_at(v, polynomial, a, b), size);
        }
        if (a == top) {
            e->copy(e, out, inner, size);
        } else {
            e->scale(e, out, out, at, size);
            e->add(e, out, out, inner, size);
        }
    }
}

void standing_view_patch(standing_view *v, patch where, double share) {
    const engine *e = v->pool.e;
    size_t size = (size_t)layout_size(v->rows);
    vec whole = v->places, middle = vec_at(e, whole, 2), ball = vec_at(e, whole, 4);
    const double halfway[] = {(where.lo[0] + where.hi[0]) / 2, (where.lo[1] + where.hi[1]) / 2};
    e->set_doubles(e, whole, where.lo, where.hi, 2);
    e->set_doubles(e, middle, halfway, halfway, 2);
    e->set_doubles(e, ball, &(double){-share}, &share, 1);
    e->sub(e, v->offset, whole, middle, 2);
    /* box = centre + sum_d rate_d offset_d + [-share, share] spread */
    evaluate(v->centre, v, 0, middle);
    e->scale(e, v->box, v->spread, ball, size);
    for (int d = 0; d < 2; d++) {
        if (v->piece->axes[d].degree == 0)
            continue;
        evaluate(v->rate[d], v, 1 + d, whole);
        e->scale(e, v->scratch, v->rate[d], vec_at(e, v->offset, d), size);
        e->add(e, v->box, v->box, v->scratch, size);
    }
    e->add(e, v->box, v->box, v->centre, size);
}

void standing_view_stencil(vec *inputs, const standing_view *v, vec cells, slong p, slong first) {
    slong n = v->rows.components;
    for (slong i = 0; i < 2 * p * n; i++)
        inputs[i] = cell_at(v->pool.e, cells, v->rows, i % n, first - p + 1 + i / n);
}
