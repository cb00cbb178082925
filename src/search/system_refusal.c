#include "search/system_refusal.h"

#include "numerics/doubles.h"
#include "numerics/system/waves.h"
#include "trusted/scheme/constants.h"

/* Shares of the largest wave speed, or of a jump in f, that count as none. */
static const double NO_SPEED = 1e-9, NO_MISFIT = 1e-3;

static const char *const END_NAMES[] = {"u_minus", "u_plus"};

/* Numbers are taken at one value `at` of the parameter, or NULL. */
typedef struct {
    system_model model;
    const problem *problem;
    const fmpq *at;
} inquiry;

/* 0 unless the constant certainly is not, and NaN if it is undefined. */
static double value_of(const inquiry *q, node n) {
    fault ignored;
    SCOPED(arb, x);
    if (!enclose_at(x, q->problem, n, q->at, &ignored))
        return NAN;
    return arb_contains_zero(x) ? 0 : middle_of(x);
}

/* f(u+) - f(u-) in component a. */
static double rise_of(const inquiry *q, slong a) {
    const system_model *m = &q->model;
    return value_of(q, graph_sub(q->problem->graph, system_at_state(m, m->f[a], m->u_plus),
                                 system_at_state(m, m->f[a], m->u_minus)));
}

/* The speed at which the jump condition holds in every component, to a few digits; else 0. */
static double common_speed(const inquiry *q) {
    const system_model *m = &q->model;
    double speed = -rise_of(q, 0) / value_of(q, m->jump[0]);
    for (slong a = 0; a < m->n; a++) {
        double moved = -speed * value_of(q, m->jump[a]), rise = rise_of(q, a);
        if (!(fabs(rise - moved) <= NO_MISFIT * fmax(fabs(rise), fabs(moved))))
            return 0;
    }
    return speed;
}

static bool explain_jump(const inquiry *q, slong a, fault *why) {
    bool system = q->model.n > 1;
    double rise = rise_of(q, a), speed = common_speed(q);
    double level = value_of(q, system_at_state(&q->model, q->model.f[a], q->model.u_minus));
    if (rise == 0 || isnan(rise))
        return false;
    if (speed != 0 && fabs(rise) > NO_SPEED * fabs(level)) {
        fault_write(why, FAULT_REFUSED, "this is a moving shock, with a speed of about %s, and %s",
                    about(speed, 6).text,
                    system ? "the theorems for a system need a standing shock, with f(u_minus) = "
                             "f(u_plus). Try the end states in the frame of the shock"
                           : "this property is proved only of a standing shock. Try --set "
                             "property=stable");
        return true;
    }
    fault_write(why, FAULT_REFUSED,
                "the jump condition of a standing shock fails: f(u_plus) - f(u_minus) is about %s",
                about(rise, 3).text);
    if (system)
        fault_append(why, " in component %ld", a + 1);
    fault_append(why, ", and it must be exactly 0. %s",
                 !system ? "Try u_plus = conjugate(a, b), which finds that state between a and b"
                 : fabs(rise) <= NO_MISFIT * fabs(level)
                     ? "Try end states written as exact formulas, not as rounded decimals"
                     : "These are not the two sides of one shock, standing or moving");
    return true;
}

static bool explain_consistency(const inquiry *q, slong a, int side, fault *why) {
    const system_model *m = &q->model;
    const node *state = side ? m->u_plus : m->u_minus;
    double gap = value_of(q, graph_sub(q->problem->graph, system_at_state(m, m->g[a], state),
                                       system_at_state(m, m->f[a], state)));
    if (gap == 0)
        return false;
    if (isnan(gap))
        fault_write(why, FAULT_REFUSED,
                    "g is undefined on constant data at %s, so consistency, g(u, ..., u) = f(u), "
                    "cannot be decided. Look for a quotient of two differences, the root of a "
                    "negative number, or an `if` that is on its switch there",
                    END_NAMES[side]);
    else
        fault_write(why, FAULT_REFUSED,
                    "g is inconsistent with f: consistency needs g(u, ..., u) = f(u), but at %s "
                    "they are about %s apart in component %ld",
                    END_NAMES[side], about(fabs(gap), 3).text, a + 1);
    return true;
}

