#include "trusted/proof/standing/operator.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/standing/approximate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A row of T0 has under 2^9 entries, so rounding moves an entry of a product with T0 by less than
 * this share of the sum of its terms' absolute values. */
static const double PRODUCT_ERROR = 0x1p-42;
/* The norms of the rows of T0 lie between this and its reciprocal. */
static const double LEAST_NORM = 0x1p-200;

/* Bounds a sum of products of non-negative doubles, worked out with chains of under 2^20 roundings
 * in any mode, and with less than 2^-500 lost to underflow. NaN becomes infinite. */
static double inflate(double sum) {
    return isnan(sum) ? INFINITY : sum * (1 + 0x1p-30) + 0x1p-500;
}

static void raise_to(double *bound, double value) {
    *bound = fmax(*bound, inflate(value));
}

static slong row_count(const line_operator *t) {
    return (2 * t->K + 1) * t->m;
}

static bool fits(slong numbers, fault *why) {
    return numbers <= MAX_OPERATOR_NUMBERS ||
           fault_refuse(why,
                        "the piece is too large: a matrix has %ld entries, and the limit is %d",
                        numbers, MAX_OPERATOR_NUMBERS);
}

bool operator_init(line_operator *t, slong m, slong p, slong K, fault *why) {
    *t = (line_operator){.m = m, .p = p, .K = K};
    double **arrays[] = {&t->excess, t->defect, t->defect + 1, t->defect + 2,
                         &t->z,      &t->Y,     &t->lo,        &t->hi};
    slong count = sizeof arrays / sizeof *arrays, rows = row_count(t), band = operator_band(t);
    assert(band < 1 << 9);
    if (!fits(rows * band, why))
        return false;
    if (!(t->middle = calloc((size_t)(rows * (band + count)), sizeof(double))))
        return fault_memory(why);
    for (slong i = 0; i < count; i++)
        *arrays[i] = t->middle + rows * (band + i);
    return true;
}

void operator_clear(line_operator *t) {
    free(t->middle);
    t->middle = NULL;
}

/* The radii of component a, k cells to the right of each row. */
static vec radius_lane(const line_operator *t, const engine *e, vec radius, slong a, slong k) {
    return vec_at(e, radius, layout_index((layout){1, t->m, t->K + t->p}, (site){0, a, k - t->K}));
}

/* Sets t->lo and t->hi to the ends of a lane of component a, over its rows' radii. */
static bool export_lane(line_operator *t, const engine *e, vec lane, vec radius, slong a) {
    size_t width = (size_t)(2 * t->K + 1);
    e->div(e, lane, lane, radius_lane(t, e, radius, a, 0), width);
    e->get_doubles(e, t->lo, t->hi, lane, width);
    for (size_t j = 0; j < width; j++)
        if (!isfinite(t->hi[j] - t->lo[j]))
            return false;
    return true;
}

bool operator_set_slopes(line_operator *t, const engine *e, vec lanes, vec radius) {
    slong m = t->m, band = operator_band(t), width = 2 * t->K + 1;
    memset(t->excess, 0, (size_t)row_count(t) * sizeof(double));
    for (slong i = 0; i < band * m; i++) {
        slong k = i / (m * m), a = i / m % m, b = i % m;
        vec lane = vec_at(e, lanes, i * width);
        e->mul(e, lane, lane, radius_lane(t, e, radius, b, k - t->p), (size_t)width);
        if (!export_lane(t, e, lane, radius, a))
            return false;
        for (slong j = 0; j < width; j++) {
            double middle = t->lo[j] / 2 + t->hi[j] / 2;
            middle = fabs(middle) < 0x1p-300 ? 0 : middle; /* subnormal numbers are slow */
            t->middle[(j * m + a) * band + k * m + b] = middle;
            t->excess[j * m + a] += fmax(t->hi[j] - middle, middle - t->lo[j]);
        }
    }
    for (slong r = 0; r < row_count(t); r++)
        t->excess[r] = inflate(t->excess[r]);
    return true;
}

