#include "trusted/proof/line/segment.h"

#include "trusted/interval/budget.h"
#include "trusted/proof/line/grid.h"
#include "trusted/proof/line/kinks.h"
#include "trusted/scheme/rows.h"
#include "trusted/scheme/shu_osher.h"

#include <math.h>
#include <stdlib.h>

enum { FEW_STAGES = 4, FORM_ROW = MAX_STAGES + 1, FORM_SIZE = FORM_ROW * FORM_ROW };

/* Slopes come in channels. Channel l in -reach..reach is the slope in the row l further on, times
 * that row's radius. Then come the slopes along each side of the segment, and from first_term on
 * those in the kink terms. */
typedef struct segment_scratch {
    const segment_setup *setup;
    const piece *piece;
    const engine *e;
    row_pool pool;
    grid *grid;
    machine *slopes;
    slong bound; /* the segment of mu that `slopes` is bound to */
    const stepper *corner[4];
    slong corners, W, channels, first_term;
    kink_splitter *splitter; /* if the piece asks for it */
    vec *radius, *inverse;   /* [phase] */
    vec *x_slope;            /* [channel]: of the current stage; the sides' without the chord */
    vec *H_slope;            /* [stage * channels + channel] */
    vec *chord, *z_slope;    /* [direction] */
    vec *A;                  /* h and its Jacobian on the current boxes */
    vec box, spread, term, quarter, q_step, mu_step;
    double *lo, *hi;
    /* If r is not 0, H_slope is that of r x + H, and `form` holds the rows of shu_osher_row. */
    slong r;
    fmpq *form;
} segment_scratch;

/* out = op(a, b) on the rows |j| <= half. */
static void apply(const segment_scratch *w, binary_op *op, vec out, vec a, vec b, slong half) {
    op(w->e, vec_at(w->e, out, -half), vec_at(w->e, a, -half), vec_at(w->e, b, -half),
       row_count(half));
}

static void apply_unary(const segment_scratch *w, unary_op *op, vec out, vec a, slong half) {
    op(w->e, vec_at(w->e, out, -half), vec_at(w->e, a, -half), row_count(half));
}

/* Clears `count` neighbouring arrays of the pool. */
static void set_zero(const segment_scratch *w, const vec *arrays, slong count) {
    vec_fill_fraction(w->e, vec_at(w->e, arrays[0], -w->W), 0, 1, (size_t)count * row_count(w->W));
}

static void take_arrays(segment_scratch *w, const model *m) {
    w->radius = row_pool_take(&w->pool, m->frame.phases);
    w->inverse = row_pool_take(&w->pool, m->frame.phases);
    w->x_slope = row_pool_take(&w->pool, w->channels);
    w->H_slope = row_pool_take(&w->pool, m->stages * w->channels);
    w->chord = row_pool_take(&w->pool, 2);
    w->z_slope = row_pool_take(&w->pool, 2);
    w->A = row_pool_take(&w->pool, 2 * m->p + 2);
    vec *singles[] = {&w->box, &w->spread, &w->term, &w->quarter, &w->q_step, &w->mu_step, NULL};
    for (size_t n = 0; singles[n]; n++)
        *singles[n] = *row_pool_take(&w->pool, 1);
    vec_fill_fraction(w->e, vec_at(w->e, w->quarter, -w->W), 1, 4, row_count(w->W));
}

/* Any r is sound. This one keeps the growth of the widths, in many stages, near that of the slopes
 * themselves: it minimises a model of it, in which r + H' is about r + 1/2 in size. */
