#include "trusted/proof/line/glue.h"

enum { PRECISION = 192 };

/* Whether |inner's centre - outer's| + error * inner's radius <= outer's radius in one row. */
static bool row_fits(const shock_ball *inner, slong phase, const shock_ball *outer, slong turn,
                     slong j) {
    slong phases = inner->model->frame.phases, outer_phase = (phase + turn + phases) % phases;
    slong shift = (phase + turn - outer_phase) / phases;
    shift_term term = frame_shift_term(j, shift);
    arb_ptr v = _arb_vec_init(5);
    arb_ptr distance = v, inner_radius = v + 1, centre = v + 2, radius = v + 3, part = v + 4;
    ball_row(distance, inner_radius, inner, phase, j + shift, PRECISION);
    ball_row(centre, radius, outer, outer_phase, j, PRECISION);
    arb_sub(distance, distance, centre, PRECISION);
    fmpq_t moved;
    fmpq_init(moved);
    fmpq_set_si(moved, 2 * term.slope * phase + term.halves * phases, (ulong)(2 * phases));
    arb_set_fmpq(part, moved, PRECISION);
    arb_add(distance, distance, part, PRECISION);
    arb_set_fmpq(part, inner->q, PRECISION);
    arb_addmul_si(distance, part, term.slope, PRECISION);
    arb_abs(distance, distance);
    arb_set_d(part, inner->error);
    arb_addmul(distance, inner_radius, part, PRECISION);
    bool fits = arb_is_finite(distance) && arb_le(distance, radius);
    fmpq_clear(moved);
    _arb_vec_clear(v, 5);
    return fits;
}

/* Beyond these rows both centres are zero and both radii fall at one rate. */
static bool shock_fits(const shock_ball *inner, const shock_ball *outer, slong turn) {
    slong last = FLINT_MAX(inner->J, outer->J) + 2;
    for (slong phase = 0; phase < inner->model->frame.phases; phase++)
        for (slong j = -last; j <= last; j++)
            if (!row_fits(inner, phase, outer, turn, j))
                return false;
    return true;
}

bool balls_glue(const shock_ball *a, const shock_ball *b, slong turn) {
    return shock_fits(a, b, turn) || shock_fits(b, a, -turn);
}
