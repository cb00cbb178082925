#include "trusted/proof/line/glue.h"

enum { PRECISION = 192 };

/* Whether |c_j - c'_j| + error rho_j <= rho'_j in row `to` of the outer ball (c', rho'). The inner
 * ball (c, rho) is relabelled first: its phase k becomes phase k + turn. */
static bool row_fits(const shock_ball *inner, const shock_ball *outer, slong turn, site to) {
    const frame phases = inner->model->frame, relabelling = {turn, phases.phases};
    site from = {frame_previous(relabelling, to.phase), to.component, to.j};
    slong shift = frame_shift(relabelling, from.phase);
    from.j += shift;
    SCOPED(arb, distance, inner_radius, centre, radius);
    ball_row(distance, inner_radius, inner, from, PRECISION);
    ball_row(centre, radius, outer, to, PRECISION);
    arb_sub(distance, distance, centre, PRECISION);

    /* The term of (shift), for a phase that the relabelling moves by a cell. */
    SCOPED(fmpq, offset);
    SCOPED(arb, part);
    frame_mass(offset, phases, inner->q, from.phase, NULL);
    frame_shift_offset(offset, offset, to.j, shift);
    arb_set_fmpq(part, offset, PRECISION);
    arb_add(distance, distance, part, PRECISION);

    arb_abs(distance, distance);
    arb_set_d(part, inner->error);
    arb_addmul(distance, inner_radius, part, PRECISION);
    return arb_is_finite(distance) && arb_le(distance, radius);
}

/* Beyond these rows both centres are zero and both radii fall at one rate. */
static bool shock_fits(const shock_ball *inner, const shock_ball *outer, slong turn) {
    layout rows = model_layout(outer->model, FLINT_MAX(inner->J, outer->J) + 2);
    for (slong n = 0; n < layout_size(rows); n++)
        if (!row_fits(inner, outer, turn, layout_site(rows, n)))
            return false;
    return true;
}

bool balls_glue(const shock_ball *a, const shock_ball *b, slong turn) {
    assert(!a->euclidean && !b->euclidean && (turn == 0 || turn == 1));
    assert(fmpq_equal(a->alpha, b->alpha) && fmpq_equal(a->beta, b->beta));
    return shock_fits(a, b, turn) || shock_fits(b, a, -turn);
}
