#include "input/defaults.h"

#include "trusted/base/decimal.h"
#include "trusted/interval/constant.h"
#include "trusted/lang/law.h"
#include "trusted/lang/translate.h"

#if __FLINT_VERSION >= 3
#include <flint/acb_mat.h>
#else
#include <acb_mat.h>
#endif

#include <string.h>

enum { PRECISION = 128, SPEED_DIGITS = 12 };

void defaults_rename(source *s) {
    if (source_sets(s, "eps") && !names_find(s, "epsilon", 0) && !formulas_lack(s, "epsilon"))
        names_find(s, "eps", 0)->head->name = "epsilon";
}

/* Raises `top` to the spectral radius of f' at a state, in floating point. */
static bool raise_to_radius(arb_t top, source *s, const node *f, const char *state, int n,
                            const fmpq *parameter, fault *why) {
    node inputs[MAX_COMPONENTS] = {0}, u[MAX_COMPONENTS];
    bool ok = law_call(u, s, names_require(s, state, 0, TOLERATED, why), n, why);
    for (int c = 0; c < n; c++)
        inputs[c] = graph_input(s->graph, c);
    acb_mat_t slopes;
    acb_mat_init(slopes, n, n);
    for (int i = 0; ok && i < n * n; i++) {
        node slope = graph_strict_derivative(s->graph, f[i / n], inputs[i % n]);
        slope = graph_substitute(s->graph, slope, inputs, u, (size_t)n);
        ok =
            graph_ok(s->graph, why) &&
            (constant_enclose(acb_realref(acb_mat_entry(slopes, i / n, i % n)), s->graph, slope,
                              parameter, parameter, PRECISION, why) ||
             source_blame(s, state, why, "f' is undefined at %s, so it has no wave speeds", state));
    }
    acb_ptr speeds = _acb_vec_init(n);
    SCOPED(arb, size);
    if (ok)
        acb_mat_approx_eig_qr(speeds, NULL, NULL, slopes, NULL, 0, PRECISION);
    for (int c = 0; c < n; c++) {
        acb_abs(size, speeds + c, PRECISION);
        arb_max(top, top, size, PRECISION);
    }
    _acb_vec_clear(speeds, n);
    acb_mat_clear(slopes);
    return ok;
}

/* Defines "PREFIX SPEED", where SPEED is the largest wave speed of the end states. With no formula
 * for it, a rounded number serves: the statement quotes that. */
static bool define_by_speed(source *s, const law_kind *law, const char *prefix, fault *why) {
    int n = law->components;
    if (!n)
        return formulas_default(s, why, "%smax(abs(f'(u_minus)), abs(f'(u_plus)))", prefix);
    if (n == 2 || (source_arity(s, "slowest") == 1 && source_arity(s, "fastest") == 1))
        return formulas_default(
            s, why, "%smax(-slowest(u_minus), -slowest(u_plus), fastest(u_minus), fastest(u_plus))",
            prefix);
    node f[MAX_COMPONENTS];
    SCOPED(arb, top);
    bool ok = law_call(f, s, names_require(s, "f", 1, TOLERATED, why), n, why);
    for (int i = 0; ok && i < 4; i++)
        ok = raise_to_radius(top, s, f, i % 2 ? "u_plus" : "u_minus", n,
                             i < 2 ? s->parameter.lo : s->parameter.hi, why);
    return ok &&
           formulas_default(s, why, "%s%s", prefix,
                            decimal_of_arf(arb_midref(top), SPEED_DIGITS, ROUND_NEAREST).text);
}

static bool supply_lambda(source *s, const law_kind *law, fault *why) {
    const char *cfl = names_find(s, "cfl", 0) ? "cfl" : "CFL";
    if (names_find(s, "lambda", 0))
        return !source_sets(s, cfl) ||
               source_blame(s, cfl, why, "both lambda and %s are defined: remove one", cfl);
    if (source_arity(s, cfl) == 0)
        return define_by_speed(s, law, *cfl == 'c' ? "lambda = cfl/" : "lambda = CFL/", why);
    return source_arity(s, "dt") != 0 || source_arity(s, "dx") != 0 ||
           formulas_default(s, why, "lambda = dt/dx");
}

static bool supply_max_speed(source *s, const law_kind *law, fault *why) {
    const definition *d = names_find(s, "max_speed", 0);
    if (law->components && d && d->from_catalogue)
        source_drop(s, "max_speed");
    return !formulas_lack(s, "max_speed") || define_by_speed(s, law, "max_speed = 1.1*", why);
}

static bool supply_wave_speeds(source *s, const law_kind *law, fault *why) {
    if (!law->components || !(formulas_lack(s, "slowest") || formulas_lack(s, "fastest")))
        return true;
    return law->components == 2
               ? catalogue_include(s, "defaults", "wave_speeds", why)
               : source_blame(s, NULL, why,
                              "the scheme needs the wave speeds of this system: define slowest(u) "
                              "and fastest(u), the least and the greatest eigenvalue of f'(u)");
}

/* The flux along the front is that across it, with x and y exchanged. */
static bool supply_transverse(source *s, fault *why) {
    int width = source_arity(s, "g");
    if (!source_sets(s, "wave_number") || names_find(s, "g_y", 0) ||
        source_arity(s, "swap_xy") != 1 || width < 1 || width > 2 * MAX_HALF_STENCIL)
        return true;
    text head = {0}, swapped = {0};
    for (int i = 1; i <= width; i++) {
        text_format(&head, "%su%d", i > 1 ? ", " : "", i);
        text_format(&swapped, "%sswap_xy(u%d)", i > 1 ? ", " : "", i);
    }
    bool ok = head.failed || swapped.failed
                  ? fault_memory(why)
                  : formulas_default(s, why, "g_y(%s) = swap_xy(g(%s))", head.data, swapped.data);
    text_clear(&head);
    text_clear(&swapped);
    return ok;
}

bool defaults_supply(source *s, const law_kind *law, fault *why) {
    return law->components > MAX_COMPONENTS ||
           (supply_lambda(s, law, why) && supply_max_speed(s, law, why) &&
            supply_wave_speeds(s, law, why) && supply_transverse(s, why));
}
