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

void ball_row(arb_t centre, arb_t radius, const shock_ball *ball, slong phase, slong j,
              slong precision) {
    slong J = ball->J, nearest = FLINT_MAX(-J, FLINT_MIN(j, J));
    slong index = phase * (2 * J + 1) + J + nearest;
    if (j == nearest) {
        arb_set(centre, ball->centre + index);
        arb_set(radius, ball->radius + index);
        return;
    }
    arb_zero(centre);
    arb_set_fmpq(radius, j > 0 ? ball->alpha : ball->beta, precision);
    arb_pow_ui(radius, radius, (ulong)FLINT_ABS(j - nearest), precision);
    arb_div(radius, ball->radius + index, radius, precision);
}
