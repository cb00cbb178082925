#include "search/eigenpair/modes.h"

#include "numerics/band.h"
#include "numerics/doubles.h"
#include "search/standing/encode.h"

#include <stdlib.h>

enum { MAX_ITERATIONS = 14, WIDEST_ROWS = 60000 };

/* Nearer to 0, in units of the speed, lies the eigenvalue of moving the shock. */
static const double NEUTRAL = 1e-6;

static double midpoint(const engine *e, vec lanes, slong i) {
    double lo = 0, hi = 0;
    e->get_doubles(e, &lo, &hi, vec_at(e, lanes, i), 1);
    return (lo + hi) / 2;
}

bool float_flow_init(float_flow *out, const linear_flow *f, const standing_setup *setup,
                     const double *size, fault *why) {
    const problem *pr = setup->model.problem;
    *out = (float_flow){.n = f->n, .p = f->p, .K = f->K, .size = size, .ctx = setup->ctx};
    out->real = flow_is_real(pr), out->stepping = pr->shock.stepping;
    slong width = 2 * f->K + 1, block = f->n * f->n * width, count = (2 * f->p + 1) * block;
    if (!(out->entries = calloc((size_t)count, sizeof *out->entries)))
        return fault_memory(why);
    for (slong i = 0; i < count; i++) {
        double im = !out->real && i / block == f->p ? midpoint(setup->e, f->im, i % block) : 0;
        out->entries[i] = CMPLX(midpoint(setup->e, f->re, i), im) * size[i / width % f->n] /
                          size[i / width / f->n % f->n];
        out->speed = fmax(out->speed, cabs(out->entries[i]));
    }
    SCOPED(arb, lambda);
    SCOPED(fmpq_poly, R);
    SCOPED(fmpq, coefficient);
    tableau_stability_polynomial(R, pr->shock.tableau);
    for (slong k = 0; k <= MAX_STAGES; k++) {
        fmpq_poly_get_coeff_fmpq(coefficient, R, k);
        out->stability[k] = fmpq_get_d(coefficient);
    }
    if (!piece_constant(lambda, pr, f->view.piece, pr->shock.lambda, why))
        return false;
    out->lambda = middle_of(lambda);
    return true;
}

void float_flow_clear(float_flow *f) {
    free(f->entries);
}

double growth_of(const float_flow *f, double complex nu) {
    if (f->stepping != STEP_EXPLICIT)
        return f->stepping == STEP_SEMI_DISCRETE ? creal(nu) : 1 / cabs(1 - f->lambda * nu) - 1;
    double complex z = 0;
    for (int k = MAX_STAGES; k >= 0; k--)
        z = z * f->lambda * nu + f->stability[k];
    return cabs(z) - 1;
}

/* Rows and columns count by cell from -half, and then by component. */
static double complex entry_of(const float_flow *f, slong half, slong row, slong column) {
    slong k = column / f->n - row / f->n, j = FLINT_MAX(-f->K, FLINT_MIN(row / f->n - half, f->K));
    slong lane = ((k + f->p) * f->n + row % f->n) * f->n + column % f->n;
    return FLINT_ABS(k) > f->p ? 0 : f->entries[lane * (2 * f->K + 1) + f->K + j];
}

/* A dissipative far field has no eigenvalue with Re nu > 0, so those belong to the shock. */
static double promise_of(const float_flow *f, double complex nu) {
    double growth = growth_of(f, nu);
    growth /= f->speed * (f->stepping == STEP_SEMI_DISCRETE ? 1 : f->lambda);
    if (cabs(nu) < NEUTRAL * f->speed || (f->real && cimag(nu) < -NEUTRAL * f->speed) ||
        !(growth > -0.01))
        return -INFINITY;
    return atan(growth) + (growth > 0 && creal(nu) > 0 ? 2 : 0);
}

bool modes_guess(double complex guesses[MAX_GUESSES], int *count, const float_flow *f, slong half,
                 fault *why) {
    slong rows = (2 * half + 1) * f->n;
    double complex *a = calloc((size_t)(rows * rows), sizeof *a);
    if (!a)
        return fault_memory(why);
    for (slong i = 0; i < rows * rows; i++)
        a[i] = entry_of(f, half, i / rows, i % rows);
    dense_eigenvalues(a, rows);
    for (*count = 0; *count < MAX_GUESSES; ++*count) {
        double complex *best = a;
        for (double complex *nu = a; nu < a + rows * rows; nu += rows + 1)
            best = promise_of(f, *nu) > promise_of(f, *best) ? nu : best;
        if (promise_of(f, *best) == -INFINITY)
            break;
        guesses[*count] = *best;
        *best = 0;
    }
    free(a);
    return true;
}

