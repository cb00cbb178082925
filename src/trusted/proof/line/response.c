#include "trusted/proof/line/response.h"

#include "trusted/proof/line/feedback.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 8, MAX_DRIFT = 2048, MAX_ENTRIES = 1 << 23, MAX_DIAGONALS = 1 << 11 };

/* These steer the work; any values would be sound. */
static const double SMALL_ENOUGH = 0.25, SMALL_READING = 0x1p-8, NEGLIGIBLE = 0x1p-17;
/* The most that |p| may sum to. */
static const double MAX_NORM = 0x1p20;
/* Exceeds the relative error of a sum of MAX_DIAGONALS products. */
static const double PRODUCT_ERROR = 0x1p-40;

typedef struct response_scratch {
    frame frame;
    slong components, reach, K, steps;
    slong edge, half; /* p must stay in the rows |j| <= edge; arrays hold |j| <= half */
    slong length;     /* of such an array */
    double *T0;       /* see diagonal() */
    double T0_norm;
    double *p, *next; /* an array for each component; zero between rows */
    double *S;        /* [banded_row]: the row being built; rows beyond K count as row K */
    double *e;        /* [banded_row]: the row sums of |T - T0| */
    size_t entry_count, entry_room;
    feedback *kinks; /* if the maps may have kink terms */
} response_scratch;

/* The entries of T0 by which a lane reads a component l off the diagonal, indexed by their row. */
static double *diagonal(const response_scratch *w, slong lane, slong component, slong l) {
    slong reach = w->reach, block = lane * w->components + component;
    return w->T0 + (block * (2 * reach + 1) + reach + l) * w->length + w->half;
}

/* Row 0 of a lane. */
static site lane_origin(const response_scratch *w, slong lane) {
    return (site){lane / w->components, lane % w->components, 0};
}

static slong clamp(slong j, slong K) {
    return j < -K ? -K : j > K ? K : j;
}

bool response_init(response *r, const banded_map *T, slong steps, fault *why) {
    *r = (response){.scratch = calloc(1, sizeof(response_scratch))};
    response_scratch *w = r->scratch;
    if (!w)
        return fault_memory(why);
    slong n = T->rows.components, lanes = layout_lanes(T->rows);
    assert(n * (2 * T->reach + 1) <= MAX_DIAGONALS);
    slong stride = T->reach + frame_max_shift(T->frame);
    *w = (response_scratch){
        .frame = T->frame, .components = n, .reach = T->reach, .K = T->rows.half, .steps = steps};
    w->edge = w->K + FLINT_MIN(2 * steps * stride, MAX_DRIFT);
    w->half = w->edge + 2 * stride + LANES;
    w->length = layout_width(layout_resized(T->rows, w->half));
    size_t length = (size_t)w->length;
    w->T0 = calloc((size_t)(lanes * n * (2 * T->reach + 1)) * length, sizeof(double));
    w->p = calloc((size_t)n * length, sizeof(double));
    w->next = calloc((size_t)n * length, sizeof(double));
    w->S = calloc((size_t)banded_rows(T), sizeof(double));
    w->e = calloc((size_t)banded_rows(T), sizeof(double));
    r->rows = calloc((size_t)lanes * length, sizeof(response_row));
    if (T->kinks && !(w->kinks = feedback_new(banded_rows(T))))
        return fault_memory(why);
    return (w->T0 && w->p && w->next && w->S && w->e && r->rows) || fault_memory(why);
}

void response_clear(response *r) {
    response_scratch *w = r->scratch;
    if (w) {
        free(w->T0);
        free(w->p);
        free(w->next);
        free(w->S);
        free(w->e);
        feedback_free(w->kinks);
    }
    free(w);
    free(r->rows);
    free(r->entries);
}

/* Sets T0, constant along each diagonal beyond K; T0_norm exceeds each of its row sums. */
static void choose_matrix(response_scratch *w, const banded_map *T) {
    w->T0_norm = 0;
    for (slong lane = 0; lane < layout_lanes(T->rows); lane++)
        for (slong b = 0; b < w->components; b++)
            for (slong l = -w->reach; l <= w->reach; l++) {
                double *T0 = diagonal(w, lane, b, l);
                slong centre = banded_block_entry(T, lane_origin(w, lane), b, l);
                for (slong j = -w->K; j <= w->K; j++) {
                    T0[j] = (T->lo[centre + j] + T->hi[centre + j]) / 2;
                    w->T0_norm += fabs(T0[j]);
                }
                for (slong j = w->K + 1; j <= w->half; j++) {
                    T0[j] = T0[w->K];
                    T0[-j] = T0[-w->K];
                }
            }
}