static void choose_form(segment_scratch *w, const tableau *t) {
    w->form = _fmpq_vec_init(FORM_SIZE);
    SCOPED(fmpq, r);
    double least = INFINITY;
    for (slong trial = 1; trial <= t->stages + 1; trial++) {
        /* The last round writes the best. */
        slong value = trial <= t->stages ? trial : w->r;
        fmpq_set_si(r, value, 1);
        double growth[FORM_ROW] = {0};
        for (slong i = 0; i <= t->stages; i++) {
            fmpq *b = w->form + i * FORM_ROW;
            shu_osher_row(b, t, i, r);
            growth[i] = fabs(fmpq_get_d(b + i));
            for (slong k = 0; k < i; k++)
                growth[i] += fabs(fmpq_get_d(b + k)) * growth[k] * fmax((double)value + 0.5, 3);
        }
        if (trial <= t->stages && growth[t->stages] <= least) {
            least = growth[t->stages];
            w->r = value;
        }
    }
}

static bool allocate(segment *c, segment_scratch *w, fault *why) {
    const model *m = c->model;
    c->K = step_last_row(m, w->piece->J);
    w->W = step_array_half(m, w->piece->J);
    w->corners = 2 * w->setup->directions;
    w->first_term = 2 * m->reach + 1 + w->setup->directions;
    w->channels = w->first_term + (w->piece->kinks ? MAX_KINKS : 0);
    slong arrays = 2 * m->frame.phases + (m->stages + 1) * w->channels + 2 * m->p + 12;
    size_t intervals = (size_t)(arrays + grid_arrays(w->setup, w->piece)) * row_count(w->W);
    if (!budget_allows(w->e, intervals, "piece", why) ||
        !(w->grid = grid_new(w->setup, w->piece, w->e, why)) ||
        !(w->slopes = machine_new(w->setup->slopes, w->e, why)) ||
        !banded_init(&c->map, m->frame, model_layout(m, c->K), m->reach, why))
        return false;
    if (w->piece->kinks && !(w->splitter = kink_splitter_new(w->setup, w->slopes, w->e, why)))
        return false;
    if (w->piece->kinks && !(c->map.kinks = calloc(MAX_KINKS, sizeof(kink_term))))
        return fault_memory(why);
    w->lo = calloc(row_count(w->W), sizeof(double));
    w->hi = calloc(row_count(w->W), sizeof(double));
    if (!w->lo || !w->hi)
        return fault_memory(why);
    return row_pool_init(&w->pool, w->e, w->W, arrays, why);
}

segment *segment_new(const segment_setup *setup, const piece *p, const engine *e, fault *why) {
    segment *c = calloc(1, sizeof *c);
    segment_scratch *w = calloc(1, sizeof *w);
    if (!c || !w) {
        free(c);
        free(w);
        (void)fault_memory(why);
        return NULL;
    }
    *c = (segment){.model = &setup->model, .scratch = w};
    *w = (segment_scratch){.setup = setup, .piece = p, .e = e};
    if (!allocate(c, w, why)) {
        segment_free(c);
        return NULL;
    }
    take_arrays(w, c->model);
    if (c->model->stages > FEW_STAGES)
        choose_form(w, c->model->tableau);
    segment_reload(c);
    return c;
}

void segment_free(segment *c) {
    if (!c)
        return;
    grid_free(c->scratch->grid);
    kink_splitter_free(c->scratch->splitter);
    machine_free(c->scratch->slopes);
    row_pool_clear(&c->scratch->pool);
    if (c->scratch->form)
        _fmpq_vec_clear(c->scratch->form, FORM_SIZE);
    free(c->scratch->lo);
    free(c->scratch->hi);
    free(c->scratch);
    banded_clear(&c->map);
    free(c);
}

/* Fills `out` with the length of the axis's segments. */
static void fill_step(const segment_scratch *w, vec out, const axis *a) {
    SCOPED(fmpq, step, t);
    axis_point(step, t, a, 1);
    fmpq_sub(step, step, a->lo);
    vec_fill_rational(w->e, vec_at(w->e, out, -w->W), step, row_count(w->W));
}

