#include "trusted/proof/line/kinks.h"

#include "trusted/proof/line/response.h"
#include "trusted/scheme/rows.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_BAND = 2 * MAX_HALF_STENCIL + 1, MAX_SLOPES = KINK_BAND + MAX_KINKS };

/* A row of A is split if its summed width exceeds NARROW and falls below NARROWED times that. Any
 * values would be sound. */
static const double NARROW = 0x1p-7, NARROWED = 0.5;
/* Keeps all factors within the reach of round_up. */
static const double WIDEST = 0x1p20;

struct kink_splitter {
    const model *model;
    slong directions;
    machine *slopes;
    const engine *e;
    row_pool pool;
    /* Element 2k + sign of these belongs to the direction e_k -+ ratio_k e_pivot. */
    vec *z, *rate, *out;
    vec sum, factor, other;
};

/* A_j x = sum_{k != pivot} (A_j (e_k - c_k e_pivot)) x_k + A_j,pivot (c x),  c_pivot = 1. */
typedef struct {
    slong j, pivot;
    double c[MAX_BAND];
    slong element[MAX_BAND]; /* where `out` has A_j (e_k - c_k e_pivot) */
    double middle, radius;   /* of A_j,pivot */
} split;

kink_splitter *kink_splitter_new(const segment_setup *setup, machine *slopes, const engine *e,
                                 fault *why) {
    kink_splitter *s = calloc(1, sizeof *s);
    if (!s) {
        (void)fault_memory(why);
        return NULL;
    }
    *s = (kink_splitter){
        .model = &setup->model, .directions = setup->directions, .slopes = slopes, .e = e};
    slong width = 2 * s->model->p, half = 2 * (s->model->reach + 1) + MAX_KINKS;
    if (!row_pool_init(&s->pool, e, half, 3 * width + 7, why)) {
        kink_splitter_free(s);
        return NULL;
    }
    s->z = row_pool_take(&s->pool, width);
    s->rate = row_pool_take(&s->pool, width);
    s->out = row_pool_take(&s->pool, width + 4);
    s->sum = *row_pool_take(&s->pool, 1);
    s->factor = *row_pool_take(&s->pool, 1);
    s->other = *row_pool_take(&s->pool, 1);
    return s;
}

void kink_splitter_free(kink_splitter *s) {
    if (s)
        row_pool_clear(&s->pool);
    free(s);
}

static void set(const kink_splitter *s, vec out, double value) {
    s->e->set_doubles(s->e, out, &value, &value, 1);
}

/* An upper bound, short of round_up, of the distance from `middle` to a point of [lo, hi]. */
static double distance(double middle, double lo, double hi) {
    return hi - middle > middle - lo ? hi - middle : middle - lo;
}

/* The rates of r x_j + H_j on the boxes, along the directions e_k -+ ratio_k e_pivot. The ratios
 * are short enough for the differences of the directions, and r times them, to be exact. */
static vec try_directions(kink_splitter *s, const stage_view *v, const split *row) {
    const engine *e = s->e;
    slong p = s->model->p, width = 2 * p, count = 2 * (width + 1);
    for (slong n = 0; n < count; n++) {
        double x[MAX_BAND] = {0};
        x[row->pivot] = n % 2 ? row->c[n / 2] : -row->c[n / 2];
        x[n / 2] = 1;
        for (slong l = 0; l < width; l++) {
            e->copy(e, vec_at(e, s->z[l], n), vec_at(e, v->box, row->j + l + 1 - p), 1);
            set(s, vec_at(e, s->rate[l], n), x[l + 1] - x[l]);
        }
        set(s, vec_at(e, s->other, n), (double)v->r * x[p]);
    }
    /* Only the first direction is used: it leaves the parameter at rest. */
    vec inputs[6 * MAX_HALF_STENCIL + 1], rates = s->out[width + 2];
    for (slong n = 0; n <= (1 + s->directions) * width; n++)
        inputs[n] = n < width ? s->z[n] : s->rate[n % width];
    machine_run(s->slopes, s->out, inputs, (size_t)count);
    e->add(e, rates, rates, s->other, (size_t)count);
    return rates;
}

/* Reads c off the widths of the row, and its signs off the directions. Any c would be sound. False
 * if the row is not worth splitting. */
static bool find_split(split *row, kink_splitter *s, const stage_view *v) {
    const engine *e = s->e;
    slong band = 2 * s->model->p + 1;
    double lo[2 * MAX_BAND], hi[2 * MAX_BAND], before = 0, after = 0;
    for (slong k = 0; k < band; k++) {
        e->get_doubles(e, lo + k, hi + k, vec_at(e, v->A[k], row->j), 1);
        row->c[k] = hi[k] - lo[k];
        before += row->c[k];
        row->pivot = row->c[k] > row->c[row->pivot] ? k : row->pivot;
    }
    if (!(before > NARROW && before < WIDEST))
        return false;
    row->middle = (lo[row->pivot] + hi[row->pivot]) / 2;
    row->radius = round_up(distance(row->middle, lo[row->pivot], hi[row->pivot]));
    double widest = row->c[row->pivot];
    for (slong k = 0; k < band; k++)
        row->c[k] = floor(row->c[k] / widest * 0x1p24) * 0x1p-24;
    e->get_doubles(e, lo, hi, try_directions(s, v, row), (size_t)(2 * band));
    for (slong k = 0; k < band; k++) {
        if (k == row->pivot)
            continue;
        slong n = 2 * k + (hi[2 * k + 1] - lo[2 * k + 1] < hi[2 * k] - lo[2 * k]);
        row->element[k] = n;
        row->c[k] = n % 2 ? -row->c[k] : row->c[k];
        after += hi[n] - lo[n];
    }
    row->c[row->pivot] = 1;
    return after < NARROWED * before;
}

