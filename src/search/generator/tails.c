/* The scheme linearised at an end state, where it acts on x_j = zeta^j by its symbol. */
#include "search/generator/workspace.h"

#include <complex.h>
#include <math.h>

enum { FREQUENCIES = 64, SECTIONS = 32, BISECTIONS = 24 };

static const double LARGEST_RATE = 1e3, FASTEST_DECAY = 1e6;

static const double *end_slopes(const generator *g, int side) {
    return g->end_slopes[side > 0] + g->model->p;
}

/* The factor by which one step of `m` multiplies zeta^j. */
static double complex symbol(const generator *g, const model *m, int side, double complex zeta) {
    const double *slope = end_slopes(g, side);
    double complex inverse = conj(zeta) / creal(zeta * conj(zeta)), right = 0, left = 0;
    for (slong k = m->p; k > 0; k--) {
        right = (right + slope[k]) * zeta;
        left = (left + slope[-k]) * inverse;
    }
    double complex H[MAX_STAGES + 1], stage = 1;
    for (slong i = 0; i <= m->stages; i++) {
        stage = 1;
        for (slong k = 0; k < i; k++)
            stage += H[k] * ((double)m->tableau[i][k] / TABLEAU_DENOMINATOR);
        H[i] = stage * (left + slope[0] + right);
    }
    return stage;
}

double generator_tail_radius(generator *g, int side, double rate) {
    double modulus = pow(rate, -side), squares[FREQUENCIES + 1];
    double complex zeta = modulus, turn = cexp(I * M_PI / FREQUENCIES);
    for (int i = 0; i <= FREQUENCIES; i++, zeta *= turn) {
        double complex factor = symbol(g, g->model, side, zeta);
        squares[i] = creal(factor * conj(factor));
    }
    return sqrt(gen_sup(squares, FREQUENCIES + 1)) * pow(modulus, gen_speed(g));
}

/* By the three-circles theorem the radius has one minimum, which golden sections find. */
double generator_tail_best_rate(generator *g, int side) {
    const double golden = 0.381966011250105;
    double near = 0, far = log(LARGEST_RATE), best = golden * far;
    double least = generator_tail_radius(g, side, exp(best));
    for (int i = 0; i < SECTIONS; i++) {
        double probe = best + golden * (far - best);
        double radius = generator_tail_radius(g, side, exp(probe));
        if (radius < least) {
            near = best;
            best = probe;
            least = radius;
        } else {
            far = near;
            near = probe;
        }
    }
    return exp(best);
}

/* Steady tails are the roots of symbol^phases zeta^advance = 1. By the argument principle this
 * number changes exactly when the circle of that rate passes one. */
static long winding_number(const generator *g, int side, double log_rate) {
    const model *m = &g->steady;
    slong samples = FREQUENCIES + 8 * m->phases * m->reach;
    double total = 0, before = 0;
    for (slong i = 0; i <= samples; i++) {
        double complex log_zeta = -side * log_rate + I * (M_PI * (double)i / (double)samples);
        double complex power = (double)m->phases * clog(symbol(g, m, side, cexp(log_zeta))) +
                               (double)m->advance * log_zeta;
        double angle = creal(power) > 40 ? cimag(power) : carg(cexp(power) - 1);
        if (i > 0)
            total += remainder(angle - before, 2 * M_PI);
        before = angle;
    }
    return isfinite(total) ? lround(total / M_PI) : 0;
}

double generator_tail_decay(generator *g, int side) {
    double slow = log(generator_tail_best_rate(g, side)), fast = log(FASTEST_DECAY);
    long without_roots = winding_number(g, side, slow);
    if (winding_number(g, side, fast) == without_roots)
        return INFINITY;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = sqrt(slow * fast);
        if (winding_number(g, side, middle) == without_roots)
            slow = middle;
        else
            fast = middle;
    }
    return exp(slow);
}

static double moment(const generator *g, int side, int order) {
    double sum = 0;
    for (slong k = -g->model->p; k <= g->model->p; k++)
        sum += pow((double)k, order) * end_slopes(g, side)[k];
    return sum;
}