void segment_reload(segment *c) {
    segment_scratch *w = c->scratch;
    const engine *e = w->e;
    const piece *p = w->piece;
    vec_fill_rational(e, w->box, w->setup->alpha, 1);
    vec_fill_rational(e, w->spread, w->setup->beta, 1);
    vec_fill_fraction(e, vec_at(e, w->term, -w->W), 1, 1, row_count(w->W));
    for (slong phase = 0; phase < c->model->frame.phases; phase++) {
        vec radius = w->radius[phase];
        const double *stored = p->radius + piece_index(p, phase, -p->J);
        e->set_doubles(e, vec_at(e, radius, -p->J), stored, stored, row_count(p->J));
        /* rho_{j+1} = rho_j / alpha,   rho_{-j-1} = rho_{-j} / beta */
        for (slong j = p->J; j < w->W; j++) {
            e->div(e, vec_at(e, radius, j + 1), vec_at(e, radius, j), w->box, 1);
            e->div(e, vec_at(e, radius, -j - 1), vec_at(e, radius, -j), w->spread, 1);
        }
        apply(w, e->div, w->inverse[phase], w->term, radius, w->W);
    }
    fill_step(w, w->q_step, &p->q);
    fill_step(w, w->mu_step, &p->mu);
    grid_reset(w->grid);
    w->bound = -1;
}

static void bind_parameter(segment_scratch *w, slong k) {
    SCOPED(fmpq, lo, hi, t);
    axis_point(lo, t, &w->piece->mu, k);
    axis_point(hi, t, &w->piece->mu, k + 1);
    machine_bind(w->slopes, lo, hi);
    w->bound = k;
}

/* chord[d] holds the candidate's slope along side d, anywhere in the segment. Corner n lies at the
 * far end of side d if bit d of n is set. */
static void enclose_chords(segment_scratch *w, slong phase) {
    for (slong d = 0; d < w->setup->directions; d++) {
        apply(w, w->e->sub, w->chord[d], w->corner[1 + d]->x[phase], w->corner[0]->x[phase], w->W);
        if (w->corners == 4) {
            apply(w, w->e->sub, w->term, w->corner[3]->x[phase], w->corner[2 - d]->x[phase], w->W);
            apply(w, w->e->hull, w->chord[d], w->chord[d], w->term, w->W);
        }
    }
}

/* M = gamma_i diag(rho) + sum_k b_ik M(r x + H^(k)), and I_d likewise without the first term. */
static void combine_in_form(segment_scratch *w, const model *m, slong phase, slong i) {
    const fmpq *b = w->form + i * FORM_ROW;
    slong half = w->W - i * m->p;
    for (slong k = 0; k <= i; k++) {
        if (fmpq_is_zero(b + k))
            continue;
        vec_fill_rational(w->e, vec_at(w->e, w->term, -half), b + k, row_count(half));
        if (k == i)
            apply(w, w->e->addmul, w->x_slope[m->reach], w->radius[phase], w->term, half);
        for (slong n = m->reach - (k + 1) * m->p; k < i && n < w->channels; n++)
            if (n <= m->reach + (k + 1) * m->p || n > 2 * m->reach)
                apply(w, w->e->addmul, w->x_slope[n], w->H_slope[k * w->channels + n], w->term,
                      half);
    }
}

/* The slopes of stage i: M = diag(rho) + sum_k a_ik M(H^(k)), and I_d = sum_k a_ik I_d(H^(k)). */
static void enclose_stage_slopes(const segment *c, slong phase, slong i) {
    segment_scratch *w = c->scratch;
    slong reach = c->model->reach;
    set_zero(w, w->x_slope, w->channels);
    if (w->r != 0) {
        combine_in_form(w, c->model, phase, i);
        return;
    }
    apply_unary(w, w->e->copy, w->x_slope[reach], w->radius[phase], w->W);
    for (slong n = 0; n < w->channels; n++) {
        /* H^(k) reads the rows within (k + 1) p, so its slopes in the others are zero. */
        slong first = n > 2 * reach ? 0 : (FLINT_ABS(n - reach) - 1) / c->model->p;
        stepper_combine(w->corner[0], w->x_slope[n], i, FLINT_MAX(first, 0), w->H_slope + n,
                        w->channels);
    }
}