/* s->sum = the slopes of c x: in the rows j - reach to j + reach, then in the earlier terms. */
static void enclose_reading(kink_splitter *s, const stage_view *v, const split *row, slong terms) {
    const engine *e = s->e;
    slong p = s->model->p, reach = s->model->reach;
    vec_fill_fraction(e, s->sum, 0, 1, (size_t)(2 * reach + 1 + terms));
    for (slong k = -p; k <= p; k++) {
        set(s, s->factor, row->c[p + k]);
        for (slong l = -v->stage * p; l <= v->stage * p; l++)
            e->addmul(e, vec_at(e, s->sum, reach + k + l), s->factor,
                      vec_at(e, v->x_slope[reach + l], row->j + k), 1);
        for (slong n = 0; n < terms; n++)
            e->addmul(e, vec_at(e, s->sum, 2 * reach + 1 + n), s->factor,
                      vec_at(e, v->x_slope[v->first_term + n], row->j + k), 1);
    }
}

/* Adds the term w = theta (c x) / size, where |c x| <= size ||v||. False if it has no such size. */
static bool add_term(banded_map *T, kink_splitter *s, const stage_view *v, const split *row) {
    const engine *e = s->e;
    slong band = 2 * T->reach + 1, count = band + T->kink_count;
    double lo[MAX_SLOPES], hi[MAX_SLOPES], size = 0, slack = 0;
    enclose_reading(s, v, row, T->kink_count);
    e->get_doubles(e, lo, hi, s->sum, (size_t)count);
    for (slong n = 0; n < count; n++)
        size += distance(0, lo[n], hi[n]);
    size = round_up(size);
    if (!(size < WIDEST))
        return false;
    for (slong n = 0; n < count; n++)
        set(s, vec_at(e, s->factor, n), size);
    e->div(e, s->other, s->sum, s->factor, (size_t)count);
    e->get_doubles(e, lo, hi, s->other, (size_t)count);
    /* a = the middle of the slopes in v,   b = the size of those in the earlier terms,
     * slack = the sum of the former's radii + sum_n b_n slack_n */
    kink_term *term = T->kinks + T->kink_count;
    *term = (kink_term){.phase = v->phase, .j = row->j};
    for (slong n = 0; n < band; n++) {
        term->reads[n] = (lo[n] + hi[n]) / 2;
        slack += distance(term->reads[n], lo[n], hi[n]);
    }
    for (slong n = 0; n < T->kink_count; n++) {
        term->earlier[n] = distance(0, lo[band + n], hi[band + n]);
        slack += term->earlier[n] * T->kinks[n].slack;
    }
    term->slack = round_up(slack);
    term->target = row->j - frame_shift(T->frame, v->phase);
    /* The slope of H_j in w is radius * size. */
    set(s, s->other, row->radius);
    e->mul(e, vec_at(e, v->H_slope[v->first_term + T->kink_count], row->j), s->other, s->factor, 1);
    T->kink_count++;
    return true;
}

/* A_jk = A_j (e_k - c_k e_pivot) + middle c_k,   A_j,pivot = middle */
static void narrow_row(kink_splitter *s, const stage_view *v, const split *row) {
    const engine *e = s->e;
    slong width = 2 * s->model->p;
    vec middle = vec_at(e, v->A[row->pivot], row->j);
    set(s, middle, row->middle);
    for (slong k = 0; k <= width; k++) {
        if (k == row->pivot)
            continue;
        vec entry = vec_at(e, v->A[k], row->j);
        e->copy(e, entry, vec_at(e, s->out[width + 2], row->element[k]), 1);
        set(s, s->factor, row->c[k]);
        e->addmul(e, entry, middle, s->factor, 1);
    }
}

/* Only rows of the window are split, so that no term reaches row K or -K. */
void kinks_split(banded_map *T, kink_splitter *s, const stage_view *v) {
    slong most = FLINT_MIN(T->kink_count + MAX_KINKS / s->model->stages, MAX_KINKS);
    for (slong n = 0; n <= 2 * v->J && T->kink_count < most; n++) {
        split row = {.j = n % 2 ? -(n + 1) / 2 : n / 2};
        if (find_split(&row, s, v) && add_term(T, s, v, &row))
            narrow_row(s, v, &row);
    }
}

/* N w = feeds w' + (N - feeds) w' + N (w - w'), where |w'| <= ||v||, |w - w'| <= slack ||v||.
 * Lemma 2 reads only the row sums of |[T] - T0|, so the last two parts widen the diagonal. */
void kink_finish(kink_term *term, banded_map *T, const double *lo, const double *hi) {
    slong next = frame_next(T->frame, term->phase);
    for (slong n = 0; n <= 2 * T->reach; n++) {
        term->feeds[n] = (lo[n] + hi[n]) / 2;
        double excess = round_up(distance(term->feeds[n], lo[n], hi[n]) +
                                 distance(0, lo[n], hi[n]) * term->slack);
        /* An unbounded part makes the row unbounded. */
        excess = excess < WIDEST ? excess : INFINITY;
        slong entry = banded_entry(T, next, term->target + n - T->reach, 0);
        T->lo[entry] = nextafter(T->lo[entry] - excess, -INFINITY);
        T->hi[entry] = nextafter(T->hi[entry] + excess, INFINITY);
    }
}