/* The speed of characteristics, in cells a step. */
static double courant(const generator *g, int side) {
    return 0 - moment(g, side, 1);
}

/* The speed at which characteristics approach the shock. */
static double inflow(const generator *g, int side) {
    return side * (gen_speed(g) - courant(g, side));
}

double gen_viscous_width(const generator *g) {
    double euler_loss = g->model->stages == 1 ? gen_speed(g) * gen_speed(g) : 0;
    double diffusion = (moment(g, -1, 2) + moment(g, 1, 2)) / 2 - euler_loss;
    return diffusion / (inflow(g, -1) + inflow(g, 1));
}

static const char *end_name(int side) {
    return side < 0 ? "u_minus" : "u_plus";
}

static bool check_characteristics(generator *g, fault *why) {
    const double rounding_error = 1e-13;
    for (int side = -1; side <= 1; side += 2)
        if (!isfinite(inflow(g, side)))
            return fault_refuse(why,
                                "g or its derivative is undefined on the constant state %s: look "
                                "for a division by zero there, as in WENO with epsilon = 0",
                                end_name(side));
    double left = inflow(g, -1), right = inflow(g, 1);
    if (fmin(left, right) > rounding_error)
        return true;
    bool expansion = fmax(left, right) < -rounding_error;
    const char *end = end_name(left < right ? -1 : 1);
    if (expansion)
        fault_write(why, FAULT_REFUSED, "this is an expansion shock");
    else if (fmin(left, right) < -rounding_error)
        fault_write(why, FAULT_REFUSED, "characteristics leave the shock on the side of %s", end);
    else
        fault_write(why, FAULT_REFUSED, "%s is sonic, to within rounding", end);
    fault_append(why,
                 ": the entropy condition lambda f'(u_minus) > lambda speed > lambda f'(u_plus) "
                 "fails, as these are about %s, %s and %s. Even where a scheme keeps such a jump, "
                 "disturbances are not carried into it, so it is stable under no decaying weight. "
                 "Try %s",
                 gen_estimate(courant(g, -1)).text, gen_estimate(gen_speed(g)).text,
                 gen_estimate(courant(g, 1)).text,
                 expansion ? "exchanging u_minus and u_plus" : "other end states");
    return false;
}

/* Whether, on a few irregular stencils, an Euler step reads only cells at odd distances. */
static bool decouples(generator *g) {
    slong p = g->model->p;
    for (int trial = 1; trial <= 4; trial++) {
        double z[2 * MAX_HALF_STENCIL], out[2 * MAX_HALF_STENCIL + 2];
        for (int l = 0; l < 2 * p; l++)
            z[l] = sin(trial * (l + 1.3)) / 2;
        gen_probe(out, g, z);
        for (slong k = -p; k <= p; k++)
            if (k % 2 == 0 && !(fabs(out[1 + p + k] + (k == 0)) < 1e-13))
                return false;
    }
    return true;
}

bool generator_check_end_states(generator *g, fault *why) {
    if (!check_characteristics(g, why))
        return false;
    for (int side = -1; side <= 1; side += 2) {
        double least = generator_tail_radius(g, side, generator_tail_best_rate(g, side));
        if (least > 1 + 1e-12)
            return fault_refuse(
                why,
                "the scheme is linearly unstable at %s, where lambda f' is about %s: the estimated "
                "spectral radius of a step is %s without weights and at least %s under every "
                "weight, and must be below 1. Try a smaller lambda, or more viscosity in g",
                end_name(side), gen_estimate(courant(g, side)).text,
                gen_estimate(generator_tail_radius(g, side, 1)).text, gen_estimate(least).text);
    }
    if (g->model->stages == 1 && decouples(g))
        return fault_refuse(why,
                            "the scheme oscillates for ever, with period 2: a step never mixes odd "
                            "and even cells, so the odd-even mode (eigenvalue -1) is not damped "
                            "and no shock attracts its neighbours. Try less viscosity in g, as in "
                            "modified_lax_friedrichs");
    return true;
}
