#include "search/diagnosis/end_states.h"

#include "numerics/doubles.h"
#include "numerics/generator/tails.h"
#include "search/diagnosis/prober.h"
#include "search/findings.h"
#include "trusted/interval/constant.h"

#include <math.h>

/* In cells a step: characteristics that enter the shock more slowly are lost in rounding. */
static const double SLOWEST_INFLOW = 1e-13;

const char *end_state_name(int side) {
    return side < 0 ? "u_minus" : "u_plus";
}

const char *stabilising_advice(const generator *g) {
    if (g->model->problem->shock.stepping != STEP_EXPLICIT)
        return "more viscosity in g";
    double courant = fmax(fabs(generator_courant(g, -1)), fabs(generator_courant(g, 1)));
    return courant > 0.5                             ? "a smaller lambda"
           : g->model->stages < 3 && g->model->p > 1 ? "time = ssprk3, or else more viscosity in g"
                                                     : "more viscosity in g";
}

const char *end_state_describe(fault *why, const char *opening, singularity kind, int side) {
    const char *end = end_state_name(side);
    if (kind == KINK || kind == LIMITER_SWITCH) {
        fault_append(why,
                     "%sg has %s at %s itself, as limiters do. The proof must then cover every "
                     "mixture of its branches, and these may grow even where the scheme is stable",
                     opening, kind == KINK ? "a kink" : "an `if` that switches", end);
        why->findings |= FINDING_LIMITER;
        return "a smooth limiter, as in the catalogue's muscl_van_albada";
    }
    if (kind == SWITCH) {
        fault_append(why,
                     "%sg has an `if` that is exactly at its switch on the constant state %s, and "
                     "the proof must treat that as a jump",
                     opening, end);
        return "moving that end state off the switch";
    }
    fault_append(why,
                 "%sg or its derivative is undefined on the constant state %s: it divides by zero "
                 "there, or takes a root or logarithm of zero or less",
                 opening, end);
    return "adding a small constant, such as 1e-6, to what vanishes";
}

static bool refuse_end(fault *why, singularity kind, int side) {
    fault_write(why, FAULT_REFUSED, "%s", "");
    const char *advice = end_state_describe(why, "", kind, side);
    fault_append(why, ". Try %s", advice);
    return false;
}

static bool check_defined(generator *g, int side, fault *why) {
    singularity kind = isfinite(generator_inflow(g, side)) ? SMOOTH : singular_at_end(g, side);
    return kind == SMOOTH || kind == KINK || refuse_end(why, kind, side);
}

static bool check_range(generator *g, int side, fault *why) {
    double out[MAX_FLUX_OUTPUTS] = {0};
    float_flux_at(out, &g->stepper.flux, -0.5 * side);
    return isfinite(sup_norm(out + 1, 2 * MAX_HALF_STENCIL + 1)) ||
           fault_refuse(why,
                        "g is defined on the constant state %s, but it or its slopes overflow "
                        "there in the doubles that the search uses. Try constants nearer to 1, "
                        "such as a larger epsilon",
                        end_state_name(side));
}

/* lambda f' at the state z, from h on constant data, which has no kinks of g in it. The difference
 * quotient looks towards the middle, and is right to hundreds of digits. */
static void courant_at(arb_t out, prober *flux, double z) {
    const double step = z > 0 ? -VANISHING : VANISHING;
    prober_run(flux, constant_cells(z).z, constant_cells(step).z, 0);
    arb_set(out, flux->value);
    prober_run(flux, constant_cells(z).z, constant_cells(2 * step).z, 0);
    arb_sub(out, out, flux->value, PROBER_BITS);
    arb_mul_2exp_si(out, out, -ilogb(step));
    if (step < 0)
        arb_neg(out, out);
}

/* How characteristics meet the shock. Each array is for u-, then u+. */
typedef struct {
    int sign[2]; /* 1 if they enter; 0 if it is sonic to a hundred digits, or that is unknown */
    bool slow;   /* lambda f' is tiny everywhere */
    decimal courant[2], least_inflow;
} characteristics;