/* spread holds the current stage less its bilinear interpolant, at the centre of the ball: a
 * function whose slopes lie in [m, m'] is within (m' - m)/4 of its chord. */
static void enclose_bulge(const segment *c, slong half) {
    segment_scratch *w = c->scratch;
    set_zero(w, &w->spread, 1);
    for (slong n = 2 * c->model->reach + 1; n < w->first_term; n++) {
        apply(w, w->e->sub, w->term, w->x_slope[n], w->x_slope[n], half);
        apply(w, w->e->addmul, w->spread, w->term, w->quarter, half);
    }
}

/* box holds z of stage i, for every point of the segment and of the ball. */
static void enclose_boxes(const segment *c, slong phase, slong i) {
    segment_scratch *w = c->scratch;
    const engine *e = w->e;
    const model *m = c->model;
    slong half = w->W - i * m->p, stage = phase * m->stages + i;
    /* s_j = bulge_j + sum_l |M_jl| + sum_n |N_jn| */
    enclose_bulge(c, half);
    for (slong l = -i * m->p; l <= i * m->p; l++) {
        apply_unary(w, e->spread, w->term, w->x_slope[m->reach + l], half);
        apply(w, e->add, w->spread, w->spread, w->term, half);
    }
    for (slong n = 0; n < c->map.kink_count; n++) {
        apply_unary(w, e->spread, w->term, w->x_slope[w->first_term + n], half);
        apply(w, e->add, w->spread, w->spread, w->term, half);
    }
    /* B_j = the hull of z_j at the corners, +- (s_j + s_{j-1}) */
    vec box = vec_at(e, w->box, 1 - half);
    size_t n = (size_t)(2 * half);
    e->copy(e, box, vec_at(e, w->corner[0]->z[stage], 1 - half), n);
    for (slong corner = 1; corner < w->corners; corner++)
        e->hull(e, box, box, vec_at(e, w->corner[corner]->z[stage], 1 - half), n);
    e->add(e, box, box, vec_at(e, w->spread, 1 - half), n);
    e->sub(e, box, box, vec_at(e, w->spread, -half), n);
    /* The rate of z_j along side d: the difference of chord + I_d, plus the side's length in z_0.
     */
    for (slong d = 0; d < w->setup->directions; d++) {
        if (w->r == 0)
            apply(w, e->add, w->term, w->chord[d], w->x_slope[2 * m->reach + 1 + d], half);
        else /* I_d goes through the chain rule instead */
            apply_unary(w, e->copy, w->term, w->chord[d], half);
        e->sub(e, vec_at(e, w->z_slope[d], 1 - half), vec_at(e, w->term, 1 - half),
               vec_at(e, w->term, -half), n);
    }
    e->add(e, w->z_slope[0], w->z_slope[0], w->q_step, 1);
}

/* Widens [*lo, *hi] to hold the rows |j| <= half. False if one is undefined or unbounded. */
static bool take_range(double *lo, double *hi, const segment_scratch *w, vec a, slong half) {
    w->e->get_doubles(w->e, w->lo, w->hi, vec_at(w->e, a, -half), row_count(half));
    for (size_t n = 0; n < row_count(half); n++) {
        *lo = w->lo[n] < *lo ? w->lo[n] : *lo;
        *hi = w->hi[n] > *hi ? w->hi[n] : *hi;
    }
    return isfinite(*lo) && isfinite(*hi);
}

