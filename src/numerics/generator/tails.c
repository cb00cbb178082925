#include "numerics/generator/tails.h"

#include "numerics/doubles.h"
#include "numerics/runge_kutta.h"

#include <complex.h>
#include <math.h>

enum { FREQUENCIES = 64, SECTIONS = 32, BISECTIONS = 24 };

static const double LARGEST_RATE = 1e3, FASTEST_DECAY = 1e6;

static const double *end_slopes(const generator *g, int side) {
    return g->stepper.flux.end_slopes[side > 0] + g->model->p;
}

static double complex multiply(const void *factor, double time, double complex u) {
    (void)time;
    return u * *(const double complex *)factor;
}

/* The factor by which one step of `m` multiplies zeta^j. */
static double complex symbol(const generator *g, const model *m, int side, double complex zeta) {
    const double *slope = end_slopes(g, side);
    double complex inverse = conj(zeta) / creal(zeta * conj(zeta)), right = 0, left = 0;
    for (slong k = m->p; k > 0; k--) {
        right = (right + slope[k]) * zeta;
        left = (left + slope[-k]) * inverse;
    }
    double complex euler = left + slope[0] + right;
    return runge_kutta_scalar(1, multiply, &euler, m->tableau);
}

double generator_tail_radius(generator *g, int side, double rate) {
    double modulus = pow(rate, -side), squares[FREQUENCIES + 1];
    double complex zeta = modulus, turn = cexp(I * M_PI / FREQUENCIES);
    for (int i = 0; i <= FREQUENCIES; i++, zeta *= turn) {
        double complex factor = symbol(g, g->model, side, zeta);
        squares[i] = creal(factor * conj(factor));
    }
    return sqrt(sup_norm(squares, FREQUENCIES + 1)) * pow(modulus, generator_speed(g));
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
    slong samples = FREQUENCIES + 8 * m->frame.phases * m->reach;
    double total = 0, before = 0;
    for (slong i = 0; i <= samples; i++) {
        double complex log_zeta = -side * log_rate + I * (M_PI * (double)i / (double)samples);
        double complex power = (double)m->frame.phases * clog(symbol(g, m, side, cexp(log_zeta))) +
                               (double)m->frame.advance * log_zeta;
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

bool generator_tail_is_monotone(const generator *g, int side) {
    for (slong k = -g->model->p; k <= g->model->p; k++)
        if (k != 0 && end_slopes(g, side)[k] < -1e-12)
            return false;
    return true;
}

static double moment(const generator *g, int side, int order) {
    double sum = 0;
    for (slong k = -g->model->p; k <= g->model->p; k++)
        sum += pow((double)k, order) * end_slopes(g, side)[k];
    return sum;
}

double generator_courant(const generator *g, int side) {
    return 0 - moment(g, side, 1);
}

double generator_inflow(const generator *g, int side) {
    return side * (generator_speed(g) - generator_courant(g, side));
}

double generator_viscous_width(const generator *g) {
    double euler_loss = g->model->stages == 1 ? generator_speed(g) * generator_speed(g) : 0;
    double diffusion = (moment(g, -1, 2) + moment(g, 1, 2)) / 2 - euler_loss;
    return diffusion / (generator_inflow(g, -1) + generator_inflow(g, 1));
}