static bool explain_first_jump(const inquiry *q, fault *why) {
    const system_model *m = &q->model;
    slong a = 0;
    while (a < m->n && value_of(q, m->jump[a]) == 0)
        a++;
    if (a == m->n)
        fault_write(why, FAULT_REFUSED, "the end states must differ, but they are equal");
    else if (a > 0)
        fault_write(why, FAULT_REFUSED,
                    "the first component must jump, since its mass q places the shock, but it is "
                    "the same at both end states. Try the components in another order, with "
                    "component %ld first",
                    a + 1);
    return a > 0;
}

static bool explain_unmet(const inquiry *q, fault *why) {
    system_unmet unmet = q->model.unmet;
    return unmet.kind == SYSTEM_UNMET_JUMP ? explain_jump(q, unmet.component, why)
           : unmet.kind == SYSTEM_UNMET_CONSISTENCY
               ? explain_consistency(q, unmet.component, unmet.side, why)
               : unmet.kind == SYSTEM_UNMET_END_STATES && explain_first_jump(q, why);
}

/* Puts it in front of the message if the wave speeds are those of no shock. */
static void note_waves(const system_solver *v, slong n, bool standing, fault *why) {
    int negative[2] = {0, 0}, sonic = -1;
    for (int side = 0; side < 2; side++) {
        wave_speeds speeds;
        if (!system_wave_speeds(&speeds, v, system_end_state(v, side)))
            return;
        for (slong i = 0; i < n; i++) {
            if (fabs(speeds.im[i]) > sqrt(NO_SPEED) * speeds.largest) {
                fault_prepend(
                    why,
                    "in floating point the wave speeds at %s are complex, as with a "
                    "negative density or pressure, so the system is not hyperbolic there; ",
                    END_NAMES[side]);
                return;
            }
            negative[side] += speeds.re[i] < 0;
            sonic = fabs(speeds.re[i]) <= NO_SPEED * speeds.largest ? side : sonic;
        }
    }
    if (standing && sonic >= 0)
        fault_prepend(why,
                      "in floating point a wave speed at %s is zero, as at a sonic state or a "
                      "standing contact, so the tail there need not decay geometrically; ",
                      END_NAMES[sonic]);
    else if (standing && negative[1] != negative[0] + 1)
        fault_prepend(
            why,
            "in floating point the end states violate Lax's condition: the number of "
            "negative wave speeds is %d at u_minus and %d at u_plus, where it should rise "
            "by one%s; ",
            negative[0], negative[1],
            negative[0] == negative[1] + 1 ? " (are the end states exchanged?)" : "");
}

void system_refusal_explain(const problem *pr, const context *ctx, fault *why) {
    fault own;
    parameter_range range = source_parameter(pr->source);
    inquiry q = {.problem = pr, .at = range.lo};
    bool met = system_init(&q.model, pr, &own), explained = met || explain_unmet(&q, why);
    if (!explained && range.name) {
        q.at = range.hi;
        explained = explain_unmet(&q, why);
    }
    if (!met && explained && range.name)
        fault_append(why, " (at %s = %s)", range.name, decimal_of_rational(q.at).text);
    if (!met)
        system_clear(&q.model);
    system_solver *v = pr->shock.system.n > 1 && (met || system_compile(&q.model, pr, &own))
                           ? system_solver_new(&q.model, q.at ? fmpq_get_d(q.at) : 0, ctx, &own)
                           : NULL;
    if (v)
        note_waves(v, q.model.n, met, why);
    system_solver_free(v);
    system_clear(&q.model);
}