static characteristics measure_characteristics(const generator *g) {
    enum { SONIC_BITS = 340 };
    characteristics out = {0};
    prober flux;
    bool ready = prober_init(&flux, g, g->model->value, 1);
    arb_ptr v = _arb_vec_init(5), inflow = v, courant = v + 2, scale = v + 3, speed = v + 4;
    arb_set_si(speed, g->model->frame.advance);
    arb_div_si(speed, speed, g->model->frame.phases, PROBER_BITS);
    fault ignored;
    if (g->model->any_speed)
        (void)constant_enclose(speed, g->model->problem->graph, g->model->speed, flux.parameter,
                               flux.parameter, PROBER_BITS, &ignored);
    const double states[] = {0.5, -0.5, 0.1875};
    for (int i = 0; i < 3; i++) {
        arb_indeterminate(courant);
        if (ready)
            courant_at(courant, &flux, states[i]);
        if (arb_is_finite(courant) && arf_cmpabs(arb_midref(courant), arb_midref(scale)) > 0)
            arb_abs(scale, courant);
        if (i < 2)
            arb_sub(inflow + i, i ? speed : courant, i ? courant : speed, PROBER_BITS);
    }
    out.slow = middle_of(scale) < 1e-6;
    arb_mul_2exp_si(scale, scale, -SONIC_BITS);
    for (int end = 0; end < 2; end++) {
        if (!arb_is_finite(inflow + end))
            arb_set_d(inflow + end, generator_inflow(g, 2 * end - 1));
        if (arf_cmpabs(arb_midref(inflow + end), arb_midref(scale)) <= 0)
            arb_zero(inflow + end);
        out.sign[end] = arf_sgn(arb_midref(inflow + end));
        (end ? arb_sub : arb_add)(courant, speed, inflow + end, PROBER_BITS);
        if (arf_cmpabs(arb_midref(courant), arb_midref(scale)) <= 0)
            arb_zero(courant);
        out.courant[end] = decimal_of_arf(arb_midref(courant), 4, ROUND_NEAREST);
    }
    arf_min(arb_midref(inflow), arb_midref(inflow), arb_midref(inflow + 1));
    out.least_inflow = decimal_of_arf(arb_midref(inflow), 2, ROUND_NEAREST);
    _arb_vec_clear(v, 5);
    prober_clear(&flux);
    return out;
}

static bool flows_in(const generator *g) {
    return generator_inflow(g, -1) > SLOWEST_INFLOW && generator_inflow(g, 1) > SLOWEST_INFLOW;
}

static bool check_characteristics(generator *g, fault *why) {
    if (flows_in(g))
        return true;
    characteristics c = measure_characteristics(g);
    int side = c.sign[0] < c.sign[1] ? -1 : 1, sign = c.sign[side > 0];
    if (sign > 0) {
        if (!isfinite(generator_inflow(g, -1) + generator_inflow(g, 1)))
            return true; /* check_range says why */
        side = generator_inflow(g, -1) < generator_inflow(g, 1) ? -1 : 1;
        if (!c.slow && singular_at_end(g, side) == KINK)
            return refuse_end(why, KINK, side);
        return fault_refuse(why,
                            "characteristics enter the shock at only about %s cells a step, and "
                            "the search, in doubles, cannot resolve so slow a decay. Try %s",
                            c.least_inflow.text,
                            c.slow ? "a larger lambda, so that lambda |f'| is about 1/2"
                                   : "end states whose f' is further from the shock's speed");
    }
    bool expansion = c.sign[0] < 0 && c.sign[1] < 0;
    if (expansion)
        fault_write(why, FAULT_REFUSED, "this is an expansion shock");
    else if (sign < 0)
        fault_write(why, FAULT_REFUSED, "characteristics leave the shock on the side of %s",
                    end_state_name(side));
    else
        fault_write(why, FAULT_REFUSED, "%s is sonic, to 100 digits", end_state_name(side));
    fault_append(why,
                 ": the proof needs Lax's condition lambda f'(u_minus) > lambda speed > lambda "
                 "f'(u_plus), which carries disturbances into the shock, but these are about %s, "
                 "%s and %s. Try %s",
                 c.courant[0].text, about(generator_speed(g), 4).text, c.courant[1].text,
                 expansion ? "exchanging u_minus and u_plus" : "end states that meet it");
    return false;
}