/* Inverse iteration on a window. Vectors hold the parts of each row side by side. */
typedef struct {
    const float_flow *f;
    slong parts, half, rows;
    double complex nu;
    band matrix;
    double *mode, *other;
    bool exhausted;
} iteration;

static double complex value_at(const iteration *it, const double *x, slong row) {
    return CMPLX(x[row * it->parts], it->parts == 2 ? x[2 * row + 1] : 0);
}

static slong peak_of(const iteration *it, const double *x) {
    slong peak = 0;
    for (slong i = 0; i < it->rows * it->parts; i++)
        peak = fabs(x[i]) > fabs(x[peak]) ? i : peak;
    return peak / it->parts;
}

/* Scales x so that its entry in `row` is 1. */
static void normalise(const iteration *it, double *x, slong row) {
    double complex factor = 1 / value_at(it, x, row);
    for (slong i = 0; i < it->rows; i++) {
        double complex value = factor * value_at(it, x, i);
        value = fabs(creal(value)) + fabs(cimag(value)) < 1e-100 ? 0 : value;
        for (slong part = 0; part < it->parts; part++)
            x[i * it->parts + part] = part ? cimag(value) : creal(value);
    }
}

/* Factors L - nu, or its transpose, with the speed added in the row `pin` unless that is -1. The
 * shift is a hair off, so that an exact eigenvalue leaves the matrix regular. */
static bool factor(iteration *it, bool transposed, slong pin) {
    const float_flow *f = it->f;
    slong parts = it->parts, reach = (f->p + 1) * f->n - 1, width = (reach + 1) * parts - 1;
    if (!band_reset(&it->matrix, it->rows * parts, width, width))
        return !(it->exhausted = true);
    for (slong r = 0; r < it->rows; r++)
        for (slong c = FLINT_MAX(r - reach, 0); c <= FLINT_MIN(r + reach, it->rows - 1); c++) {
            double complex x = entry_of(f, it->half, transposed ? c : r, transposed ? r : c);
            if (r == c)
                x += f->speed * ((r == pin) - 1e-14) - it->nu;
            for (slong i = 0; i < parts * parts; i++)
                *band_at(&it->matrix, r * parts + i / 2, c * parts + i % 2) =
                    i % 3 == 0 ? creal(x) : (i == 1 ? -1 : 1) * cimag(x);
        }
    return band_factor(&it->matrix);
}

/* A start that no symmetry makes orthogonal to the mode, then steps with the factored matrix. */
static void draw_out(iteration *it, double *x) {
    for (slong i = 0; i < it->rows * it->parts; i++) {
        slong j = i / it->parts / it->f->n - it->half;
        x[i] = FLINT_ABS(j) < 12 ? sin((double)(i * i % 1009)) : 0;
    }
    for (int step = 0; step < 3; step++) {
        band_solve(x, &it->matrix);
        normalise(it, x, peak_of(it, x));
    }
}

static bool converge(iteration *it, slong half) {
    it->half = half, it->rows = (2 * half + 1) * it->f->n;
    free(it->mode);
    if (!(it->mode = calloc((size_t)(2 * it->rows * it->parts), sizeof(double))))
        return !(it->exhausted = true);
    it->other = it->mode + it->rows * it->parts;
    for (int i = 0; i < MAX_ITERATIONS && factor(it, false, -1); i++) {
        if (i == 0)
            draw_out(it, it->mode);
        slong peak = peak_of(it, it->mode);
        normalise(it, it->mode, peak);
        band_solve(it->mode, &it->matrix);
        double complex change = 1 / value_at(it, it->mode, peak) + 1e-14 * it->f->speed;
        normalise(it, it->mode, peak);
        it->nu += change;
        if (cabs(change) < 1e-11 * it->f->speed)
            return true;
    }
    return false;
}

/* The last cell, on either side, in which the mode exceeds `level`. */
static slong extent_of(const iteration *it, double level) {
    slong extent = 0;
    for (slong i = 0; i < it->rows * it->parts; i++)
        if (fabs(it->mode[i]) > level)
            extent = FLINT_MAX(extent, FLINT_ABS(i / it->parts / it->f->n - it->half));
    return extent;
}

/* The largest value in the outer quarter of the window. */
static double edge_of(const iteration *it) {
    size_t count = (size_t)((it->half / 4 + 1) * it->f->n * it->parts);
    return fmax(sup_norm(it->mode, count), sup_norm(it->other - count, count));
}

