#include "numerics/generator/fine.h"

#include "numerics/doubles.h"
#include "trusted/interval/split.h"
#include "trusted/scheme/rows.h"

/* Scales are powers of 2, from 2^-COARSEST to 2^-FINEST. Doubles resolve 2^-RESOLVED. */
enum { COARSEST = 18, RESOLVED = 28, FINEST = 512, GUARD_BITS = 128 };
enum { INPUTS = 2 * MAX_HALF_STENCIL, OUTPUTS = INPUTS + 2, BATCH = 32 };
enum { SLOTS = (INPUTS + OUTPUTS + 1) * BATCH };

/* Doubles serve for larger differences, and the linearisation below this share of the scale. */
static const double COARSE = 1e-5, LINEAR = 1e-7;
static const double NEGLIGIBLE = 1e-15; /* rounding, as a share of the scale */

static bool prepare(fine_tails *f, engine e, fault *why) {
    f->engine = e;
    f->slots = e.create(&f->engine, SLOTS);
    return (f->slots.lo || fault_memory(why)) &&
           (f->jacobian = machine_new(f->model->jacobian, &f->engine, why));
}

void fine_tails_clear(fine_tails *f) {
    machine_free(f->jacobian);
    if (f->slots.lo)
        f->engine.destroy(&f->engine, f->slots, SLOTS);
    *f = (fine_tails){.model = f->model, .scale = f->scale, .excess = f->excess};
}

/* Stencils near the end state of one side, and what is found on them. */
typedef struct {
    int side;
    size_t count;
    double offsets[INPUTS][BATCH], out[OUTPUTS][BATCH];
} stencils;

static vec slot(const fine_tails *f, slong n) {
    return vec_at(&f->engine, f->slots, n * BATCH);
}

/* h less its value at the end state, and then its slopes, at that state plus the offsets; NaN where
 * they are undefined. Returns their greatest width within `radius` of there. */
static double evaluate(stencils *s, fine_tails *f, double radius) {
    const engine *e = &f->engine;
    const slong width = 2 * f->model->p;
    vec inputs[INPUTS], outputs[OUTPUTS] = {0}, constant = slot(f, INPUTS + OUTPUTS);
    double lo[BATCH], hi[BATCH], widest = 0;
    vec_fill_fraction(e, constant, -s->side, 2, s->count);
    for (slong l = 0; l < width; l++) {
        for (size_t i = 0; i < s->count; i++)
            lo[i] = s->offsets[l][i] - radius, hi[i] = s->offsets[l][i] + radius;
        e->set_doubles(e, inputs[l] = slot(f, l), lo, hi, s->count);
        e->add(e, inputs[l], inputs[l], constant, s->count);
    }
    for (slong n = 0; n < width + 2; n++)
        outputs[n] = slot(f, INPUTS + n);
    machine_run(f->jacobian, outputs, inputs, s->count);
    if (s->side > 0 && f->model->frame.advance != 0) {
        vec_fill_fraction(e, constant, f->model->frame.advance, f->model->frame.phases, s->count);
        e->sub(e, outputs[0], outputs[0], constant, s->count);
    }
    for (slong n = 0; n < width + 2; n++) {
        e->get_doubles(e, lo, hi, outputs[n], s->count);
        for (size_t i = 0; i < s->count; i++) {
            s->out[n][i] = (lo[i] + hi[i]) / 2;
            widest = fmax(widest, hi[i] - lo[i]);
        }
    }
    return widest;
}

static double slopes_at_distance(double *out, fine_tails *f, int side, int exponent, double share) {
    stencils one = {.side = side, .count = 1};
    for (int l = 0; l < INPUTS; l++)
        one.offsets[l][0] = ldexp(sin(l * l + 1), -exponent);
    const double widest = evaluate(&one, f, ldexp(share, -exponent));
    for (int n = 0; n < OUTPUTS; n++)
        out[n] = one.out[n][0];
    return widest;
}

static bool differs(fine_tails *f, int side, int exponent, const double *limit) {
    double here[OUTPUTS] = {0};
    size_t count = (size_t)(2 * f->model->p + 1);
    slopes_at_distance(here, f, side, exponent, 0);
    for (size_t k = 1; k <= count; k++)
        if (fabs(here[k] - limit[k]) > 0.01 * sup_norm(limit + 1, count))
            return true;
    return false;
}

/* The exponent of the scale at one end state; 0 if there is none. */
static int measure(fine_tails *f, int side) {
    double limit[OUTPUTS] = {0};
    slopes_at_distance(limit, f, side, FINEST, 0);
    int coarse = COARSEST, fine = FINEST;
    if (!differs(f, side, coarse, limit))
        return 0;
    while (fine - coarse > 1) {
        int middle = (coarse + fine) / 2;
        *(differs(f, side, middle, limit) ? &coarse : &fine) = middle;
    }
    /* Slopes that vanish at the end state differ from their limit at every scale. */
    return fine > FINEST - 4 ? 0 : fine;
}

