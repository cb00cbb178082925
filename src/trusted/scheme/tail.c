#include "trusted/scheme/tail.h"

enum { GUARD_BITS = 64, MAX_OUTPUTS = 2 * MAX_HALF_STENCIL + 2 };

void tail_init(linear_tail *t, const model *m) {
    t->reach = m->reach;
    t->stencil = _arb_vec_init(2 * m->reach + 1);
    mag_init(t->limit);
}

void tail_clear(linear_tail *t) {
    _arb_vec_clear(t->stencil, 2 * t->reach + 1);
    mag_clear(t->limit);
}

/* Encloses h, then dH_j/dx_{j+k} for k = -p..p, over the cube |z + side/2| <= 2^-bits. */
static bool enclose_slopes(arb_ptr out, const model *m, const fmpq *parameter, slong side,
                           slong bits, fault *why) {
    const engine e = engine_arb(bits + GUARD_BITS);
    const slong count = 2 * m->p + 2;
    machine *slopes = machine_new(m->jacobian, &e, why);
    vec values = e.create(&e, (size_t)count + 1), inputs[MAX_OUTPUTS], outputs[MAX_OUTPUTS];
    const bool ok = slopes && (values.lo || fault_memory(why));
    if (ok) {
        SCOPED(arb, z);
        arb_set_d(z, -(double)side / 2);
        arb_add_error_2exp_si(z, -bits);
        vec_fill_arb(&e, values, z, 1);
        for (slong k = 0; k < count; k++)
            inputs[k] = values, outputs[k] = vec_at(&e, values, k + 1);
        machine_bind(slopes, parameter, parameter);
        machine_run(slopes, outputs, inputs, 1);
        for (slong k = 0; k < count; k++)
            vec_get_arb(&e, out + k, outputs[k]);
    }
    e.destroy(&e, values, (size_t)count + 1);
    machine_free(slopes);
    return ok;
}

/* Stage i is P_i x, with P_i = 1 + sum_{k<i} a_ik D P_k, while the stages before it stay in the
 * cube. Leaves the last P in the stencil, and the largest l1 norm of the others in `gain`. */
static void run_stages(linear_tail *t, mag_t gain, const model *m, arb_srcptr D, slong precision) {
    const slong width = 2 * t->reach + 1;
    arb_ptr P = t->stencil, DP = _arb_vec_init(m->stages * width);
    SCOPED(arb, a);
    SCOPED(mag, norm, size);
    for (slong i = 0; i <= m->stages; i++) {
        _arb_vec_zero(P, width);
        arb_one(P + t->reach);
        for (slong k = 0; k < i; k++) {
            arb_set_fmpq(a, tableau_entry(m->tableau, i, k), precision);
            _arb_vec_scalar_addmul(P, DP + k * width, width, a, precision);
        }
        mag_zero(norm);
        for (slong n = t->reach - i * m->p; i < m->stages && n <= t->reach + i * m->p; n++) {
            _arb_vec_scalar_addmul(DP + i * width + n - m->p, D, 2 * m->p + 1, P + n, precision);
            arb_get_mag(size, P + n);
            mag_add(norm, norm, size);
        }
        mag_max(gain, gain, norm);
    }
    _arb_vec_clear(DP, m->stages * width);
}

bool tail_enclose(linear_tail *t, const model *m, const fmpq *parameter, slong side, slong bits,
                  fault *why) {
    arb_ptr slopes = _arb_vec_init(MAX_OUTPUTS);
    const bool ok = enclose_slopes(slopes, m, parameter, side, bits, why);
    bool defined = ok;
    for (slong k = 0; k < MAX_OUTPUTS; k++)
        defined = defined && arb_is_finite(slopes + k);
    mag_zero(t->limit);
    _arb_vec_zero(t->stencil, 2 * t->reach + 1);
    if (defined) {
        /* A cell is the difference of two rows: limit = 2^-bits / (2 gain). */
        SCOPED(mag, gain);
        run_stages(t, gain, m, slopes + 1, bits + GUARD_BITS);
        mag_set_ui_2exp_si(t->limit, 1, -bits - 1);
        mag_div_lower(t->limit, t->limit, gain);
    }
    _arb_vec_clear(slopes, MAX_OUTPUTS);
    return ok;
}
