#include "trusted/proof/eigenpair/theorem.h"

#include "trusted/proof/eigenpair/pinned.h"

#include <math.h>

#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#else
#include <acb.h>
#endif

SCOPED_TYPE(acb)

enum { PRECISION = 128 };

static double end_of(const arb_t x, bool upper) {
    SCOPED(arf, end);
    (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(end, x, PRECISION);
    return arf_get_d(end, upper ? ARF_RND_CEIL : ARF_RND_FLOOR);
}

/* The largest part of an array's pinned entry, which is at most its modulus. */
static double pinned_size(const eigen_witness *w, slong n, const double *values) {
    return fmax(fabs(values[eigen_pin(w, n, 0)]), fabs(values[eigen_pin(w, n, w->parts - 1)]));
}

/* parts error rho_pin / |w'_pin| */
double eigen_spread_needed(const eigen_witness *w, slong n, double error) {
    SCOPED(arb, needed, factor);
    arb_set_fmpq(needed, w->weight, PRECISION);
    arb_pow_ui(needed, needed, (ulong)FLINT_ABS(w->pin.j), PRECISION);
    arb_set_d(factor, pinned_size(w, n, w->drift));
    arb_mul(needed, needed, factor, PRECISION);
    arb_set_d(factor, error);
    arb_div(needed, factor, needed, PRECISION);
    arb_set_d(factor, w->radius[w->pin.component]);
    arb_mul(needed, needed, factor, PRECISION);
    arb_mul_si(needed, needed, w->parts, PRECISION);
    return arb_is_finite(needed) ? end_of(needed, true) : INFINITY;
}

/* From x = lambda nu to R(x), or to 1/(1 - x) for backward Euler. */
static void amplify(acb_t z, const acb_t x, const shock_problem *shock) {
    if (shock->stepping == STEP_BACKWARD_EULER) {
        acb_sub_ui(z, x, 1, PRECISION);
        acb_neg(z, z);
        acb_inv(z, z, PRECISION);
        return;
    }
    SCOPED(fmpq_poly, R);
    tableau_stability_polynomial(R, shock->tableau);
    acb_zero(z);
    for (slong k = fmpq_poly_degree(R); k >= 0; k--) {
        acb_mul(z, z, x, PRECISION);
        acb_add_fmpz(z, z, fmpq_poly_numref(R) + k, PRECISION);
    }
    acb_div_fmpz(z, z, fmpq_poly_denref(R), PRECISION);
}

bool eigen_step(eigenvalue_box *out, const problem *pr, const standing_piece *p,
                const eigen_witness *w, fault *why) {
    SCOPED(acb, x, z);
    SCOPED(arb, spread, lambda, growth);
    acb_set_d_d(z, w->nu[0], w->nu[1]);
    arb_set_d(spread, w->spread);
    for (slong part = 0; part < w->parts; part++)
        arb_add_error(part ? acb_imagref(z) : acb_realref(z), spread);
    arb_set(growth, acb_realref(z));
    if (pr->shock.stepping != STEP_SEMI_DISCRETE) {
        if (!piece_constant(lambda, pr, p, pr->shock.lambda, why))
            return false;
        acb_mul_arb(x, z, lambda, PRECISION);
        amplify(z, x, &pr->shock);
        acb_abs(growth, z, PRECISION);
        arb_sub_ui(growth, growth, 1, PRECISION);
    }
    for (int i = 0; i < 4; i++)
        out->ends[i] = end_of(i / 2 ? acb_imagref(z) : acb_realref(z), i % 2);
    out->growth = end_of(growth, false);
    return out->growth > 0 ||
           fault_refuse(why, "the eigenvalue is not shown to make its mode grow");
}

static bool check_pair(const linear_flow *f, const eigen_witness *w, const standing_setup *setup,
                       fault *why) {
    inverse_bounds found;
    double error = INFINITY;
    if (w->parts == 1 && !flow_is_real(setup->model.problem))
        return fault_refuse(why, "this wave number needs a complex mode");
    if (pinned_size(w, f->n, w->mode) == 0)
        return fault_refuse(why, "the mode is zero at its pin");
    if (!pinned_bound(&found, &error, f, w, setup->ctx, why) || !inverse_holds(&found, why)) {
        fault_prepend(why, "for the mode, ");
        return false;
    }
    return eigen_spread_needed(w, f->n, error) <= w->spread ||
           fault_refuse(why, "the eigenvalue is not shown to lie within the spread");
}

bool eigen_check(eigen_summary *out, const standing_setup *setup, const standing_piece *p,
                 const eigen_witness *w, fault *why) {
    linear_flow f = {0};
    bool ok = eigen_step(&out->eigenvalue, setup->model.problem, p, w, why) &&
              standing_check(&out->shock, setup, p, why) &&
              flow_init(&f, setup, p, out->shock.error, w->cuts, why) &&
              check_pair(&f, w, setup, why);
    flow_clear(&f);
    return ok;
}