/* next = p T0, for a p that is zero outside the rows *lo..*hi; these become the rows of next. */
static void multiply(double *next, const double *p, const response_scratch *w, slong phase,
                     slong shift, slong *lo, slong *hi) {
    slong n = w->components, reach = w->reach, length = w->length;
    *lo += shift - reach;
    *hi += shift + reach;
    for (slong b = 0; b < n; b++)
        for (slong column = *lo; column <= *hi; column += LANES) {
            double sum[LANES] = {0};
            for (slong a = 0; a < n; a++) {
                const double *T0 = diagonal(w, phase * n + a, b, 0);
                for (slong l = -reach; l <= reach; l++) {
                    slong row = column - shift - l;
#pragma GCC unroll 8
                    for (slong lane = 0; lane < LANES; lane++)
                        sum[lane] += p[a * length + row + lane] * T0[l * length + row + lane];
                }
            }
            memcpy(next + b * length + column, sum, sizeof sum);
        }
}

/* The sum of |p|, for a p that is zero outside the rows lo..hi. */
static double norm_of(const double *p, slong lo, slong hi) {
    double sum[LANES] = {0}, total = 0;
    for (slong j = lo; j <= hi; j += LANES)
#pragma GCC unroll 8
        for (slong lane = 0; lane < LANES; lane++)
            sum[lane] += fabs(p[j + lane]);
    for (slong lane = 0; lane < LANES; lane++)
        total += sum[lane];
    return total;
}

/* S += |p|, where the rows beyond K or -K count as that row. */
static void add_to_response(double *restrict S, const double *restrict p, slong lo, slong hi,
                            slong K) {
    for (slong j = lo; j <= hi; j += LANES)
        if (j >= -K && j + LANES <= K)
#pragma GCC unroll 8
            for (slong lane = 0; lane < LANES; lane++)
                S[j + lane] += fabs(p[j + lane]);
        else if (j >= K || j + LANES <= -K)
            S[clamp(j, K)] += norm_of(p, j, j);
        else
            for (slong lane = 0; lane < LANES; lane++)
                S[clamp(j + lane, K)] += fabs(p[j + lane]);
}

/* If row j of p is negligible, moves its sum to *dropped. */
static bool drop_row(double *dropped, double *p, const response_scratch *w, slong j) {
    double sum = 0;
    for (slong a = 0; a < w->components; a++)
        sum += fabs(p[a * w->length + j]);
    if (!(sum < NEGLIGIBLE))
        return false;
    *dropped += sum;
    for (slong a = 0; a < w->components; a++)
        p[a * w->length + j] = 0;
    return true;
}

/* Drops the negligible ends of p, and returns their sum. */
static double trim(double *p, const response_scratch *w, slong *lo, slong *hi) {
    double dropped = 0;
    while (*lo <= *hi && drop_row(&dropped, p, w, *lo))
        ++*lo;
    while (*lo <= *hi && drop_row(&dropped, p, w, *hi))
        --*hi;
    return dropped;
}

static void erase(double *p, const response_scratch *w, slong lo, slong hi) {
    for (slong a = 0; a < w->components; a++)
        memset(p + a * w->length + lo, 0, (size_t)(hi - lo + 1) * sizeof *p);
}

/* Moves the finished S, which is zero outside the rows lo..hi, to the row's entries. */
static bool store_entries(response *r, response_row *row, const banded_map *T, slong lo, slong hi,
                          fault *why) {
    response_scratch *w = r->scratch;
    size_t needed = w->entry_count + (size_t)banded_rows(T);
    if (needed > w->entry_room) {
        if (needed > MAX_ENTRIES)
            return fault_refuse(why, "the response is too large: the limit is %d entries",
                                MAX_ENTRIES);
        size_t room = FLINT_MIN(2 * needed, MAX_ENTRIES);
        response_entry *entries = realloc(r->entries, room * sizeof *entries);
        if (!entries)
            return fault_memory(why);
        r->entries = entries;
        w->entry_room = room;
    }
    row->first = w->entry_count;
    for (slong origin = w->K; origin < banded_rows(T); origin += layout_width(T->rows))
        for (slong n = origin + clamp(lo, w->K); n <= origin + clamp(hi, w->K); n++)
            if (w->S[n] != 0) {
                r->entries[w->entry_count++] = (response_entry){w->S[n], n};
                w->S[n] = 0;
            }
    row->end = w->entry_count;
    return true;
}

