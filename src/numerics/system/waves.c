#include "numerics/system/waves.h"

#include "numerics/doubles.h"
#include "numerics/system/solver.h"

#if __FLINT_VERSION >= 3
#include <flint/acb_mat.h>
#else
#include <acb_mat.h>
#endif

enum { PRECISION = 96 };

const double *system_end_state(const system_solver *v, int side) {
    return v->ends[side];
}

static void insert(wave_speeds *out, slong count, double re, double im) {
    for (; count > 0 && out->re[count - 1] > re; count--)
        out->re[count] = out->re[count - 1], out->im[count] = out->im[count - 1];
    out->re[count] = re, out->im[count] = im;
    out->largest = fmax(out->largest, hypot(re, im));
}

bool system_wave_speeds(wave_speeds *out, const system_solver *v, const double *U) {
    enum { MOST = MAX_COMPONENTS * (MAX_COMPONENTS + 1) };
    slong n = v->n;
    double values[MOST] = {0}, *outputs[MOST] = {0};
    const double *inputs[MAX_COMPONENTS] = {0};
    for (slong i = 0; i < n * (n + 1); i++)
        outputs[i] = values + i, inputs[i % n] = U + i % n;
    float_machine_run(v->speeds, outputs, inputs, 1);
    *out = (wave_speeds){0};
    if (!isfinite(sup_norm(values, (size_t)(n * (n + 1)))))
        return false;
    acb_mat_t slope;
    acb_mat_init(slope, n, n);
    for (slong i = 0; i < n * n; i++)
        acb_set_d(acb_mat_entry(slope, i / n, i % n),
                  values[n + i] * v->size[i % n] / v->size[i / n]);
    acb_ptr speeds = _acb_vec_init(n);
    acb_mat_approx_eig_qr(speeds, NULL, NULL, slope, NULL, 0, PRECISION);
    for (slong i = 0; i < n; i++)
        insert(out, i, middle_of(acb_realref(speeds + i)), middle_of(acb_imagref(speeds + i)));
    _acb_vec_clear(speeds, n);
    acb_mat_clear(slope);
    return true;
}