static bool grows(const iteration *it) {
    return growth_of(it->f, it->nu) > 0 && cabs(it->nu) > NEUTRAL * it->f->speed;
}

/* Widens the window until the mode falls to accuracy within it. */
static mode_kind widen(iteration *it, slong half, double accuracy) {
    fault ignored;
    double before = 1;
    for (int round = 0; context_continue(it->f->ctx, &ignored); round++) {
        double complex start = it->nu;
        if (!converge(it, half))
            return grows(it) ? MODE_SPREAD : MODE_DAMPED;
        if (!grows(it))
            return MODE_DAMPED;
        double edge = edge_of(it);
        if (edge <= accuracy)
            return MODE_FOUND;
        /* An eigenvalue of the shock rests as the window widens, and its mode's edge falls. */
        if (round > 0 && edge > before / 2 && cabs(it->nu - start) > 1e-6 * it->f->speed)
            return MODE_SPREAD;
        if (it->rows * it->parts > WIDEST_ROWS || 2 * half > MAX_WINDOW)
            return edge < before / 2 ? MODE_TOO_WIDE : MODE_SPREAD;
        before = edge;
        half *= 2;
    }
    return MODE_DAMPED;
}

/* The pin is where both the mode and the left eigenvector are large. Leaves w' in it->other. */
static bool find_drift(iteration *it, slong *pin) {
    if (!factor(it, true, -1))
        return false;
    draw_out(it, it->other);
    double best = 0;
    for (slong row = 0; row < it->rows; row++) {
        double both = cabs(value_at(it, it->mode, row) * value_at(it, it->other, row));
        if (both > best)
            best = both, *pin = row;
    }
    if (!factor(it, false, *pin))
        return false;
    for (slong i = 0; i < it->rows * it->parts; i++)
        it->other[i] = it->mode[i];
    band_solve(it->other, &it->matrix);
    return isfinite(sup_norm(it->other, (size_t)(it->rows * it->parts)));
}

static bool fill_witness(eigen_witness *w, const iteration *it, slong pin, double accuracy,
                         fault *why) {
    const float_flow *f = it->f;
    w->parts = it->parts;
    w->pin = (site){0, pin % f->n, pin / f->n - it->half};
    w->J = FLINT_MAX(extent_of(it, accuracy), FLINT_ABS(w->pin.j));
    double grain = ldexp(cabs(it->nu), -51);
    w->nu[0] = round_to_grain(creal(it->nu), grain);
    w->nu[1] = it->parts == 2 ? round_to_grain(cimag(it->nu), grain) : 0;
    w->kappa = f->speed;
    /* The radii take a tenth of the mode's decay, and the inverse's rows have the rest. */
    double rate = fmin(-log(accuracy) / (double)(w->J + 1), 2);
    ulong denominator = (ulong)ceil(10 / rate);
    fmpq_set_ui(w->weight, denominator + 1, denominator);
    w->reach = FLINT_MIN(f->p + (slong)(8 / rate), MAX_INVERSE_REACH);
    if (!eigen_witness_allocate(w, f->n, why))
        return false;
    layout rows = {w->parts, f->n, w->J};
    double drift = sup_norm(it->other, (size_t)(it->rows * it->parts));
    for (slong i = 0; i < layout_size(rows); i++) {
        site s = layout_site(rows, i);
        slong from = ((s.j + it->half) * f->n + s.component) * it->parts + s.phase;
        double size = f->size[s.component];
        w->radius[s.component] = round_to_grain(size, size / 8);
        w->mode[i] = round_to_grain(size * it->mode[from], size * accuracy / 2);
        w->drift[i] =
            round_to_grain(size * it->other[from], size * drift * (w->J > 300 ? 0x1p-32 : 0x1p-24));
    }
    return true;
}

bool mode_refine(eigen_witness *w, mode_kind *kind, const float_flow *f, double complex guess,
                 slong half, double accuracy, fault *why) {
    bool real = f->real && fabs(cimag(guess)) < NEUTRAL * f->speed;
    iteration it = {.f = f, .parts = real ? 1 : 2, .nu = real ? creal(guess) : guess};
    slong pin = 0;
    *kind = widen(&it, half, accuracy);
    if (*kind == MODE_FOUND && !find_drift(&it, &pin))
        *kind = MODE_SPREAD;
    w->nu[0] = creal(it.nu), w->nu[1] = cimag(it.nu);
    bool ok = it.exhausted ? fault_memory(why)
                           : context_continue(f->ctx, why) &&
                                 (*kind != MODE_FOUND || fill_witness(w, &it, pin, accuracy, why));
    band_clear(&it.matrix);
    free(it.mode);
    return ok;
}