/* Takes new kink terms out of A. For the older ones, N(H)_jn = sum_k A_jk N_{j+k,n}. */
static void enclose_kink_slopes(segment *c, slong phase, slong i) {
    segment_scratch *w = c->scratch;
    slong p = c->model->p, end = w->first_term + c->map.kink_count;
    const vec *H_slope = w->H_slope + i * w->channels;
    kinks_split(&c->map, w->splitter,
                &(stage_view){phase, i, w->piece->J, w->first_term, w->r, w->box, w->A + 1,
                              w->x_slope, H_slope});
    for (slong n = w->first_term; n < end; n++)
        for (slong k = -p; k <= p; k++)
            apply(w, w->e->addmul, H_slope[n], w->A[1 + p + k], vec_at(w->e, w->x_slope[n], k),
                  w->W - (i + 1) * p);
}

/* The slopes of H in stage i, by the chain rule. False unless h is Lipschitz on the boxes. */
static bool enclose_flux_slopes(segment *c, slong phase, slong i) {
    segment_scratch *w = c->scratch;
    const engine *e = w->e;
    const model *m = c->model;
    slong half = w->W - (i + 1) * m->p, width = 2 * m->p, count = 0;
    const vec *H_slope = w->H_slope + i * w->channels;
    vec inputs[6 * MAX_HALF_STENCIL + 1], outputs[2 * MAX_HALF_STENCIL + 4];
    for (slong d = -1; d < w->setup->directions; d++)
        for (slong l = 0; l < width; l++)
            inputs[count++] = vec_at(e, d < 0 ? w->box : w->z_slope[d], l + 1 - m->p - half);
    inputs[count] = vec_at(e, w->mu_step, -half);
    for (slong n = 0; n < width + 2 + w->setup->directions; n++)
        outputs[n] =
            vec_at(e, n < width + 2 ? w->A[n] : H_slope[2 * m->reach + n - width - 1], -half);
    /* A_jk = dH_j/dx_{j+k} on the boxes, and the rates of H along the sides. */
    set_zero(w, H_slope, w->channels);
    machine_run(w->slopes, outputs, inputs, row_count(half));
    if (w->r != 0) {
        /* A becomes that of r x + H, and I_d(r x + H)_j gains sum_k A_jk I_d,j+k. */
        vec_fill_fraction(e, vec_at(e, w->term, -half), w->r, 1, row_count(half));
        apply(w, e->add, w->A[1 + m->p], w->A[1 + m->p], w->term, half);
        for (slong n = 2 * m->reach + 1; n < w->first_term; n++)
            for (slong k = -m->p; k <= m->p; k++)
                apply(w, e->addmul, H_slope[n], w->A[1 + m->p + k], vec_at(e, w->x_slope[n], k),
                      half);
    }
    if (w->splitter)
        enclose_kink_slopes(c, phase, i);
    /* M(H)_{j,k+l} = sum A_jk M_{j+k,l} */
    for (slong k = -m->p; k <= m->p; k++)
        for (slong l = -i * m->p; l <= i * m->p; l++)
            apply(w, e->addmul, H_slope[m->reach + k + l], w->A[1 + m->p + k],
                  vec_at(e, w->x_slope[m->reach + l], k), half);
    /* h and all of A must be finite. */
    apply(w, e->hull, w->term, w->A[0], w->A[1], half);
    for (slong k = 2; k < width + 2; k++)
        apply(w, e->hull, w->term, w->term, w->A[k], half);
    double lo = 0, hi = 0;
    return take_range(&lo, &hi, w, w->term, half);
}

/* y_j = |defect_j| / rho_j in one phase. It is exactly 0 from row K on. */
static void bound_defect(segment *c, slong phase, vec defect) {
    segment_scratch *w = c->scratch;
    apply(w, w->e->mul, w->term, defect, w->inverse[phase], c->K);
    apply_unary(w, w->e->abs, w->term, w->term, c->K);
    w->e->get_doubles(w->e, w->lo, c->map.y + banded_row(&c->map, phase, -c->K),
                      vec_at(w->e, w->term, -c->K), row_count(c->K));
    c->map.y[banded_row(&c->map, phase, -c->K)] = c->map.y[banded_row(&c->map, phase, c->K)] = 0;
}

