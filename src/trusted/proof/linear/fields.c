#include "trusted/proof/linear/fields.h"

enum { REFINEMENTS = 5, CLOSE_SPEEDS = -10 };

/* B = Q A P, with P the inverse of Q. */
static bool conjugate(arb_mat_t B, arb_mat_t P, const arb_mat_t Q, const arb_mat_t A) {
    if (!arb_mat_inv(P, Q, FIELD_PRECISION))
        return false;
    arb_mat_mul(B, Q, A, FIELD_PRECISION);
    arb_mat_mul(B, B, P, FIELD_PRECISION);
    return true;
}

/* Newton's step towards left eigenvectors, Q += Y Q with Y_ab = B_ab/(B_aa - B_bb), but for speeds
 * that are close. Any matrix of points would be sound. */
static void refine(arb_mat_t Q, arb_mat_t Y, arb_mat_t B) {
    SCOPED(arb, gap);
    SCOPED(mag, close);
    arb_mat_get_mid(B, B);
    arb_mat_bound_inf_norm(close, B);
    mag_mul_2exp_si(close, close, CLOSE_SPEEDS);
    arb_mat_one(Y);
    for (slong a = 0; a < B->r; a++)
        for (slong b = 0; b < B->r; b++) {
            arb_sub(gap, arb_mat_entry(B, a, a), arb_mat_entry(B, b, b), FIELD_PRECISION);
            if (arf_cmpabs_mag(arb_midref(gap), close) > 0)
                arb_div(arb_mat_entry(Y, a, b), arb_mat_entry(B, a, b), gap, FIELD_PRECISION);
        }
    arb_mat_mul(Q, Y, Q, FIELD_PRECISION);
    arb_mat_get_mid(Q, Q);
}

/* epsilon = 4 eta/delta. B is within eta, entry by entry, of the diagonal of its midpoints, on
 * which each of the first `incoming` entries is at least delta from each of the others. */
static void tilt_of(mag_t epsilon, const arb_mat_t B, slong incoming) {
    SCOPED(mag, eta, delta, size);
    SCOPED(arb, gap);
    mag_inf(delta);
    for (slong a = 0; a < B->r; a++)
        for (slong b = 0; b < B->r; b++) {
            if (a == b)
                mag_set(size, arb_radref(arb_mat_entry(B, a, a)));
            else
                arb_get_mag(size, arb_mat_entry(B, a, b));
            mag_max(eta, eta, size);
            arb_sub(gap, arb_mat_entry(B, a, a), arb_mat_entry(B, b, b), FIELD_PRECISION);
            arb_get_mag_lower(size, gap);
            if (a < incoming && b >= incoming)
                mag_min(delta, delta, size);
        }
    mag_mul_2exp_si(eta, eta, 2);
    mag_div(epsilon, eta, delta); /* infinite if delta is 0 */
}

/* Q = (I + X) Q and P = P (I - X), for any X within epsilon that takes outgoing fields to incoming
 * ones. `factor` is scratch. */
static void tilt(arb_mat_t Q, arb_mat_t P, arb_mat_t factor, const mag_t epsilon, slong incoming) {
    arb_mat_one(factor);
    for (slong a = 0; a < incoming; a++)
        for (slong b = incoming; b < Q->r; b++)
            mag_set(arb_radref(arb_mat_entry(factor, a, b)), epsilon);
    arb_mat_mul(Q, factor, Q, FIELD_PRECISION);
    arb_mat_mul(P, P, factor, FIELD_PRECISION);
}

bool fields_separate(arb_mat_t Q, arb_mat_t P, arb_mat_t B, slong incoming) {
    SCOPED(mag, epsilon);
    tilt_of(epsilon, B, incoming);
    tilt(Q, P, B, epsilon, incoming);
    /* n epsilon < 1 */
    mag_mul_ui(epsilon, epsilon, (ulong)B->r);
    return mag_cmp_2exp_si(epsilon, 0) < 0;
}

bool fields_enclose(arb_mat_t Q, arb_mat_t P, const double *basis, const flux_slopes *s, int side,
                    const fmpq *lo, const fmpq *hi, fault *why) {
    const end_state *end = s->ends + side;
    slong n = s->model->n;
    arb_mat_t A, B;
    arb_mat_init(A, n, n);
    arb_mat_init(B, n, n);
    bool defined = true;
    for (slong i = 0; defined && i < n * n; i++) {
        arb_set_d(arb_mat_entry(Q, i / n, i % n), basis[i]);
        defined = constant_enclose(arb_mat_entry(A, i / n, i % n), s->model->problem->graph,
                                   end->speeds[i], lo, hi, FIELD_PRECISION, why);
    }
    for (int i = 0; defined && i < REFINEMENTS && conjugate(B, P, Q, A); i++)
        refine(Q, P, B);
    bool ok = defined && conjugate(B, P, Q, A) &&
              (!end->drift || fields_separate(Q, P, B, n - end->outgoing));
    arb_mat_clear(A);
    arb_mat_clear(B);
    return ok || (defined && fault_refuse(why,
                                          "the fields at %s are not shown to be near a basis of "
                                          "eigenvectors of f' whose incoming and outgoing speeds "
                                          "differ",
                                          side == LEFT ? "u_minus" : "u_plus"));
}
