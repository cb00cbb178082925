#include "numerics/generator/fine.h"

#include "numerics/doubles.h"

/* Scales are powers of 2, from 2^-COARSEST to 2^-FINEST. Doubles resolve 2^-RESOLVED. */
enum { COARSEST = 18, RESOLVED = 28, FINEST = 512, GUARD_BITS = 128 };
enum { INPUTS = 2 * MAX_HALF_STENCIL, OUTPUTS = INPUTS + 2, SLOTS = INPUTS + OUTPUTS + 1 };

/* Doubles serve for larger differences, and the linearisation below this share of the scale. */
static const double COARSE = 1e-5, LINEAR = 1e-7;

static bool prepare(fine_tails *f, slong precision, fault *why) {
    f->arb = engine_arb(precision);
    f->slots = f->arb.create(&f->arb, SLOTS);
    return (f->slots.lo || fault_memory(why)) &&
           (f->jacobian = machine_new(f->model->jacobian, &f->arb, why));
}

void fine_tails_clear(fine_tails *f) {
    machine_free(f->jacobian);
    if (f->slots.lo)
        f->arb.destroy(&f->arb, f->slots, SLOTS);
    *f = (fine_tails){.model = f->model, .scale = f->scale, .excess = f->excess};
}

/* h less its value at the end state of that side, and then its slopes, at that state plus
 * `offsets`; NaN where they are undefined. Returns their greatest width within `radius` of there.
 */
static double evaluate(double *out, fine_tails *f, int side, const double *offsets, double radius) {
    const engine *e = &f->arb;
    slong width = 2 * f->model->p, count = width + 2;
    vec inputs[INPUTS], outputs[OUTPUTS] = {0}, constant = vec_at(e, f->slots, SLOTS - 1);
    double end = -0.5 * side, lo[OUTPUTS], hi[OUTPUTS];
    e->set_doubles(e, constant, &end, &end, 1);
    for (slong l = 0; l < width; l++) {
        lo[l] = offsets[l] - radius;
        hi[l] = offsets[l] + radius;
    }
    e->set_doubles(e, f->slots, lo, hi, (size_t)width);
    for (slong l = 0; l < width; l++) {
        inputs[l] = vec_at(e, f->slots, l);
        e->add(e, inputs[l], inputs[l], constant, 1);
    }
    for (slong n = 0; n < count; n++)
        outputs[n] = vec_at(e, f->slots, INPUTS + n);
    machine_run(f->jacobian, outputs, inputs, 1);
    if (side > 0 && f->model->frame.advance != 0) {
        SCOPED(fmpq, speed);
        fmpq_set_si(speed, f->model->frame.advance, (ulong)f->model->frame.phases);
        vec_fill_rational(e, constant, speed, 1);
        e->sub(e, outputs[0], outputs[0], constant, 1);
    }
    e->get_doubles(e, lo, hi, outputs[0], (size_t)count);
    double widest = 0;
    for (slong n = 0; n < count; n++) {
        out[n] = (lo[n] + hi[n]) / 2;
        widest = fmax(widest, hi[n] - lo[n]);
    }
    return widest;
}

static double slopes_at_distance(double *out, fine_tails *f, int side, int exponent, double share) {
    double offsets[INPUTS];
    for (int l = 0; l < INPUTS; l++)
        offsets[l] = ldexp(sin(l * l + 1), -exponent);
    return evaluate(out, f, side, offsets, ldexp(share, -exponent));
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

bool fine_tails_init(fine_tails *f, const model *m, fault *why) {
    const shock_problem *shock = &m->problem->shock;
    *f = (fine_tails){.model = m};
    if (!prepare(f, FINEST + GUARD_BITS, why))
        return false;
    if (shock->parameter)
        machine_bind(f->jacobian, shock->parameter_lo, shock->parameter_lo);
    int left = measure(f, -1), right = measure(f, 1), exponent = FLINT_MAX(left, right);
    f->scale = exponent ? ldexp(1, -exponent) : 0;
    f->excess = exponent ? measure_excess(f, exponent) : 0;
    fine_tails_clear(f);
    return exponent <= RESOLVED || prepare(f, exponent + GUARD_BITS, why);
}

void fine_tails_bind(fine_tails *f, double parameter) {
    SCOPED(fmpq, exact);
    rational_of_double(exact, parameter);
    machine_bind(f->jacobian, exact, exact);
    for (int end = 0; end < 2; end++) {
        double out[OUTPUTS] = {0};
        evaluate(out, f, 2 * end - 1, (const double[INPUTS]){0}, 0);
        for (slong k = 0; k <= 2 * f->model->p; k++)
            f->end_slopes[end][k] = out[1 + k];
    }
}

void fine_tails_run(double *const *outputs, fine_tails *f, const double *x, slong half) {
    slong p = f->model->p, count = 2 * p + 2;
    for (slong j = -half; j <= half; j++) {
        double offsets[INPUTS] = {0}, out[OUTPUTS] = {0};
        for (slong l = 0; l < 2 * p; l++)
            offsets[l] = x[j - p + 1 + l] - x[j - p + l];
        double size = sup_norm(offsets, (size_t)(2 * p));
        /* Rows -p..p - 1 read cell 0. */
        if ((-p <= j && j < p) || size > COARSE)
            continue;
        if (size > LINEAR * f->scale)
            evaluate(out, f, j < 0 ? -1 : 1, offsets, 0);
        else
            for (slong k = -p; k <= p; k++) {
                out[1 + p + k] = f->end_slopes[j > 0][p + k];
                out[0] += out[1 + p + k] * x[j + k];
            }
        for (slong n = 0; n < count; n++)
            outputs[n][half + j] = out[n];
    }
}