bool operator_set_defect(line_operator *t, int which, const engine *e, vec lanes, vec radius) {
    slong width = 2 * t->K + 1;
    for (slong a = 0; a < t->m; a++) {
        if (!export_lane(t, e, vec_at(e, lanes, a * width), radius, a))
            return false;
        for (slong j = 0; j < width; j++)
            t->defect[which][j * t->m + a] = fmax(t->hi[j], -t->lo[j]);
    }
    return true;
}

line_operator operator_shortened(const line_operator *t, slong K) {
    line_operator out = *t;
    slong skipped = (t->K - K) * t->m;
    out.K = K;
    out.middle += skipped * operator_band(t);
    out.excess += skipped;
    for (int d = 0; d < DEFECTS; d++) {
        out.defect[d] += skipped;
        for (slong r = 0; r < row_count(t); r++) {
            double *kept = out.defect[d] + operator_row(&out, r / t->m - t->K, r % t->m);
            *kept = fmax(*kept, t->defect[d][r]);
        }
    }
    return out;
}

typedef struct {
    line_operator *t;
    slong reach;
    slong last;   /* K + reach: the rows of A beyond this cell are its translates */
    slong length; /* of a row of A */
    double *norms;
    double *recent;  /* the rows of A in the latest 2p + 1 cells */
    double *product; /* a row of A T0 or T0 A, on the cells within reach + p */
    inverse_bounds bounds;
} inversion;

static double *row_of(const inversion *x, slong i, slong c) {
    slong cell = FLINT_MAX(-x->last, FLINT_MIN(i, x->last)) + x->last;
    return x->recent + (cell % (2 * x->t->p + 1) * x->t->m + c) * x->length;
}

static slong product_length(const inversion *x) {
    return x->length + 2 * x->t->p * x->t->m;
}

/* Starts a row of a product less the identity. */
static void start_product(const inversion *x, slong c) {
    memset(x->product, 0, (size_t)product_length(x) * sizeof(double));
    x->product[(x->reach + x->t->p) * x->t->m + c] = -1;
}

static void add_multiple(double *restrict out, const double *restrict row, double factor, slong n) {
    for (slong k = 0; k < n; k++)
        out[k] += factor * row[k];
}

/* z_i = ||e_i - a_i T0||_1 + sum_j |a_ij| e_j,   Y_i = sum_j |a_ij| y_j. */
static void bound_left(inversion *x, slong i, slong c) {
    line_operator *t = x->t;
    slong m = t->m, band = operator_band(t);
    const double *a = row_of(x, i, c);
    double size = 0, terms = 1, excess = 0, left = 0, Y[DEFECTS] = {0};
    start_product(x, c);
    for (slong j = 0; j <= 2 * x->reach; j++)
        for (slong b = 0, row = operator_row(t, i - x->reach + j, 0); b < m; b++, row++, a++) {
            if (*a == 0)
                continue;
            add_multiple(x->product + j * m, t->middle + row * band, *a, band);
            size += fabs(*a);
            terms += fabs(*a) * x->norms[row];
            excess += fabs(*a) * t->excess[row];
            for (int d = 0; d < DEFECTS; d++)
                Y[d] += fabs(*a) * t->defect[d][row];
        }
    for (slong k = 0; k < product_length(x); k++)
        left += fabs(x->product[k]);
    left += PRODUCT_ERROR * terms;
    double z = inflate(left + excess), amplify = z < 1 ? 1 / (1 - z) : INFINITY;
    raise_to(&x->bounds.left, left);
    raise_to(&x->bounds.sum, z + Y[0]);
    raise_to(&x->bounds.gain, size * amplify);
    for (int d = 0; d < DEFECTS; d++)
        raise_to(x->bounds.error + d, Y[d] * amplify);
    raise_to(t->z + operator_row(t, i, c), z);
    raise_to(t->Y + operator_row(t, i, c), Y[0]);
}