/* Adds `sign` times an Euler step's result in the middle of 2p + 1 cells. */
static void add_next_cell(arb_t sum, prober *flux, const double *z, slong sign) {
    arb_set_d(flux->value, z[flux->inputs / 2]);
    arb_addmul_si(sum, flux->value, sign, PROBER_BITS);
    for (slong right = 0; right < 2; right++) {
        prober_run(flux, z + right, NULL, 0);
        arb_addmul_si(sum, flux->value, right ? sign : -sign, PROBER_BITS);
    }
}

/* Whether, on a few irregular stencils, that result ignores the cells at even distances. */
static bool decouples(generator *g) {
    prober flux;
    bool ignores = prober_init(&flux, g, g->model->value, 1);
    SCOPED(arb, effect);
    for (int trial = 1; ignores && trial <= 4; trial++) {
        double z[2 * MAX_HALF_STENCIL + 1], changed[2 * MAX_HALF_STENCIL + 1];
        for (int l = 0; l <= 2 * MAX_HALF_STENCIL; l++) {
            z[l] = sin(trial * (l + 1.3)) / 2;
            changed[l] = (l - g->model->p) % 2 ? z[l] : cos(trial + l) / 2;
        }
        arb_zero(effect);
        add_next_cell(effect, &flux, z, 1);
        add_next_cell(effect, &flux, changed, -1);
        ignores = arb_is_finite(effect) && arb_contains_zero(effect);
    }
    prober_clear(&flux);
    return ignores;
}

/* Rounds the slopes at an end state from many bits, where they have one value. */
static void sharpen_slopes(generator *g, int side) {
    prober probe;
    if (prober_init_slopes(&probe, g) &&
        prober_run(&probe, constant_cells(-0.5 * side).z, NULL, 0) < 1e-30)
        for (slong k = 1; k < probe.outputs; k++)
            g->stepper.flux.end_slopes[side > 0][k - 1] = middle_of(probe.value + k);
    prober_clear(&probe);
}

static double least_tail_radius(generator *g, int side) {
    return generator_tail_radius(g, side, generator_tail_best_rate(g, side));
}

/* With enough digits to show that it is above 1. */
static decimal growth_text(double factor) {
    return about(factor, 4 + (int)fmax(0, -log10(fmax(factor - 1, 1e-12))));
}

static bool check_stability(generator *g, int side, fault *why) {
    const double most = 1 + 1e-12;
    if (least_tail_radius(g, side) <= most)
        return true;
    singularity kind = singular_at_end(g, side);
    decimal courant = about(generator_courant(g, side), 4);
    if (kind != SMOOTH && fabs(generator_courant(g, side)) > 1)
        return fault_refuse(why,
                            "the Courant number lambda f' at %s is about %s, and a branch of g "
                            "seems to amplify disturbances there (unproved). Try a smaller lambda",
                            end_state_name(side), courant.text);
    if (kind != SMOOTH)
        return refuse_end(why, kind, side);
    sharpen_slopes(g, side);
    double least = least_tail_radius(g, side);
    return least <= most ||
           fault_refuse(why,
                        "the scheme seems linearly unstable at %s, where lambda f' is about %s "
                        "(unproved, from slopes found in %d-bit arithmetic): a step amplifies some "
                        "wave by about %s, and by %s or more under every decaying weight. "
                        "Try %s",
                        end_state_name(side), courant.text, PROBER_BITS,
                        growth_text(generator_tail_radius(g, side, 1)).text,
                        growth_text(least).text, stabilising_advice(g));
}

bool end_states_check(generator *g, fault *why) {
    if (!check_defined(g, -1, why) || !check_defined(g, 1, why))
        return false;
    for (int side = -1; side <= 1 && !flows_in(g); side += 2)
        sharpen_slopes(g, side);
    if (!check_characteristics(g, why) || !check_range(g, -1, why) || !check_range(g, 1, why) ||
        !check_stability(g, -1, why) || !check_stability(g, 1, why))
        return false;
    if (g->model->stages == 1 && decouples(g))
        return fault_refuse(why,
                            "a step never mixes odd and even cells (unproved, but so in every "
                            "trial in %d-bit arithmetic). Then the odd-even mode (eigenvalue -1) "
                            "is not damped: it oscillates for ever, and no shock attracts its "
                            "neighbours. Try less viscosity in g, as in modified_lax_friedrichs",
                            PROBER_BITS);
    return true;
}