/* loop_n += |p feeds_n|, for a p of that phase whose absolute sum is `norm`. */
static void add_to_loop(double *loop, const double *p, double norm, slong phase,
                        const banded_map *T) {
    for (slong n = 0; n < T->kink_count; n++) {
        const kink_term *term = T->kinks + n;
        if (frame_next(T->frame, term->phase) != phase)
            continue;
        double product = 0, size = 0;
        for (slong l = 0; l <= 2 * T->reach; l++) {
            product += p[term->target + l - T->reach] * term->feeds[l];
            size += fabs(term->feeds[l]);
        }
        loop[n] += fabs(product) + PRODUCT_ERROR * norm * size;
    }
}

/* One vector to follow, and the rows that it has met. */
typedef struct {
    slong least, most; /* on entry, p_0 is zero outside these rows */
    double norm;       /* of p_0 */
    double enough;     /* the norm at which to stop */
    double *loop;      /* [term]: gains the sum over m of |p_m feeds| */
} pursuit;

/* Follows the p_0 that is in place, and leaves its response in S. */
static bool follow(response_row *row, pursuit *path, response_scratch *w, const banded_map *T,
                   fault *why) {
    double *p = w->p + w->half, *next = w->next + w->half, norm = path->norm;
    slong phase = row->phase, lo = path->least, hi = path->most, least = lo, most = hi;
    bool bounded = true;
    for (; row->steps < w->steps && norm > path->enough; row->steps++) {
        least = FLINT_MIN(least, lo);
        most = FLINT_MAX(most, hi);
        bounded = norm < MAX_NORM && least > -w->edge && most < w->edge;
        if (!bounded)
            break;
        /* S += |p_m|, gain += ||p_m||, growth = max ||p_m|| over m > 0 */
        row->gain += norm;
        row->growth = row->steps > 0 && norm > row->growth ? norm : row->growth;
        for (slong a = 0; a < w->components; a++)
            add_to_response(w->S + layout_index(T->rows, (site){phase, a, 0}), p + a * w->length,
                            lo, hi, w->K);
        add_to_loop(path->loop, p, norm, phase, T);
        /* p_{m+1} = p_m T0, rest += ||p_m T0 - p_{m+1}|| */
        slong before = frame_previous(T->frame, phase), from = lo, to = hi;
        multiply(next, p, w, phase, frame_shift(T->frame, before), &lo, &hi);
        erase(p, w, from, to);
        row->rest += PRODUCT_ERROR * norm * w->T0_norm + trim(next, w, &lo, &hi);
        double *swap = p;
        p = next;
        next = swap;
        phase = before;
        norm = 0;
        for (slong a = 0; a < w->components; a++)
            norm += norm_of(p + a * w->length, lo, hi);
    }
    erase(p, w, lo, hi);
    row->rest += norm; /* ||p_n|| */
    path->least = least;
    path->most = most;
    if (bounded)
        return true;
    memset(w->S, 0, (size_t)banded_rows(T) * sizeof(double));
    return fault_refuse(
        why, "the proof's estimate of repeated linearised steps grows or drifts without bound");
}

/* Bounds each kink term by Lemma 2 with p_0 = `reads`, and then frees the bounds of the terms. */
static bool bound_kinks(response *r, const banded_map *T, fault *why) {
    response_scratch *w = r->scratch;
    feedback *f = w->kinks;
    size_t bytes = (size_t)banded_rows(T) * sizeof(double);
    slong steps = 0;
    for (slong n = 0; n < T->kink_count; n++) {
        const kink_term *term = T->kinks + n;
        response_row row = {.phase = term->phase};
        pursuit path = {term->j - w->reach, term->j + w->reach, 0, SMALL_READING, f->loop[n]};
        memcpy(w->p + w->half + path.least, term->reads, (size_t)(2 * w->reach + 1) * sizeof *w->p);
        memcpy(path.loop, term->earlier, sizeof term->earlier);
        path.norm = norm_of(w->p + w->half, path.least, path.most);
        if (!follow(&row, &path, w, T, why))
            return false;
        double *bound = f->direct + n * f->size;
        bound[BOUND_REST] = row.rest;
        bound[BOUND_GROWTH] = row.growth > path.norm ? row.growth : path.norm;
        bound[BOUND_GAIN] = row.gain;
        memcpy(bound + BOUND_ROWS, w->S, bytes);
        memset(w->S, 0, bytes);
        steps = FLINT_MAX(steps, row.steps);
    }
    slong rounds = feedback_close(f, T->kink_count);
    r->delay = rounds * steps;
    return rounds > 0 ||
           fault_refuse(why, "the proof's estimate of what a kink of g feeds back to itself grows "
                             "without bound");
}