/* sum_k |row_k| s_k, for a row that spans `reach` cells about cell i. */
static double weighted_norm(const inversion *x, const double *row, slong i, slong reach) {
    double sum = 0;
    for (slong j = i - reach; j <= i + reach; j++)
        for (slong b = 0, first = operator_row(x->t, j, 0); b < x->t->m; b++)
            sum += fabs(*row++) * x->norms[first + b];
    return sum;
}

/* sum_k |(I - T0 A)_jk| s_k / s_j, but for rounding; s holds the norms of the rows of T0. */
static void bound_right(inversion *x, slong j, slong c) {
    const line_operator *t = x->t;
    slong m = t->m, band = operator_band(t), row = operator_row(t, j, c);
    start_product(x, c);
    for (slong k = 0; k < band; k++) {
        double entry = t->middle[row * band + k];
        if (entry != 0)
            add_multiple(x->product + k / m * m, row_of(x, j - t->p + k / m, k % m), entry,
                         x->length);
    }
    raise_to(&x->bounds.right, weighted_norm(x, x->product, j, x->reach + t->p) / x->norms[row]);
}

static bool bound_all(inversion *x, const approximate_inverse *rows, const context *ctx,
                      fault *why) {
    const line_operator *t = x->t;
    /* Row i of T0 A is known once row i + p of A is, and repeats from last + p on. */
    for (slong i = -x->last; i <= x->last + 2 * t->p; i++) {
        if (i % 16 == 0 && !context_continue(ctx, why))
            return false;
        for (slong c = 0; i <= x->last && c < t->m; c++) {
            approximate_row(row_of(x, i, c), rows, i, c);
            bound_left(x, i, c);
        }
        for (slong c = 0; c < t->m; c++)
            bound_right(x, i - t->p, c);
    }
    /* The rounding in T0 A is at most PRODUCT_ERROR (1 + max_i sum_j |a_ij| s_j), and `left`
     * holds as much. */
    raise_to(&x->bounds.right, x->bounds.right + x->bounds.left);
    return true;
}

static bool measure_rows(inversion *x) {
    const line_operator *t = x->t;
    slong band = operator_band(t);
    for (slong r = 0; r < row_count(t); r++) {
        for (slong k = 0; k < band; k++)
            x->norms[r] += fabs(t->middle[r * band + k]);
        x->norms[r] = fmax(inflate(x->norms[r]), LEAST_NORM);
        if (x->norms[r] > 1 / LEAST_NORM)
            return false;
    }
    return true;
}

bool operator_invert(inverse_bounds *out, line_operator *t, slong reach, const context *ctx,
                     fault *why) {
    inversion x = {.t = t, .reach = reach, .last = t->K + reach, .length = (2 * reach + 1) * t->m};
    slong half = x.last + reach, band = operator_band(t), rows = row_count(t);
    if (!fits((2 * half + 1) * t->m * band, why))
        return false;
    x.norms = calloc((size_t)(rows + band * x.length + product_length(&x)), sizeof(double));
    if (!x.norms)
        return fault_memory(why);
    x.recent = x.norms + rows;
    x.product = x.recent + band * x.length;
    memset(t->z, 0, (size_t)rows * sizeof(double));
    memset(t->Y, 0, (size_t)rows * sizeof(double));
    approximate_inverse inverse = {0};
    bool ok = (measure_rows(&x) || fault_refuse(why, "the slopes are too large to bound")) &&
              approximate_init(&inverse, t, x.norms, half, reach, why) &&
              bound_all(&x, &inverse, ctx, why);
    approximate_clear(&inverse);
    free(x.norms);
    *out = x.bounds;
    return ok;
}

double operator_row_error(const line_operator *t, const inverse_bounds *b, slong j, slong a) {
    slong row = operator_row(t, j, a);
    return inflate(t->Y[row] + t->z[row] * b->error[0]);
}

bool inverse_holds(const inverse_bounds *b, fault *why) {
    if (b->sum >= 1)
        return fault_refuse(why, "the inequality z + Y < 1 fails: the left side reaches %s",
                            decimal_of_double(b->sum, 3, ROUND_UP).text);
    return b->right < 1 ||
           fault_refuse(why, "the approximate inverse is not shown to be injective");
}
