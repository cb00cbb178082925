#include "trusted/proof/eigenpair/pinned.h"

#include <math.h>

/* Component `part * n + a` is that part of component a. */
typedef struct {
    const eigen_witness *w;
    slong n, width;
    line_operator t;
    vec_pool pool;
    vec matrix;              /* the lanes of operator_set_slopes */
    vec radius, mode, drift; /* on the window K + p */
    vec defect, slope, number;
} pinned;

static vec lane_of(const pinned *x, vec lanes, slong i) {
    return vec_at(x->pool.e, lanes, i * x->width);
}

static vec entries_of(const pinned *x, slong k, slong row, slong column) {
    return lane_of(x, x->matrix, ((k + x->t.p) * x->t.m + row) * x->t.m + column);
}

/* A component of an array on the wide window, k cells to the right of each row. */
static vec shifted(const pinned *x, vec wide, slong component, slong k) {
    return vec_at(x->pool.e, wide, component * (x->width + 2 * x->t.p) + x->t.p + k);
}

/* A lane of [lo, hi]. It lasts until the next call. */
static vec constant(const pinned *x, double lo, double hi) {
    const engine *e = x->pool.e;
    e->set_doubles(e, x->number, &lo, &hi, 1);
    e->repeat(e, lane_of(x, x->number, 1), x->number, (size_t)x->width);
    return lane_of(x, x->number, 1);
}

/* Adds a real (part 0) or imaginary lane to a complex entry: re + i im is [re, -im; im, re]. */
static void add_entry(const pinned *x, slong k, slong a, slong b, slong part, vec lane) {
    const engine *e = x->pool.e;
    for (slong row = 0; row < x->w->parts; row++) {
        vec out = entries_of(x, k, row * x->n + a, (row ^ part) * x->n + b);
        e->add(e, out, out, row < part ? vec_negated(lane) : lane, (size_t)x->width);
    }
}

/* A lane of the flow, continued by its end rows. */
static vec continued(const pinned *x, const linear_flow *f, vec lane) {
    const engine *e = x->pool.e;
    slong more = x->t.K - f->K;
    e->repeat(e, x->number, lane, (size_t)more);
    e->copy(e, vec_at(e, x->number, more), lane, (size_t)(2 * f->K));
    e->repeat(e, vec_at(e, x->number, more + 2 * f->K), vec_at(e, lane, 2 * f->K),
              (size_t)(more + 1));
    return x->number;
}

static void add_flow(const pinned *x, const linear_flow *f) {
    slong n = x->n;
    for (slong i = 0; i < (2 * f->p + 1) * n * n; i++)
        add_entry(x, i / (n * n) - f->p, i / n % n, i % n, 0,
                  continued(x, f, flow_lane(f, f->re, i)));
    for (slong i = 0; x->w->parts == 2 && i < n * n; i++)
        add_entry(x, 0, i / n, i % n, 1, continued(x, f, flow_lane(f, f->im, i)));
}

static void add_diagonal(const pinned *x, slong part, double lo, double hi) {
    for (slong a = 0; a < x->n; a++)
        add_entry(x, 0, a, a, part, constant(x, lo, hi));
}

/* out += matrix wide */
static void apply(const pinned *x, vec out, vec wide) {
    const engine *e = x->pool.e;
    for (slong k = -x->t.p; k <= x->t.p; k++)
        for (slong row = 0; row < x->t.m; row++)
            for (slong column = 0; column < x->t.m; column++)
                e->addmul(e, lane_of(x, out, row), entries_of(x, k, row, column),
                          shifted(x, wide, column, k), (size_t)x->width);
}

/* With B = L - nu - delta + kappa e_pin e_pin', the defect is (L - nu) w + delta (B w' - w). */
static void assemble(const pinned *x, const linear_flow *f) {
    const engine *e = x->pool.e;
    const eigen_witness *w = x->w;
    size_t width = (size_t)x->width;
    add_flow(x, f);
    for (slong part = 0; part < w->parts; part++)
        add_diagonal(x, part, -w->nu[part], -w->nu[part]);
    apply(x, x->defect, x->mode);
    for (slong part = 0; part < w->parts; part++) {
        slong c = part * x->n + w->pin.component;
        vec entry = vec_at(e, entries_of(x, 0, c, c), x->t.K + w->pin.j);
        e->add(e, entry, entry, constant(x, w->kappa, w->kappa), 1);
        add_diagonal(x, part, -w->spread, w->spread);
    }
    apply(x, x->slope, x->drift);
    vec delta = constant(x, -w->spread, w->spread);
    for (slong c = 0; c < x->t.m; c++) {
        vec slope = lane_of(x, x->slope, c);
        e->sub(e, slope, slope, shifted(x, x->mode, c, 0), width);
        /* Each part of a product with delta takes in every part of the other factor. */
        for (slong part = 0; part < w->parts; part++)
            e->addmul(e, lane_of(x, x->defect, part * x->n + c % x->n), delta, slope, width);
    }
}

static void load(const pinned *x) {
    const engine *e = x->pool.e;
    const eigen_witness *w = x->w;
    double radius[2 * MAX_COMPONENTS];
    size_t given = (size_t)(2 * w->J + 1);
    for (slong c = 0; c < x->t.m; c++) {
        const double *mode = w->mode + (size_t)c * given, *drift = w->drift + (size_t)c * given;
        e->set_doubles(e, shifted(x, x->mode, c, x->t.K - w->J), mode, mode, given);
        e->set_doubles(e, shifted(x, x->drift, c, x->t.K - w->J), drift, drift, given);
        radius[c] = w->radius[c % x->n];
    }
    radii_extend(e, x->radius, (layout){1, x->t.m, x->t.K + x->t.p}, radius, 0, w->weight,
                 w->weight);
}

bool pinned_bound(inverse_bounds *out, double *error, const linear_flow *f, const eigen_witness *w,
                  const context *ctx, fault *why) {
    /* The matrix repeats from `core` on, and row K has no defect. */
    slong core = FLINT_MAX(f->K, FLINT_ABS(w->pin.j) + 1);
    slong K = FLINT_MAX(core, w->J + f->p + 1), m = w->parts * f->n;
    pinned x = {.w = w, .n = f->n, .width = 2 * K + 1, .pool = {f->view.pool.e}};
    slong wide = m * (x.width + 2 * f->p);
    bool ok = operator_init(&x.t, m, f->p, K, why) &&
              pool_take(&x.matrix, &x.pool, operator_band(&x.t) * m * x.width, why) &&
              pool_take(&x.radius, &x.pool, wide, why) && pool_take(&x.mode, &x.pool, wide, why) &&
              pool_take(&x.drift, &x.pool, wide, why) &&
              pool_take(&x.defect, &x.pool, m * x.width, why) &&
              pool_take(&x.slope, &x.pool, m * x.width, why) &&
              pool_take(&x.number, &x.pool, 2 * x.width, why);
    if (ok) {
        load(&x);
        assemble(&x, f);
        ok = (operator_set_defect(&x.t, 0, x.pool.e, x.defect, x.radius) &&
              operator_set_slopes(&x.t, x.pool.e, x.matrix, x.radius)) ||
             fault_refuse(why, "the mode or its radii are out of range");
    }
    pool_clear(&x.pool);
    if (ok) {
        line_operator t = operator_shortened(&x.t, core);
        ok = operator_invert(out, &t, w->reach, ctx, why);
        *error = fmax(operator_row_error(&t, out, w->pin.j, w->pin.component),
                      operator_row_error(&t, out, w->pin.j, m - f->n + w->pin.component));
    }
    operator_clear(&x.t);
    return ok;
}
