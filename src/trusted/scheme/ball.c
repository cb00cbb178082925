#include "trusted/scheme/ball.h"

void ball_init(shock_ball *ball, const model *m, slong J) {
    *ball = (shock_ball){.model = m, .J = J};
    ball->centre = _arb_vec_init(layout_size(ball_layout(ball)));
    ball->radius = _arb_vec_init(layout_size(ball_layout(ball)));
    fmpq_init(ball->q);
    fmpq_init(ball->alpha);
    fmpq_init(ball->beta);
}

void ball_clear(shock_ball *ball) {
    if (!ball->model)
        return;
    _arb_vec_clear(ball->centre, layout_size(ball_layout(ball)));
    _arb_vec_clear(ball->radius, layout_size(ball_layout(ball)));
    fmpq_clear(ball->q);
    fmpq_clear(ball->alpha);
    fmpq_clear(ball->beta);
}

void ball_row(arb_t centre, arb_t radius, const shock_ball *ball, site row, slong precision) {
    site nearest = layout_nearest(ball_layout(ball), row);
    slong index = layout_index(ball_layout(ball), nearest);
    if (row.j == nearest.j) {
        arb_set(centre, ball->centre + index);
        arb_set(radius, ball->radius + index);
        return;
    }
    /* radius_j = radius_J / alpha^(j - J), and alike on the left. */
    arb_zero(centre);
    arb_set_fmpq(radius, row.j > 0 ? ball->alpha : ball->beta, precision);
    arb_pow_ui(radius, radius, (ulong)FLINT_ABS(row.j - nearest.j), precision);
    arb_div(radius, ball->radius + index, radius, precision);
}
