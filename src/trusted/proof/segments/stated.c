#include "trusted/proof/segments/stated.h"

#include "trusted/proof/line/response.h"
#include "trusted/proof/line/stated.h"

#include <math.h>

enum { PRECISION = 128 };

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
    return ball_end(bound, ARF_RND_CEIL);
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
    out->u_lo = ball_end(middle, ARF_RND_FLOOR);
    out->u_hi = ball_end(middle, ARF_RND_CEIL);

    /* rate = Z^(1/N) */
    arb_set_d(a, bounds->Z);
    arb_root_ui(a, a, (ulong)bounds->steps, PRECISION);
    out->rate = ball_end(a, ARF_RND_CEIL);

    arb_abs(jump, jump);
    out->lipschitz = lipschitz_constant(jump, p, fastest_row(setup, p, bounds->error));

    /* basin = |jump| (1 - error)/G min rho_j w_j */
    least_weighted_radius(a, setup, p);
    arb_mul(a, a, jump, PRECISION);
    arb_set_d(b, bounds->error);
    arb_submul(a, a, b, PRECISION);
    arb_set_d(b, bounds->growth);
    arb_div(a, a, b, PRECISION);
    out->basin = ball_end(a, ARF_RND_FLOOR);
    return ok && ((out->basin > 0 && isfinite(out->lipschitz + out->u_hi - out->u_lo)) ||
                  fault_refuse(why, "the basin is too small, or the states too large, to state"));
}
