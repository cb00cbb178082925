/* A number that is known to within `radius` of centre + slope tau, for each tau in [-1, 1].
 *
 * The operations hold in any rounding mode, with or without gradual underflow: each result in
 * doubles is within 2^-52 of itself, plus far less than 2^-200, of the exact one. A NaN or an
 * overflow reaches the radius. */
#ifndef TRUSTED_PROOF_TRAPPING_TUBE_H
#define TRUSTED_PROOF_TRAPPING_TUBE_H

#include "trusted/base/numbers.h"

#include <math.h>

typedef struct {
    double centre, slope, radius;
} tube;

/* An upper bound of a sum of up to 40 products of non-negative numbers, computed as x. */
static inline double rounded_up(double x) {
    return x * (1 + 0x1p-46) + 0x1p-200;
}

/* The larger, or a NaN if either is one. */
static inline double larger_or_nan(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

static inline tube tube_rounded(double centre, double slope, double radius) {
    return (tube){centre, slope, rounded_up(radius + (fabs(centre) + fabs(slope)) * 0x1p-52)};
}

/* An upper bound of the absolute value. */
static inline double tube_reach(tube a) {
    return rounded_up(fabs(a.centre) + fabs(a.slope) + a.radius);
}

static inline tube tube_add(tube a, tube b) {
    return tube_rounded(a.centre + b.centre, a.slope + b.slope, a.radius + b.radius);
}

static inline tube tube_sub(tube a, tube b) {
    return tube_add(a, (tube){-b.centre, -b.slope, b.radius});
}

/* k a, where k has no slope. */
static inline tube tube_scale(tube k, tube a) {
    return tube_rounded(k.centre * a.centre, k.centre * a.slope,
                        fabs(k.centre) * a.radius + k.radius * tube_reach(a));
}

static inline tube tube_of(double x) {
    return (tube){x, 0, 0};
}

static inline tube tube_axis(tube a) {
    return (tube){a.centre, a.slope, 0};
}

/* Holds `a` at every tau, and has no slope. */
static inline tube tube_flat(tube a) {
    return (tube){a.centre, 0, rounded_up(a.radius + fabs(a.slope))};
}

/* The value of `a` at tau = place, as a tube in that place's tau. Beyond [-1, 1] its line goes on.
 */
static inline tube tube_at(tube a, tube place) {
    return tube_add((tube){a.centre, 0, a.radius}, tube_scale(tube_of(a.slope), place));
}

/* Bounds of a tube without its slope. */
static inline double tube_above(tube a) {
    return a.centre + tube_rounded(a.centre, 0, a.radius).radius;
}
static inline double tube_below(tube a) {
    return a.centre - tube_rounded(a.centre, 0, a.radius).radius;
}

static inline tube tube_of_arb(const arb_t x) {
    return tube_rounded(arf_get_d(arb_midref(x), ARF_RND_NEAR), 0, mag_get_d(arb_radref(x)));
}

static inline tube tube_of_rational(const fmpq_t x) {
    SCOPED(arb, ball);
    arb_set_fmpq(ball, x, 128);
    return tube_of_arb(ball);
}

/* From a at tau = -1 to b at tau = 1; neither has a slope. */
static inline tube tube_between(tube a, tube b) {
    tube sum = tube_scale(tube_of(0.5), tube_add(a, b));
    tube rise = tube_scale(tube_of(0.5), tube_sub(b, a));
    return tube_rounded(sum.centre, rise.centre, sum.radius + rise.radius);
}

/* Holds [lo, hi]. */
static inline tube tube_span(double lo, double hi) {
    return tube_flat(tube_between(tube_of(lo), tube_of(hi)));
}

#endif
