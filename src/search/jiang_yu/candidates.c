/* Candidates for runs of samples: one cubic where that is accurate enough, else one for each. */
#include "numerics/doubles.h"
#include "numerics/fit.h"
#include "numerics/generator/polish.h"
#include "search/diagnosis/diagnosis.h"
#include "search/jiang_yu/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The fit has one more degree than is kept: the last coefficient estimates the error. Cells are
 * accurate to LEAST_BITS however large Y is, so that delta is that of the exact shock. */
enum { DEGREE = 3, NODES = DEGREE + 2, SHORTEST_FIT = 48, LEAST_BITS = 24 };

double jy_mass(const jy_setup *s, double sample) {
    return fmpq_get_d(s->origin) + sample / (double)s->M;
}

bool jy_walker_init(jy_walker *w, const jy_plan *plan, double q, fault *why) {
    const jy_setup *s = &plan->setup;
    const size_t rows = (size_t)jy_window(s);
    *w = (jy_walker){.plan = plan, .setup = s, .q = INFINITY, .x = malloc(rows * sizeof *w->x)};
    if (!w->x)
        return fault_memory(why);
    for (int i = 0; i < plan->probe_count; i++) {
        double mass = jy_mass(s, 0) + (double)plan->probe_sample[i] / (double)plan->probe_M;
        if (fabs(mass - q) < fabs(w->q - q)) {
            w->q = mass;
            memcpy(w->x, plan->probe_x + (size_t)i * rows, rows * sizeof *w->x);
        }
    }
    w->generator = generator_new(&plan->model, s->J, plan->ctx, why);
    return w->generator != NULL;
}

void jy_walker_clear(jy_walker *w) {
    generator_free(w->generator);
    free(w->x);
}

/* The binary digits that row j needs for its weighted error to be under Y. */
static double bits_needed(const jy_setup *s, double d, slong j) {
    return (double)FLINT_ABS(j) * log2(fmpq_get_d(j < 0 ? s->beta : s->alpha)) + log2(d / s->Y);
}

/* The last row on one side before the coefficients become negligible for good. Rounding noise
 * further out is dropped, however much the weights make of it. */
static slong last_row(arb_srcptr x, slong degree, const jy_setup *s, double d, slong side) {
    slong last = 0;
    for (slong n = 1; n <= s->J && n <= last + 4; n++)
        for (slong k = 0; k <= degree; k++) {
            double bits = fmax(bits_needed(s, d, side * n) + 3, LEAST_BITS);
            if (arf_cmpabs_2exp_si(arb_midref(x + k * jy_window(s) + s->J + side * n),
                                   -(slong)ceil(bits)) > 0)
                last = n;
        }
    return side * last;
}

void jy_round(jy_piece *piece, arb_srcptr x, const jy_setup *s, double d) {
    piece->left = last_row(x, piece->degree, s, d, -1);
    piece->right = last_row(x, piece->degree, s, d, 1);
    jy_piece_allocate(piece);
    const slong terms = piece->degree + 1, rows = piece->right - piece->left + 1;
    const double guard = 2 + log2((double)(rows * terms)) / 2;
    SCOPED(arf, scaled);
    for (slong i = 0; i < rows; i++) {
        const slong j = piece->left + i;
        const double bits = ceil(fmax(bits_needed(s, d, j) + guard, LEAST_BITS + 2));
        piece->exponent[i] = (slong)fmin(bits, JY_MAX_BITS - 64);
        for (slong k = 0; k < terms; k++) {
            arf_mul_2exp_si(scaled, arb_midref(x + k * jy_window(s) + s->J + j),
                            piece->exponent[i]);
            arf_get_fmpz(piece->mantissa + i * terms + k, scaled, ARF_RND_NEAR);
        }
    }
}

/* The shock at q: in doubles, or polished until the weights leave its error under Y. */
static bool solve(arb_ptr x, jy_walker *w, const fmpq_t q, bool polish, fault *why) {
    const jy_setup *s = w->setup;
    if (!follow_or_diagnose(w->x, w->generator, w->q, fmpq_get_d(q), DIAGNOSE_FULLY, why))
        return false;
    w->q = fmpq_get_d(q);
    for (slong i = 0; i < jy_window(s); i++)
        arb_set_d(x + i, w->x[i]);
    double bits = fmax(bits_needed(s, w->plan->d, -s->J), bits_needed(s, w->plan->d, s->J)) + 16;
    return !polish ||
           generator_polish(x, w->generator, q, NULL, (slong)fmin(bits, JY_MAX_BITS), why);
}

