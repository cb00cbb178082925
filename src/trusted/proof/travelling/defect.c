/* The work is in plain doubles, with every rounding bounded in advance for any rounding mode. */
#include "trusted/proof/travelling/defect.h"

#include "trusted/proof/line/response.h"

#include <math.h>
#include <string.h>

/* Exceed the relative error of a few operations, and of a polynomial of the largest degrees. */
static const double FEW_ROUNDINGS = 0x1p-49, POLYNOMIAL_ROUNDING = 0x1p-42;

/* A cell's image in the places (t, s) of the piece where it lands. Corner n lies at the far end of
 * the side in q if bit 0 of n is set, and of the side in the parameter if bit 1 is. */
typedef struct {
    const piece *target;
    slong corners, shift;
    double q[4], sigma[4], t[4], s[4];
    double sigma_error, t_error;
    double along_q, along_mu; /* at least the change in t along each side */
} image;

static double power(double x, slong exponent) {
    double result = 1;
    while (exponent-- > 0)
        result *= x;
    return result;
}

/* How far t^a s^b leaves its chord over a move (dt, ds), for |t| <= tau and |s| <= 1: an eighth of
 * its second derivative. */
static double sag(slong a, slong b, double tau, double dt, double ds) {
    return ((double)(a * (a - 1)) * dt * dt * power(tau, a - 2) +
            (double)(2 * a * b) * dt * ds * power(tau, a - 1) +
            (double)(b * (b - 1)) * ds * ds * power(tau, a)) /
           8;
}

/* How far the target's term t^a s^b, interpolated on its own grid, is from the interpolant of its
 * computed values at the corners of the image. */
static double term_misfit(const image *im, slong a, slong b) {
    double own = 2 / (double)axis_segments(&im->target->q);
    double ds = 2 / (double)axis_segments(&im->target->mu), tau = 0;
    for (slong n = 0; n < im->corners; n++)
        tau = fmax(tau, fabs(im->t[n]));
    tau += im->t_error + own;
    return sag(a, b, tau, own, 0) + sag(a, b, tau, 0, ds) + sag(a, b, tau, im->along_q, 0) +
           sag(a, b, tau, im->along_mu, ds) + (double)a * im->t_error * power(tau, a - 1) +
           POLYNOMIAL_ROUNDING * power(tau, a);
}

/* out += factor * row, or * |row|. */
static void add_term(double *restrict out, const double *restrict row, slong size, double factor,
                     bool absolute) {
    for (slong j = 0; j < size; j++)
        out[j] += factor * (absolute ? fabs(row[j]) : row[j]);
}

/* value + n * length gets the target's polynomial at corner n, and `misfit` its distance from the
 * candidate; all in the source's rows. */
static void evaluate_target(double *value, double *misfit, slong length, const image *im) {
    const piece *p = im->target;
    slong size = 2 * p->J + 1, first = im->shift - p->J;
    for (slong term = 0; term < piece_terms(p); term++) {
        slong a = term / (p->mu.degree + 1), b = term % (p->mu.degree + 1);
        const double *row = p->path + term * size;
        add_term(misfit + first, row, size, term_misfit(im, a, b), true);
        for (slong n = 0; n < im->corners; n++)
            add_term(value + n * length + first, row, size, power(im->t[n], a) * power(im->s[n], b),
                     false);
    }
}

/* defect_j = result_j - c_{j-m} + ([j >= 0] - [j >= m]) (q - j - 1/2) - [j >= m] sigma */
static bool compare(double *y, double *crossed, segment *enclosed, const image *im, double *work) {
    slong K = enclosed->K, length = 2 * K + 1;
    double *lo = work + K, *hi = lo + length, *misfit = hi + length, *value = misfit + length;
    memset(misfit - K, 0, (size_t)((1 + im->corners) * length) * sizeof(double));
    evaluate_target(value, misfit, length, im);
    bool finite = true;
    for (slong n = 0; n < im->corners; n++) {
        segment_result(enclosed, n, lo - K, hi - K);
        for (slong j = 1 - K; j < K; j++) {
            double beyond = j >= im->shift, between = (j >= 0) - beyond;
            double expected = value[n * length + j] + beyond * im->sigma[n] -
                              between * (im->q[n] - (double)j - 0.5);
            double slack = beyond * im->sigma_error +
                           fabs(between) * FEW_ROUNDINGS * (double)(FLINT_ABS(j) + 2);
            double above = hi[j] - expected, below = expected - lo[j];
            double bound = round_up((above > below ? above : below) + misfit[j] + slack);
            finite = finite && bound < INFINITY;
            y[j] = bound > y[j] ? bound : y[j];
            crossed[j] = between != 0 ? 1 : crossed[j];
        }
    }
    return finite;
}

bool defect_raise(double *y, double *crossed, segment *enclosed, const circle *c, cell at,
                  double *work) {
    const piece *p = c->pieces + at.piece;
    const speed *v = at.speed;
    double count = (double)c->count, cells = (double)axis_segments(&p->q);
    double size = fmax(fabs(v->lo), fabs(v->hi)), rounding = FEW_ROUNDINGS * (2 + size);
    image im = {.corners = enclosed->model->problem->shock.parameter ? 4 : 2,
                .sigma_error = v->error + FEW_ROUNDINGS * size / 4,
                .t_error = 2 * count * (v->error + rounding)};
    im.along_q = 2 / cells + 2 * im.t_error;
    im.along_mu = 2 * count * fabs(v->end[1] - v->end[0]) + 2 * im.t_error;
    for (slong n = 0; n < 4; n++) {
        slong i = at.i + n % 2, k = at.k + n / 2;
        im.q[n] = ((double)at.piece + (double)i / cells) / count;
        im.sigma[n] = v->end[n / 2];
        im.s[n] = 2 * (double)k / (double)axis_segments(&p->mu) - 1;
    }
    /* The closed pieces that meet [q_0 + sigma_lo, q_1 + sigma_hi]. */
    slong first = (slong)floor((im.q[0] + v->lo - rounding) * count);
    slong last = (slong)floor((im.q[1] + v->hi + rounding) * count);
    for (slong k = first; k <= last; k++) {
        im.shift = turns(k, c->count);
        im.target = c->pieces + (k - im.shift * c->count);
        assert(FLINT_ABS(im.shift) + p->J < enclosed->K);
        for (slong n = 0; n < im.corners; n++)
            im.t[n] = 2 * ((im.q[n] + im.sigma[n]) * count - (double)k) - 1;
        if (!compare(y, crossed, enclosed, &im, work))
            return false;
    }
    return true;
}
