#include "trusted/proof/segments/stated.h"

#include "trusted/proof/line/response.h"

#include <math.h>

enum { PRECISION = 128 };

static double end_of(const arb_t x, arf_rnd_t direction) {
    SCOPED(arf, end);
    (direction == ARF_RND_CEIL ? arb_get_ubound_arf : arb_get_lbound_arf)(end, x, PRECISION);
    return arf_get_d(end, direction);
}

/* The least radius_j w_j: the statement's ball of that size lies within the piece's. */
static void least_weighted_radius(arb_t least, const segment_setup *setup, const piece *p) {
    SCOPED(arb, weight, term);
    arb_set_d(least, p->radius[piece_index(p, 0, 0)]);
    for (slong side = -1; side <= 1; side += 2) {
        arb_one(weight);
        for (slong j = 0; j <= p->J; j++) {
            for (slong phase = 0; phase < setup->model.frame.phases; phase++) {
                arb_set_d(term, p->radius[piece_index(p, phase, side * j)]);
                arb_mul(term, term, weight, PRECISION);
                arb_min(least, least, term, PRECISION);
            }
            arb_set_fmpq(term, side < 0 ? setup->beta : setup->alpha, PRECISION);
            arb_mul(weight, weight, term, PRECISION);
        }
    }
}

/* Bounds how far a row of the shock's x moves over the piece's whole length in q, at its fastest:
 * the polynomial's share, and 4 * error * radius for each segment. */
static double fastest_row(const segment_setup *setup, const piece *p, double error) {
    slong size = piece_size(p, &setup->model);
    double fastest = 0;
    for (slong n = 0; n < size; n++) {
        double speed = 4 * error * p->radius[n] * (double)axis_segments(&p->q);
        for (slong term = 0; term < piece_terms(p); term++) {
            slong power = term / (p->mu.degree + 1);
            speed += 2 * (double)power * fabs(p->path[term * size + n]);
        }
        fastest = fmax(fastest, speed);
    }
    return round_up(fastest);
}

/* |jump| (1 + 2 fastest / length), since z_j = q [j = 0] + x_j - x_{j-1} + a constant. */
static double lipschitz_constant(const arb_t size, const piece *p, double fastest) {
    if (fmpq_equal(p->q.lo, p->q.hi))
        return 0;
    SCOPED(fmpq, length);
    SCOPED(arb, bound, part);
    fmpq_sub(length, p->q.hi, p->q.lo);
    arb_set_fmpq(part, length, PRECISION);
    arb_set_d(bound, 2 * fastest);
    arb_div(bound, bound, part, PRECISION);
    arb_add_ui(bound, bound, 1, PRECISION);
    arb_mul(bound, bound, size, PRECISION);
    return end_of(bound, ARF_RND_CEIL);
}

bool piece_measure(stated_bounds *out, const segment_setup *setup, const piece *p,
                   const piece_bounds *bounds, fault *why) {
    SCOPED(arb, middle, jump, a, b);
    bool ok = model_enclose_scale(middle, jump, &setup->model, p->mu.lo, p->mu.hi, PRECISION, why);
    /* u = middle + jump z */
    arb_set_d(a, bounds->z_lo);
    arb_set_d(b, bounds->z_hi);
    arb_union(a, a, b, PRECISION);
    arb_addmul(middle, a, jump, PRECISION);
    out->u_lo = end_of(middle, ARF_RND_FLOOR);
    out->u_hi = end_of(middle, ARF_RND_CEIL);

    /* rate = Z^(1/N) */
    arb_set_d(a, bounds->Z);
    arb_root_ui(a, a, (ulong)bounds->steps, PRECISION);
    out->rate = end_of(a, ARF_RND_CEIL);

    arb_abs(jump, jump);
    out->lipschitz = lipschitz_constant(jump, p, fastest_row(setup, p, bounds->error));

    /* basin = |jump| (1 - error)/G min rho_j w_j */
    least_weighted_radius(a, setup, p);
    arb_mul(a, a, jump, PRECISION);
    arb_set_d(b, bounds->error);
    arb_submul(a, a, b, PRECISION);
    arb_set_d(b, bounds->growth);
    arb_div(a, a, b, PRECISION);
    out->basin = end_of(a, ARF_RND_FLOOR);
    return ok && ((out->basin > 0 && isfinite(out->lipschitz + out->u_hi - out->u_lo)) ||
                  fault_refuse(why, "the basin is too small, or the states too large, to state"));
}