static bool measure_residual(double *residual, jy_walker *w, const jy_piece *piece, fault *why) {
    const engine arb = engine_arb(jy_piece_precision(piece));
    const model *m = &w->plan->model;
    jy_measures measures;
    bool ok = jy_measure(&measures, m, w->setup, piece, &w->plan->engine, true, why);
    if (ok && measures.residual.value > w->setup->Y / 2) {
        ok = jy_measure(&measures, m, w->setup, piece, &arb, true, why);
        w->coarse |= measures.residual.value <= w->setup->Y / 2;
    }
    *residual = measures.residual.value;
    return ok;
}

bool jy_single(jy_piece *piece, double *residual, jy_walker *w, slong sample, fault *why) {
    const jy_setup *s = w->setup;
    arb_ptr x = _arb_vec_init(jy_window(s));
    SCOPED(fmpq, q);
    jy_sample_mass(q, s, sample);
    *piece = (jy_piece){0};
    *residual = INFINITY;
    bool ok = true;
    for (int polish = 0; ok && polish < 2 && *residual > s->Y / 2; polish++) {
        jy_piece_clear(piece);
        *piece = (jy_piece){.first = sample, .count = 1};
        ok = solve(x, w, q, polish, why);
        if (ok)
            jy_round(piece, x, s, w->plan->d);
        ok = ok && measure_residual(residual, w, piece, why);
    }
    _arb_vec_clear(x, jy_window(s));
    return ok;
}

/* In place: a row's values at the nodes become its coefficients. Returns the error's size. */
static double fit_row(arb_ptr x, slong stride) {
    double c[NODES];
    for (slong k = 0; k < NODES; k++)
        c[k] = middle_of(x + k * stride);
    fit_chebyshev(c, 1, NODES - 1);
    fit_monomials(c, 1, DEGREE);
    for (slong k = 0; k <= DEGREE; k++)
        arb_set_d(x + k * stride, c[k]);
    return fabs(c[NODES - 1]);
}

/* Leaves the piece without coefficients if no cubic is close to the shocks. */
static bool fit_piece(jy_piece *piece, jy_walker *w, bool polish, fault *why) {
    const jy_setup *s = w->setup;
    const slong rows = jy_window(s);
    arb_ptr x = _arb_vec_init(NODES * rows);
    SCOPED(fmpq, q);
    bool ok = true;
    for (int k = 0; ok && k < NODES; k++) {
        double n = ((double)piece->count * (1 + fit_node(k, NODES - 1)) - 1) / 2;
        rational_of_double(q, jy_mass(s, (double)piece->first + n));
        ok = solve(x + k * rows, w, q, polish, why);
    }
    double error = 0;
    for (slong i = 0; ok && i < rows; i++)
        error = fmax(error, fit_row(x + i, rows));
    if (ok && error <= fmin(s->Y / w->plan->d / 4, ldexp(1, 1 - LEAST_BITS)))
        jy_round(piece, x, s, w->plan->d);
    _arb_vec_clear(x, NODES * rows);
    return ok;
}

static bool append(json_t *records, const jy_piece *piece, fault *why) {
    return json_array_append_new(records, jy_piece_write(piece)) == 0 || fault_memory(why);
}

/* Appends one record for the run, and sets `done`, if a cubic leaves half of Y unused. */
static bool try_fit(bool *done, json_t *records, jy_walker *w, slong first, slong count,
                    fault *why) {
    bool ok = true, close = true;
    for (int polish = 0; ok && close && !*done && polish < 2; polish++) {
        jy_piece piece = {.first = first, .count = count, .degree = DEGREE};
        double residual = INFINITY;
        ok = fit_piece(&piece, w, polish, why);
        close = piece.mantissa != NULL;
        ok = ok && (!close || measure_residual(&residual, w, &piece, why));
        *done = ok && residual <= w->setup->Y / 2;
        ok = ok && (!*done || append(records, &piece, why));
        jy_piece_clear(&piece);
    }
    return ok;
}

static bool add_single(json_t *records, jy_walker *w, slong sample, fault *why) {
    jy_piece piece;
    jy_measures measures;
    double residual = 0;
    bool ok = jy_single(&piece, &residual, w, sample, why) &&
              (residual <= w->setup->Y ||
               jy_piece_check(&measures, &w->plan->theorem, &piece, false, why)) &&
              append(records, &piece, why);
    jy_piece_clear(&piece);
    return ok;
}

// NOLINTNEXTLINE(misc-no-recursion): each level halves a run of at most JY_MAX_COUNT samples
bool jy_cover(json_t *records, jy_walker *w, slong first, slong count, fault *why) {
    if (!context_continue(w->plan->ctx, why))
        return false;
    if (count == 1)
        return add_single(records, w, first, why);
    bool done = false;
    if (count >= SHORTEST_FIT && !try_fit(&done, records, w, first, count, why))
        return false;
    return done || (jy_cover(records, w, first, count / 2, why) &&
                    jy_cover(records, w, first + count / 2, count - count / 2, why));
}
