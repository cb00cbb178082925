/* The march that evaluates a travelling profile, against the scheme on cells. Its data are dyadic
 * and short, so that the march in doubles is exact. */
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/scheme/orbit.h"

#include <math.h>

#define SCHEME BURGERS "u_minus = 1\nu_plus = 0\ng(a, b) = (f(a) + f(b))/2 - (b - a)/2\n"

enum { HALF = 6, PRECISION = 128 };
static const double CENTRE[] = {0.125, -0.25, 0.0625}, SIGMA = 0.25, LEAST = 0.1;

typedef struct {
    problem *problem;
    model model;
    shock_ball start;
    orbit orbit;
    mag_t limit;
    fault why;
} march;

/* alpha and beta are in thirds. */
static void march_init(march *m, const char *contents, double q, slong alpha, slong beta) {
    *m = (march){.problem = problem_of(contents)};
    assert_true(model_init_any_speed(&m->model, m->problem, m->problem->shock.tableau, &m->why));
    ball_init(&m->start, &m->model, 1);
    SCOPED(arf, mass);
    arf_set_d(mass, q), arf_get_fmpq(m->start.q, mass);
    fmpq_set_si(m->start.alpha, alpha, 3), fmpq_set_si(m->start.beta, beta, 3);
    for (slong n = 0; n < 3; n++)
        arb_set_d(m->start.centre + n, CENTRE[n]);
    m->start.orbit = (orbit_bounds){.lifetime = 2, .tolerance = 1e9, .least = LEAST};
    mag_inf(m->limit);
}

static void march_start(march *m, double q, slong alpha, slong beta) {
    march_init(m, SCHEME "lambda = 1/2\n", q, alpha, beta);
    assert_true(orbit_init(&m->orbit, &m->start, NULL, PRECISION, &m->why));
}

static void march_clear(march *m) {
    orbit_clear(&m->orbit), ball_clear(&m->start), model_clear(&m->model);
    problem_free(m->problem);
}

static double sharp_shock(slong j, double q) {
    return j < 0 ? 1 : j > 0 ? 0 : 0.5 + q;
}

static double cell(slong j, double q) {
    return sharp_shock(j, q) + (FLINT_ABS(j) <= 1 ? CENTRE[j + 1] : 0) -
           (FLINT_ABS(j - 1) <= 1 ? CENTRE[j] : 0);
}

static double flux(slong j, double q) {
    double a = cell(j, q), b = cell(j + 1, q);
    return (a * a + b * b) / 4 - (b - a) / 2;
}

/* Row j after a step and a shift: the mass up to cell j, less that of the sharp shock. */
static double stepped_row(slong j, double q, slong shift) {
    double row = 0;
    for (slong i = -HALF; i <= j; i++)
        row += cell(i + shift, q) - (flux(i + shift, q) - flux(i + shift - 1, q)) / 2 -
               sharp_shock(i, q + SIGMA - (double)shift);
    return row;
}

/* What is cut off a window of half-width 1, in the proof's norm. */
static double cut_off(double q, slong shift, double alpha, double beta) {
    double most = 0;
    for (slong j = -HALF; j <= HALF; j++)
        if (FLINT_ABS(j) > 1)
            most = fmax(most, fabs(stepped_row(j, q, shift)) *
                                  pow(j > 0 ? alpha : beta, fabs((double)j)));
    return most * fmax(alpha, beta) / LEAST;
}

static void assert_just_above(const mag_t found, double expected) {
    if (!(mag_get_d(found) >= expected * (1 - 1e-14) && mag_get_d(found) <= expected * (1 + 1e-7)))
        fail_msg("%.15g for %.15g", mag_get_d(found), expected);
}