/* Moves the finished step to the next phase's rows and radii. */
static void bound_next_phase(segment *c, slong phase) {
    segment_scratch *w = c->scratch;
    const engine *e = w->e;
    const model *m = c->model;
    slong next = frame_next(m->frame, phase), shift = frame_shift(m->frame, phase);
    /* [T]_jl = M_{j+shift,l} / rho_j */
    for (slong l = -m->reach; l <= m->reach; l++) {
        slong entry = banded_entry(&c->map, next, -c->K, l);
        apply(w, e->mul, w->term, vec_at(e, w->x_slope[m->reach + l], shift), w->inverse[next],
              c->K);
        e->get_doubles(e, c->map.lo + entry, c->map.hi + entry, vec_at(e, w->term, -c->K),
                       row_count(c->K));
    }
    /* The slopes in a term of this phase, likewise. */
    for (slong n = 0; n < c->map.kink_count; n++) {
        kink_term *term = c->map.kinks + n;
        if (term->phase != phase)
            continue;
        apply(w, e->mul, w->term, vec_at(e, w->x_slope[w->first_term + n], shift), w->inverse[next],
              c->K);
        e->get_doubles(e, w->lo, w->hi, vec_at(e, w->term, term->target - m->reach),
                       row_count(m->reach));
        kink_finish(term, &c->map, w->lo, w->hi);
    }
    /* defect_j is in the hull of its values at the corners, +- bulge_{j+shift}. */
    enclose_bulge(c, c->K + m->max_shift);
    apply_unary(w, e->copy, w->box, w->corner[0]->defect[next], c->K);
    for (slong corner = 1; corner < w->corners; corner++)
        apply(w, e->hull, w->box, w->box, w->corner[corner]->defect[next], c->K);
    apply(w, e->add, w->box, w->box, vec_at(e, w->spread, shift), c->K);
    bound_defect(c, next, w->box);
}

bool segment_enclose(segment *c, slong i, slong k) {
    segment_scratch *w = c->scratch;
    const model *m = c->model;
    assert(0 <= i && i < axis_segments(&w->piece->q));
    assert(0 <= k && k < axis_segments(&w->piece->mu));
    for (slong n = 0; n < w->corners; n++)
        w->corner[n] = grid_point(w->grid, i + n % 2, k + n / 2);
    if (w->bound != k)
        bind_parameter(w, k);
    c->z_lo = c->z_hi = 0;
    c->map.kink_count = 0;
    for (slong phase = 0; phase < m->frame.phases; phase++) {
        enclose_chords(w, phase);
        for (slong stage = 0; stage < m->stages; stage++) {
            enclose_stage_slopes(c, phase, stage);
            enclose_boxes(c, phase, stage);
            if (!take_range(&c->z_lo, &c->z_hi, w, w->box, c->K) ||
                !enclose_flux_slopes(c, phase, stage))
                return false;
        }
        enclose_stage_slopes(c, phase, m->stages);
        bound_next_phase(c, phase);
    }
    return true;
}

void segment_enclose_point(segment *c, slong i) {
    const stepper *point = grid_point(c->scratch->grid, i, 0);
    for (slong phase = 0; phase < c->model->frame.phases; phase++)
        bound_defect(c, phase, point->defect[phase]);
}

void segment_result(segment *c, slong corner, double *lo, double *hi) {
    segment_scratch *w = c->scratch;
    assert(c->model->frame.advance == 0 && 0 <= corner && corner < w->corners);
    apply(w, w->e->add, w->term, w->corner[corner]->defect[0], w->spread, c->K);
    apply(w, w->e->add, w->term, w->term, w->corner[corner]->x[0], c->K);
    w->e->get_doubles(w->e, lo, hi, vec_at(w->e, w->term, -c->K), row_count(c->K));
}