static double measure_excess(fine_tails *f, int exponent) {
    const double share = 1e-10;
    double out[OUTPUTS], widest = 0;
    for (int side = -1; side <= 1; side += 2)
        for (int above = 0; above <= 6; above += 3)
            widest = fmax(widest, slopes_at_distance(out, f, side, exponent - above, share));
    return widest / share;
}

/* Whether the engine's rounding is negligible at the scale. */
static bool resolves(fine_tails *f, int exponent) {
    const shock_problem *shock = &f->model->problem->shock;
    if (shock->parameter)
        machine_bind(f->jacobian, shock->parameter_lo, shock->parameter_lo);
    double out[OUTPUTS], lo = 0, hi = 0;
    for (int side = -1; side <= 1 && hi <= ldexp(NEGLIGIBLE, -exponent); side += 2) {
        const vec h = slot(f, INPUTS);
        slopes_at_distance(out, f, side, exponent, 0);
        f->engine.sub(&f->engine, h, h, h, 1);
        f->engine.get_doubles(&f->engine, &lo, &hi, h, 1);
    }
    return hi <= ldexp(NEGLIGIBLE, -exponent);
}

bool fine_tails_init(fine_tails *f, const model *m, fault *why) {
    const shock_problem *shock = &m->problem->shock;
    *f = (fine_tails){.model = m};
    if (!prepare(f, engine_arb(FINEST + GUARD_BITS), why))
        return false;
    if (shock->parameter)
        machine_bind(f->jacobian, shock->parameter_lo, shock->parameter_lo);
    int left = measure(f, -1), right = measure(f, 1), exponent = FLINT_MAX(left, right);
    f->scale = exponent ? ldexp(1, -exponent) : 0;
    f->excess = exponent ? measure_excess(f, exponent) : 0;
    fine_tails_clear(f);
    engine split;
    if (exponent <= RESOLVED)
        return true;
    if (engine_split(&split, engine_fast())) {
        if (!prepare(f, split, why))
            return false;
        if (resolves(f, exponent))
            return true;
        fine_tails_clear(f);
    }
    return prepare(f, engine_arb(exponent + GUARD_BITS), why);
}

void fine_tails_bind(fine_tails *f, double parameter) {
    SCOPED(fmpq, exact);
    rational_of_double(exact, parameter);
    machine_bind(f->jacobian, exact, exact);
    for (int end = 0; end < 2; end++) {
        stencils flat = {.side = 2 * end - 1, .count = 1};
        evaluate(&flat, f, 0);
        for (slong k = 0; k <= 2 * f->model->p; k++)
            f->end_slopes[end][k] = flat.out[1 + k][0];
    }
}

/* Evaluates the waiting stencils, which are those of these rows. */
static void flush(double *const *outputs, fine_tails *f, stencils *s, const slong *rows) {
    if (s->count > 0)
        evaluate(s, f, 0);
    for (slong n = 0; n < 2 * f->model->p + 2; n++)
        for (size_t i = 0; i < s->count; i++)
            outputs[n][rows[i]] = s->out[n][i];
    s->count = 0;
}

/* The rows first..last, which lie on one side. */
static void run_side(double *const *outputs, fine_tails *f, const double *x, slong half,
                     slong first, slong last) {
    const slong p = f->model->p;
    stencils s = {.side = first < 0 ? -1 : 1};
    slong rows[BATCH] = {0};
    for (slong j = first; j <= last; j++) {
        double size = 0;
        for (slong l = 0; l < 2 * p; l++) {
            s.offsets[l][s.count] = x[j - p + 1 + l] - x[j - p + l];
            size = fmax(size, fabs(s.offsets[l][s.count]));
        }
        if (size <= LINEAR * f->scale) {
            outputs[0][half + j] = 0;
            for (slong k = -p; k <= p; k++) {
                outputs[1 + p + k][half + j] = f->end_slopes[j > 0][p + k];
                outputs[0][half + j] += f->end_slopes[j > 0][p + k] * x[j + k];
            }
        } else if (size <= COARSE) {
            rows[s.count++] = half + j;
        }
        if (s.count == BATCH || j == last)
            flush(outputs, f, &s, rows);
    }
}

/* Rows -p..p - 1 read cell 0. */
void fine_tails_run(double *const *outputs, fine_tails *f, const double *x, slong half) {
    run_side(outputs, f, x, half, -half, -f->model->p - 1);
    run_side(outputs, f, x, half, f->model->p, half);
}