static void a_step_is_the_scheme_and_pays_for_what_it_cuts_off(void **state) {
    (void)state;
    static const slong thirds[][2] = {{4, 20}, {20, 4}, {5, 4}};
    for (slong n = 0; n < 9; n++) {
        slong shift = n % 3 - 1, alpha = thirds[n / 3][0], beta = thirds[n / 3][1];
        double q = 0.125 + 0.5 * (double)shift;
        march m;
        march_start(&m, q, alpha, beta);
        assert_true(orbit_step(&m.orbit, shift, m.limit));
        assert_true(arf_equal_d(arb_midref(m.orbit.q), q + SIGMA - (double)shift));
        for (slong j = -1; j <= 1; j++)
            assert_true(arf_equal_d(arb_midref(m.orbit.x + 1 + j), stepped_row(j, q, shift)));
        assert_just_above(m.orbit.distance, cut_off(q, shift, (double)alpha / 3, (double)beta / 3));
        march_clear(&m);
    }
}

static void the_first_error_decays_at_the_rate(void **state) {
    (void)state;
    march m;
    march_init(&m, SCHEME "lambda = 1/2\n", 0.5, 4, 4);
    m.start.error = 0.1;
    assert_true(orbit_init(&m.orbit, &m.start, NULL, PRECISION, &m.why));
    assert_just_above(m.orbit.distance, 0.1);
    assert_just_above(m.orbit.rate, 2.0 / 3);
    assert_true(orbit_step(&m.orbit, 0, m.limit));
    assert_just_above(m.orbit.distance, 0.2 / 3 + cut_off(0.5, 0, 4.0 / 3, 4.0 / 3));
    march_clear(&m);
}

static void limits_are_not_passed_by_a_rounding(void **state) {
    (void)state;
    march m;
    march_start(&m, 0.5, 4, 4);
    assert_true(orbit_step(&m.orbit, 0, m.limit));
    double error = mag_get_d(m.orbit.distance);
    march_clear(&m);
    march_start(&m, 0.5, 4, 4);
    m.start.orbit.tolerance = nextafter(error, 0);
    assert_false(orbit_step(&m.orbit, 0, m.limit));
    march_clear(&m);
    march_start(&m, 1.5 - SIGMA + 0x1p-40, 4, 4);
    assert_false(orbit_step(&m.orbit, 0, m.limit));
    assert_true(orbit_step(&m.orbit, 1, m.limit));
    march_clear(&m);
}

static void a_march_needs_its_speed(void **state) {
    (void)state;
    march m;
    SCOPED(fmpq, c);
    fmpq_set_si(c, -1, 1);
    march_init(&m, SCHEME "c in [1/9, 1/4]\nlambda = sqrt(c)\n", 0.5, 4, 4);
    assert_false(orbit_init(&m.orbit, &m.start, c, PRECISION, &m.why));
    march_clear(&m);
}

static void each_phase_takes_its_own_ball(void **state) {
    (void)state;
    enum { PHASES = 4 };
    shock_fixture f;
    shock_ball each[PHASES], all;
    fixture_init(&f, SCHEME "lambda = 1/2\n", 1);
    for (slong k = 0; k < PHASES; k++) {
        each[k] = (shock_ball){.J = 1, .orbit.tolerance = 0.125};
        each[k].centre = _arb_vec_init(3), each[k].radius = _arb_vec_init(3);
        fmpq_init(each[k].q), fmpq_init(each[k].alpha), fmpq_init(each[k].beta);
        arb_set_si(each[k].centre + 2, k + 1), arb_set_si(each[k].radius + 2, k + 10);
    }
    orbit_phases(&all, &f.model, each);
    assert_true(all.gain == 8);
    for (slong k = 0; k < PHASES; k++) {
        slong index = layout_index(ball_layout(&all), (site){.phase = k, .j = 1});
        assert_true(arb_equal_si(all.centre + index, k + 1) &&
                    arb_equal_si(all.radius + index, k + 10));
        _arb_vec_clear(each[k].centre, 3), _arb_vec_clear(each[k].radius, 3);
    }
    ball_clear(&all), fixture_clear(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_is_the_scheme_and_pays_for_what_it_cuts_off),
        cmocka_unit_test(the_first_error_decays_at_the_rate),
        cmocka_unit_test(limits_are_not_passed_by_a_rounding),
        cmocka_unit_test(a_march_needs_its_speed), cmocka_unit_test(each_phase_takes_its_own_ball)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
