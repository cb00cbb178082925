#include "trusted/proof/trapping/inner.h"

enum { FIRST_STEPS = 32, WINDOW_FACTOR = 4, CELL_PRECISION = 128 };

/* The first of the boxes before `count` that has the mass q, or -1; and q's place tau in it. */
static slong box_with(fmpq_t place, const trap_setup *s, const trap_piece *p, slong count,
                      const fmpq_t q) {
    SCOPED(fmpq, lo, hi);
    for (slong n = 0; n < count; n++) {
        frame_mass(lo, s->model.frame, p->knots + n % p->segments, n / p->segments, NULL);
        frame_mass(hi, s->model.frame, p->knots + n % p->segments + 1, n / p->segments, NULL);
        if (fmpq_cmp(q, lo) < 0 || fmpq_cmp(hi, q) < 0)
            continue;
        /* tau = (2 q - lo - hi)/(hi - lo) */
        fmpq_mul_2exp(place, q, 1);
        fmpq_sub(place, place, lo);
        fmpq_sub(place, place, hi);
        fmpq_sub(hi, hi, lo);
        if (!fmpq_is_zero(hi))
            fmpq_div(place, place, hi);
        return n;
    }
    return -1;
}

bool trap_piece_has(const trap_setup *s, const trap_piece *p, const fmpq_t q) {
    SCOPED(fmpq, place);
    return box_with(place, s, p, trap_starting_boxes(s, p), q) >= 0;
}

/* Where an orbit was, `steps` steps before it had the mass q; they are whole rounds of the phases.
 * False if that mass may lie in either of two boxes. */
static bool look_back(trap_box *out, slong *phase, trap_box *slice, const trap_setup *s,
                      const trap_piece *p, const fmpq_t q, slong steps) {
    SCOPED(fmpq, guess, place);
    fmpq_set(guess, q);
    tube error = tube_of(0);
    slong turns = 0;
    if (s->drifts) {
        /* q - steps drift = turns + guess + error */
        tube mass = tube_sub(tube_of_rational(q), tube_scale(tube_of((double)steps), s->drift));
        turns = (slong)floor(mass.centre);
        fmpq_set_si(guess, (slong)ldexp(mass.centre - (double)turns, 52), (ulong)1 << 52);
        error = tube_sub(tube_sub(mass, tube_of((double)turns)), tube_of_rational(guess));
    }
    slong n = box_with(place, s, p, trap_starting_boxes(s, p), guess);
    tube tau = tube_of_rational(place);
    if (s->drifts) {
        tau = tube_add(tau, tube_scale(trap_places_per_mass(p, n), error));
        if (!(tube_reach(tau) < 1))
            return false;
    }
    trap_box_slice(slice, p->boxes + n, tau);
    trap_box_move(out, slice, -turns);
    *phase = n / p->segments;
    return true;
}

/* With a stride, the box itself. */
static bool own_box(trap_box *out, const trap_setup *s, const trap_piece *p, const fmpq_t q,
                    fault *why) {
    SCOPED(fmpq, place);
    slong n = box_with(place, s, p, trap_starting_boxes(s, p), q);
    if (!trap_box_init(out, &s->ratios, p->J, why))
        return false;
    trap_box_slice(out, p->boxes + n, tube_of_rational(place));
    return true;
}

bool trap_inner_box(trap_box *out, const trap_setup *s, const trap_piece *p, const fmpq_t q,
                    double goal, const engine *e, const context *ctx, fault *why) {
    if (s->stride)
        return own_box(out, s, p, q, why);
    slong J = FLINT_MIN(FLINT_MAX(WINDOW_FACTOR * p->J, p->inner_J), MAX_TRAP_WINDOW);
    trap_stepper stepper;
    trap_box slice = {0}, link = {0};
    *out = link;
    bool ok = trap_stepper_init(&stepper, s, J, e, ctx, why) &&
              trap_box_init(out, &s->ratios, J, why) && trap_box_init(&link, &s->ratios, J, why) &&
              trap_box_init(&slice, &s->ratios, p->J, why);
    double best = INFINITY;
    slong steps = (FLINT_MAX(FIRST_STEPS, p->steps) / p->phases + 1) * p->phases, phase = 0;
    for (; ok && best > goal && steps <= 4 * MAX_TRAP_STEPS; steps *= 2) {
        if (!look_back(&link, &phase, &slice, s, p, q, steps))
            continue;
        for (slong n = 0; ok && n < steps; n++)
            ok = trap_chain_step(&link, &phase, &stepper, why);
        if (!ok || !(trap_box_spread(&link) < 0.9 * best))
            break;
        best = trap_box_spread(&link);
        trap_box_move(out, &link, 0);
    }
    trap_stepper_clear(&stepper);
    trap_box_clear(&slice);
    trap_box_clear(&link);
    return ok && (best < INFINITY || fault_refuse(why, "no inner box was found at this mass"));
}

void trap_box_cell(arb_t u, const trap_box *b, slong j, const arb_t middle, const arb_t jump) {
    tube z = trap_box_middle_cell(b, j, 0);
    z.radius = rounded_up(z.radius + trap_box_row(b, j).radius + trap_box_row(b, j - 1).radius);
    arb_set_d(u, z.centre);
    mag_set_d(arb_radref(u), z.radius);
    arb_mul(u, u, jump, CELL_PRECISION);
    arb_add(u, u, middle, CELL_PRECISION);
}