/* The row's bound gains sum_n loop_n (the bound of term n). */
static void add_kinks(response_row *row, pursuit *path, response_scratch *w, const banded_map *T) {
    double *bound = w->kinks->before;
    memset(bound, 0, (size_t)w->kinks->size * sizeof *bound);
    feedback_add(bound, w->kinks, path->loop, T->kink_count);
    row->rest += bound[BOUND_REST] + bound[BOUND_LEFT];
    row->growth += bound[BOUND_GROWTH];
    row->gain += bound[BOUND_GAIN];
    for (slong n = 0; n < banded_rows(T); n++)
        w->S[n] += bound[BOUND_ROWS + n];
    path->least = -w->K;
    path->most = w->K;
}

/* Works out one row. *in_tail says whether it met only rows at or beyond K or -K, so that the
 * rows further out are its translates. */
static bool follow_row(response *r, response_row *row, bool *in_tail, const banded_map *T,
                       fault *why) {
    response_scratch *w = r->scratch;
    double loop[MAX_KINKS] = {0};
    pursuit path = {row->j, row->j, 1, SMALL_ENOUGH, loop};
    w->p[row->component * w->length + w->half + row->j] = 1;
    if (!follow(row, &path, w, T, why))
        return false;
    *in_tail = path.least >= w->K || path.most <= -w->K;
    if (T->kink_count > 0)
        add_kinks(row, &path, w, T);
    return store_entries(r, row, T, path.least, path.most, why);
}

bool response_build(response *r, const banded_map *T, fault *why) {
    response_scratch *w = r->scratch;
    if (w->steps > 1)
        choose_matrix(w, T);
    if (!(w->T0_norm < MAX_NORM * MAX_NORM))
        return fault_refuse(why, "the enclosed slopes of g are unbounded");
    r->delay = 0;
    if (T->kink_count > 0 && !bound_kinks(r, T, why))
        return false;
    /* Outwards from the middle, until the rows become translates. */
    r->count = w->entry_count = 0;
    for (slong lane = 0; lane < layout_lanes(T->rows); lane++)
        for (slong side = -1; side <= 1; side += 2) {
            bool in_tail = false;
            for (slong j = side < 0 ? -1 : 0; !in_tail; j += side) {
                response_row *row = &r->rows[r->count++];
                site origin = lane_origin(w, lane);
                *row = (response_row){.phase = origin.phase, .component = origin.component, .j = j};
                if ((r->ctx && !context_continue(r->ctx, why)) ||
                    !follow_row(r, row, &in_tail, T, why))
                    return false;
            }
        }
    return true;
}

/* e_j = sum_l max(hi_jl - T0_jl, T0_jl - lo_jl) */
void response_compare(response *r, const banded_map *T) {
    response_scratch *w = r->scratch;
    memset(w->e, 0, (size_t)banded_rows(T) * sizeof(double));
    for (slong lane = 0; lane < layout_lanes(T->rows); lane++)
        for (slong b = 0; b < w->components; b++)
            for (slong l = -w->reach; l <= w->reach; l++) {
                const double *T0 = diagonal(w, lane, b, l);
                slong centre = banded_block_entry(T, lane_origin(w, lane), b, l);
                const double *lo = T->lo + centre, *hi = T->hi + centre;
                double *e = w->e + layout_index(T->rows, lane_origin(w, lane));
                for (slong j = -w->K; j <= w->K; j++)
                    e[j] += hi[j] - T0[j] > T0[j] - lo[j] ? hi[j] - T0[j] : T0[j] - lo[j];
            }
}

/* z_i = rest_i + sum_j S_ij e_j,   Y_i = sum_j S_ij y_j */
void response_sums(double *z, double *y, const response *r, const response_row *row,
                   const banded_map *T) {
    const response_scratch *w = r->scratch;
    double slopes = row->rest, defect = 0;
    for (const response_entry *S = r->entries + row->first; S < r->entries + row->end; S++) {
        slopes += S->value * w->e[S->column];
        defect += S->value * T->y[S->column];
    }
    *z = round_up(slopes);
    *y = round_up(defect);
}
