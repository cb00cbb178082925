/* Godunov's shock at q = 1/4 is x = 0. Left of it a small x_j = t has the defect -t/2 in row j and
 * t/2 in row j + 1, and right of it in rows j and j - 1, so every norm is known. */
#include "support/shocks.h"
#include "trusted/scheme/enclose.h"

#include <math.h>

enum { BALL_J = 4, WIDE_J = 8, PRECISION = 128 };

static const double RADIUS = 0x1p-30, GAIN = 5, ERROR = 0.25;

typedef struct {
    shock_fixture shock;
    shock_ball ball;
    enclosure e;
    arb_ptr x;
} bench;

static void bench_init(bench *b, const char *contents, const fmpq *parameter) {
    fault why;
    fixture_init(&b->shock, contents, 1);
    ball_init(&b->ball, &b->shock.model, BALL_J);
    for (slong i = 0; i < b->shock.model.frame.phases * (2 * BALL_J + 1); i++)
        arb_set_d(b->ball.radius + i, RADIUS);
    fmpq_set_si(b->ball.q, 1, 4);
    fmpq_set_si(b->ball.alpha, 2, 1);
    fmpq_set_si(b->ball.beta, 4, 1);
    b->ball.gain = GAIN;
    b->ball.error = ERROR;
    b->x = _arb_vec_init(2 * WIDE_J + 1);
    assert_true(enclosure_init(&b->e, &b->ball, parameter, PRECISION, &why));
}

static void bench_clear(bench *b) {
    _arb_vec_clear(b->x, 2 * WIDE_J + 1);
    enclosure_clear(&b->e);
    ball_clear(&b->ball);
    fixture_clear(&b->shock);
}

static const char GODUNOV[] = STANDING_BURGERS "lambda = 1/2\nscheme = godunov\n";

static void assert_cell(const enclosure *e, slong j, double centre, double radius) {
    arb_t u;
    arb_init(u);
    enclosure_cell(u, e, j);
    assert_true(fabs(arf_get_d(arb_midref(u), ARF_RND_NEAR) - centre) < 1e-15);
    assert_true(mag_get_d(arb_radref(u)) >= radius * (1 - 1e-7));
    assert_true(mag_get_d(arb_radref(u)) <= radius * (1 + 1e-6) + 1e-30);
    arb_clear(u);
}

static void enclosure_has_the_error_of_both_edges(void **state) {
    (void)state;
    bench b;
    bench_init(&b, GODUNOV, NULL);
    arb_set_d(b.ball.centre + BALL_J + 2, 0.125);
    double unit = 2 * ERROR * RADIUS;
    assert_cell(&b.e, 0, 0.5, 2 * unit);
    assert_cell(&b.e, 2, -0.75, 2 * unit);
    assert_cell(&b.e, 3, -1.25, 2 * unit);
    assert_cell(&b.e, BALL_J + 2, -1, (1 / 2.0 + 1 / 4.0) * unit);
    assert_cell(&b.e, -BALL_J - 1, 1, (1 / 4.0 + 1 / 16.0) * unit);
    bench_clear(&b);
}

static void enclosure_is_that_of_the_phase_asked_for(void **state) {
    (void)state;
    bench b;
    bench_init(&b, MOVING_BURGERS "scheme = godunov\n", NULL);
    b.ball.phase = 2;
    arb_set_d(b.ball.centre + (slong)2 * (2 * BALL_J + 1) + BALL_J, 0.125);
    assert_cell(&b.e, 0, 0.5 + 2 * (0.25 + 0.4 + 0.125), 4 * ERROR * RADIUS);
    bench_clear(&b);
}

static void distance_is_gain_times_defect(void **state) {
    (void)state;
    const struct {
        slong j;
        double size; /* of x_j, in units of RADIUS */
        bool euclidean;
        double defect; /* 0 if x is outside the ball */
    } cases[] = {
        {-3, 0.5, false, 0.25},
        {-3, 0.5, true, M_SQRT2 / 4},
        {-3, -0.999, false, 0.4995},
        {-3, -1.001, false, 0},
        {-3, NAN, false, 0},
        {-3, NAN, true, 0},
        {BALL_J + 2, 0.24, false, 0.48},
        {BALL_J + 2, 0.26, false, 0},
        {-WIDE_J, 1 / 300.0, false, 128 / 300.0},
        {-WIDE_J, 1 / 250.0, false, 0},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        bench b;
        fault why;
        bench_init(&b, GODUNOV, NULL);
        b.ball.euclidean = cases[i].euclidean;
        arb_set_d(b.x + WIDE_J + cases[i].j, cases[i].size * RADIUS);
        bool inside = enclosure_refine(&b.e, b.x, WIDE_J, &why);
        assert_int_equal(inside, cases[i].defect > 0);
        double expected = inside ? GAIN * cases[i].defect : ERROR;
        assert_true(fabs(mag_get_d(b.e.distance) / expected - 1) < 1e-6);
        assert_ptr_equal(b.e.x, inside ? b.x : b.ball.centre);
        bench_clear(&b);
    }
}

