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

static bool enclose_matrix(arb_mat_t out, const graph *g, const node *entries, const fmpq *lo,
                           const fmpq *hi, fault *why) {
    for (slong i = 0; i < out->r * out->r; i++)
        if (!constant_enclose(arb_mat_entry(out, i / out->r, i % out->r), g, entries[i], lo, hi,
                              FIELD_PRECISION, why))
            return false;
    return true;
}

/* B += Q A'([lo, hi]) P (mu - middle), with A = f'. By the mean value theorem B then holds for all
 * mu, without the condition of Q that a plain enclosure would pay. */
static bool add_change(arb_mat_t B, const arb_mat_t Q, const arb_mat_t P, const graph *g,
                       const end_state *end, const fmpq_t lo, const fmpq_t hi, fault *why) {
    SCOPED(fmpq, length);
    SCOPED(arb, half, offset);
    fmpq_sub(length, hi, lo);
    arb_set_fmpq(half, length, FIELD_PRECISION);
    arb_mul_2exp_si(half, half, -1);
    arb_add_error(offset, half);
    arb_mat_t rate;
    arb_mat_init(rate, B->r, B->r);
    /* The derivative counts only where A itself is defined. */
    bool ok = enclose_matrix(rate, g, end->speeds, lo, hi, why) &&
              enclose_matrix(rate, g, end->speed_rates, lo, hi, why);
    arb_mat_mul(rate, Q, rate, FIELD_PRECISION);
    arb_mat_mul(rate, rate, P, FIELD_PRECISION);
    arb_mat_scalar_addmul_arb(B, rate, offset, FIELD_PRECISION);
    arb_mat_clear(rate);
    return ok;
}

static bool refuse_fields(int side, fault *why) {
    return fault_refuse(why,
                        "the fields at %s are not shown to be near a basis of eigenvectors of f' "
                        "whose incoming and outgoing speeds differ",
                        side == LEFT ? "u_minus" : "u_plus");
}

bool fields_enclose(arb_mat_t Q, arb_mat_t P, const double *basis, const flux_slopes *s, int side,
                    const fmpq_t lo, const fmpq_t hi, fault *why) {
    const end_state *end = s->ends + side;
    const graph *g = s->model->problem->graph;
    slong n = s->model->n;
    SCOPED(fmpq, middle);
    fmpq_add(middle, lo, hi);
    fmpq_div_2exp(middle, middle, 1);
    for (slong i = 0; i < n * n; i++)
        arb_set_d(arb_mat_entry(Q, i / n, i % n), basis[i]);
    arb_mat_t A, B;
    arb_mat_init(A, n, n);
    arb_mat_init(B, n, n);
    bool ok = enclose_matrix(A, g, end->speeds, middle, middle, why);
    for (int i = 0; ok && i < REFINEMENTS && conjugate(B, P, Q, A); i++)
        refine(Q, P, B);
    ok = ok && (conjugate(B, P, Q, A) || refuse_fields(side, why));
    if (ok && end->drift)
        ok = add_change(B, Q, P, g, end, lo, hi, why) &&
             (fields_separate(Q, P, B, n - end->outgoing) || refuse_fields(side, why));
    arb_mat_clear(A);
    arb_mat_clear(B);
    return ok;
}