static void offset_is_measured_from_the_centre_in_the_balls_norm(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, GODUNOV, NULL);
    arb_set_d(b.ball.centre + 1, 0.8 * RADIUS);
    arb_set_d(b.ball.centre + 2, 0.8 * RADIUS);
    b.ball.euclidean = true;
    assert_false(enclosure_refine(&b.e, b.x, WIDE_J, &why));
    assert_contains(why.message, "1.14 radii");
    b.ball.euclidean = false;
    assert_false(enclosure_refine(&b.e, b.x, BALL_J - 1, &why));
    assert_contains(why.message, "narrower");
    assert_true(enclosure_refine(&b.e, b.x, BALL_J, &why));
    assert_cell(&b.e, -3, 1, 0);
    arb_set_d(b.x + WIDE_J - 3, 1.5 * RADIUS);
    assert_true(enclosure_refine(&b.e, b.x, WIDE_J, &why));
    bench_clear(&b);
}

/* With central differences and viscosity, x_J = t leaves the defect t/12 in the row after. */
static void defect_counts_rows_beyond_the_window(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, STANDING_BURGERS "lambda = 1/2\nscheme = modified_lax_friedrichs\n", NULL);
    fmpq_set_si(b.ball.alpha, 1L << 60, 1);
    arb_set_d(b.x + (slong)2 * BALL_J, RADIUS / 2);
    assert_true(enclosure_refine(&b.e, b.x, BALL_J, &why));
    assert_true(fabs(mag_get_d(b.e.distance) / (GAIN * 0x1p60 / 24) - 1) < 1e-6);
    bench_clear(&b);
}

static void parameter_reaches_the_states_and_the_defect(void **state) {
    (void)state;
    bench b;
    fault why;
    fmpq_t parameter;
    fmpq_init(parameter);
    fmpq_set_si(parameter, 3, 4);
    bench_init(&b,
               BURGERS "a in [1/2, 1]\nu_minus = a\nu_plus = -a\nlambda = 1/2\nscheme = godunov",
               parameter);
    assert_cell(&b.e, -1, 0.75, 3 * ERROR * RADIUS);
    arb_set_d(b.x + WIDE_J - 3, RADIUS / 2);
    assert_true(enclosure_refine(&b.e, b.x, WIDE_J, &why));
    assert_true(fabs(mag_get_d(b.e.distance) / (GAIN * 3 / 16) - 1) < 1e-6);
    bench_clear(&b);
    fmpq_clear(parameter);
}

/* Arb's radii have 30 bits. Each must be at least what its upward operations make of the closed
 * form: x_2 = RADIUS/2 has a defect of a quarter radius. */
static void radii_round_upwards(void **state) {
    (void)state;
    bench b;
    fault why;
    bench_init(&b, GODUNOV, NULL);
    mag_t least, part;
    arb_t u, row, expected;
    mag_init(least), mag_init(part);
    arb_init(u), arb_init(row), arb_init(expected);
    enclosure_clear(&b.e);
    b.ball.error = b.ball.gain = 1.0 / 3;
    assert_true(enclosure_init(&b.e, &b.ball, NULL, PRECISION, &why));
    assert_true(mag_get_d(b.e.distance) >= b.ball.error);

    arb_get_mag(part, b.ball.radius);
    mag_mul(part, part, b.e.distance);
    arb_add_error_mag(row, part);
    arb_add(expected, expected, row, PRECISION);
    arb_sub(expected, expected, row, PRECISION);
    arb_mul(expected, expected, b.e.jump, PRECISION);
    arb_add(expected, expected, b.e.middle, PRECISION);
    enclosure_cell(u, &b.e, 2);
    assert_true(mag_cmp(arb_radref(u), arb_radref(expected)) >= 0);

    arb_set_d(b.x + WIDE_J + 2, RADIUS / 2);
    assert_true(enclosure_refine(&b.e, b.x, WIDE_J, &why));
    mag_set_d(least, b.ball.gain);
    mag_set_d(part, 0.25);
    mag_mul(least, least, part);
    assert_true(mag_cmp(b.e.distance, least) >= 0);
    mag_clear(least), mag_clear(part);
    arb_clear(u), arb_clear(row), arb_clear(expected);
    bench_clear(&b);
}

static void undefined_end_states_give_no_enclosure(void **state) {
    (void)state;
    bench b;
    enclosure e;
    fault why;
    bench_init(
        &b,
        BURGERS
        "m in [1, 2]\nu_minus = sqrt(m)\nu_plus = -u_minus\nlambda = 1/2\nscheme = godunov\n",
        &(fmpq){1, 1});
    assert_false(enclosure_init(&e, &b.ball, &(fmpq){-1, 1}, PRECISION, &why));
    enclosure_clear(&e);
    bench_clear(&b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(enclosure_has_the_error_of_both_edges),
        cmocka_unit_test(enclosure_is_that_of_the_phase_asked_for),
        cmocka_unit_test(distance_is_gain_times_defect),
        cmocka_unit_test(offset_is_measured_from_the_centre_in_the_balls_norm),
        cmocka_unit_test(defect_counts_rows_beyond_the_window),
        cmocka_unit_test(parameter_reaches_the_states_and_the_defect),
        cmocka_unit_test(radii_round_upwards),
        cmocka_unit_test(undefined_end_states_give_no_enclosure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
