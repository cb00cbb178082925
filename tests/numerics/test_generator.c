#include "numerics/generator/converge.h"
#include "numerics/generator/polish.h"
#include "numerics/generator/spectrum.h"
#include "numerics/generator/tails.h"
#include "search/diagnosis/diagnosis.h"
#include "search/diagnosis/end_states.h"
#include "support/shocks.h"

#include <math.h>
#include <string.h>

#define HALF STANDING_BURGERS "lambda = 1/2\n"
#define WENO "max_speed = 1.1\n"

static double cell(const shock_fixture *f, double q, slong j) {
    return (j == 0 ? q : j < 0 ? 0.5 : -0.5) + f->x[f->J + j] - f->x[f->J + j - 1];
}

static void settle(shock_fixture *f, const char *contents, slong J, double q) {
    fault why;
    fixture_init(f, contents, J);
    if (!end_states_check(f->generator, &why) ||
        !settle_or_diagnose(f->x, f->generator, q, DIAGNOSE_FULLY, &why))
        fail_msg("%s: %s", contents, why.message);
}

/* Polishing measures the defect with the checker's own step, so a shock must not move. */
static void assert_steady(shock_fixture *f, slong numerator, ulong denominator) {
    slong size = f->model.frame.phases * (2 * f->J + 1);
    arb_ptr x = _arb_vec_init(size);
    fmpq_t q;
    fmpq_init(q);
    fmpq_set_si(q, numerator, denominator);
    for (slong i = 0; i < size; i++)
        arb_set_d(x + i, f->x[i]);
    fault why;
    if (!generator_polish(x, f->generator, q, NULL, 100, &why))
        fail_msg("%s: %s", f->problem->canonical, why.message);
    for (slong i = 0; i < size; i++)
        assert_true(fabs(arf_get_d(arb_midref(x + i), ARF_RND_NEAR) - f->x[i]) < 1e-10);
    _arb_vec_clear(x, size);
    fmpq_clear(q);
}

static void settles_and_follows_hard_shocks(void **state) {
    (void)state;
    const struct {
        const char *contents;
        slong J;
    } cases[] = {
        {HALF "scheme = godunov", 5},
        {HALF "scheme = rusanov", 10},
        {HALF "scheme = maccormack", 30},
        {HALF "scheme = engquist_osher_2", 6},
        {HALF WENO "scheme = weno5\ntime = ssprk3", 40},
        {STANDING_BURGERS WENO "lambda = 1/5\nscheme = weno3", 30},
        {STANDING_BURGERS "lambda = 9/10\nscheme = lax_wendroff", 20},
        {BURGERS "u_minus = 1/20\nu_plus = -1/20\nlambda = 1/2\nscheme = modified_lax_friedrichs",
         400},
        {"f(u) = (u - 100)*u/2 - 50*u\nu_minus = 101\nu_plus = 99\nlambda = 1/2\nscheme = force",
         30},
        {MOVING_BURGERS "scheme = lax_wendroff\ntime = rk4", 40},
        {BURGERS "u_minus = 1/2\nu_plus = -3/2\nlambda = 11/32\nscheme = engquist_osher", 25},
        {BURGERS "u_minus = 1.35\nu_plus = 1.05\nlambda = 1\nscheme = godunov\ntime = rk4", 150},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        shock_fixture f;
        fault why;
        settle(&f, cases[i].contents, cases[i].J, 0.125);
        assert_steady(&f, 1, 8);
        assert_true(follow_or_diagnose(f.x, f.generator, 0.125, 0.5, DIAGNOSE_FULLY, &why));
        assert_steady(&f, 1, 2);
        /* The shock of mass 1 is that of mass 0, a cell to the right. */
        assert_true(follow_or_diagnose(f.x, f.generator, 0.5, 0, DIAGNOSE_FULLY, &why));
        double middle = cell(&f, 0, 0);
        assert_true(follow_or_diagnose(f.x, f.generator, 0, 1, DIAGNOSE_FULLY, &why));
        assert_true(fabs(cell(&f, 1, 1) - middle) < 1e-7);
        fixture_clear(&f);
    }
}

/* A constant in f changes nothing but the rounding, which is now about 1e-8. */
static void newton_stops_at_the_noise_of_the_flux(void **state) {
    (void)state;
    shock_fixture f;
    settle(&f, "f(u) = u^2/2 + 1e8\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nscheme = force", 20, 0);
    for (int i = 1; i <= 32; i++)
        assert_true(generator_newton(f.x, f.generator, i / 32.0));
    assert_true(fabs(cell(&f, 1, 1)) < 1e-6);
    fixture_clear(&f);
}

static void a_failed_newton_leaves_the_guess(void **state) {
    (void)state;
    shock_fixture f;
    fixture_init(&f, HALF "scheme = lax_wendroff", 10);
    f.x[3] = 1e200;
    assert_false(generator_newton(f.x, f.generator, 0.25));
    for (int i = 0; i < 21; i++)
        assert_true(f.x[i] == (i == 3 ? 1e200 : 0));
    fixture_clear(&f);
}

static void tails_have_their_closed_forms(void **state) {
    (void)state;
    shock_fixture f;
    /* At u+ a step is x_j <- x_{j-1}/12 + x_j/3 + 7 x_{j+1}/12. */
    settle(&f, HALF "scheme = modified_lax_friedrichs", 30, 0.25);
    for (int side = -1; side <= 1; side += 2) {
        assert_true(fabs(generator_tail_radius(f.generator, side, 2) - 19.0 / 24) < 1e-12);
        assert_true(fabs(generator_tail_best_rate(f.generator, side) - sqrt(7)) < 1e-4);
        assert_true(fabs(generator_tail_decay(f.generator, side) - 7) < 1e-4);
    }
    fixture_clear(&f);
    settle(&f, STANDING_BURGERS "lambda = 1/5\nscheme = lax_wendroff", 60, 0.25);
    assert_true(fabs(generator_tail_decay(f.generator, 1) - 1.2 / 0.8) < 1e-5);
    fixture_clear(&f);
    /* At u- upwinding is x_j <- 2 x_j/5 + 3 x_{j-1}/5, and the shock moves 1/5 of a cell. */
    settle(&f, MOVING_BURGERS "scheme = engquist_osher", 20, 0.25);
    double rate = generator_tail_decay(f.generator, -1);
    assert_true(rate > 2 && fabs((0.4 + 0.6 / rate) * pow(rate, 0.2) - 1) < 1e-5);
    fixture_clear(&f);
}

static void spectral_radius_is_that_of_the_layer_or_the_tails(void **state) {
    (void)state;
    shock_fixture f;
    /* The layer's eigenvalue is 1 - lambda (u_0 - u_1), where u_0 - u_1 = sqrt(7)/2. */
    settle(&f, STANDING_BURGERS "lambda = 7/5\nscheme = engquist_osher", 8, 0.25);
    assert_true(isinf(generator_tail_decay(f.generator, 1)));
    double layer = generator_spectral_radius(f.generator, f.x, 0.25, 10, 10);
    assert_true(fabs(layer - (0.7 * sqrt(7) - 1)) < 1e-6);
    assert_true(fabs(generator_spectral_radius(f.generator, f.x, 0.25, 10, 2) - 1.1) < 1e-9);
    fixture_clear(&f);
}

static void refusals_give_the_reason(void **state) {
    (void)state;
    const char *const cases[][3] = {
        {BURGERS "u_minus = -1\nu_plus = 1\nlambda = 1/2\nscheme = cole_murman", "expansion shock",
         "-0.5, 0 and 0.5"},
        {"f(u) = u^3\nu_minus = 1\nu_plus = -1/2\nlambda = 1/5\nscheme = force", "u_plus is sonic",
         "Try"},
        {"f(u) = u^3\nu_minus = 1\nu_plus = -1\nlambda = 1/5\nscheme = force", "leave the shock",
         "u_plus"},
        {HALF "scheme = muscl_minmod", "kink at u_minus itself", "smooth limiter"},
        {HALF "scheme = richtmyer", "blew up at step", "simulate"},
        {HALF "scheme = lax_friedrichs", "oscillates for ever", "odd-even"},
        {STANDING_BURGERS "lambda = 3\nscheme = lax_wendroff", "unstable", "smaller lambda"},
        {HALF "g(a, b) = f(a) + (b - a)*sqrt((b - a)^2)", "undefined on the constant state",
         "u_minus"},
        {STANDING_BURGERS "lambda = 8/5\nscheme = engquist_osher", "at q = 0.25",
         "estimated spectral radius is 1.1166"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        shock_fixture f;
        fault why;
        fixture_init(&f, cases[i][0], 20);
        assert_false(end_states_check(f.generator, &why) &&
                     settle_or_diagnose(f.x, f.generator, 0.25, DIAGNOSE_FULLY, &why));
        assert_int_equal(why.kind, FAULT_REFUSED);
        assert_contains(why.message, cases[i][1]);
        assert_contains(why.message, cases[i][2]);
        fixture_clear(&f);
    }
}

static void diagnoses_say_what_sits_on_the_shock(void **state) {
    (void)state;
    const struct {
        const char *contents;
        double q;
        const char *said, *unsaid;
    } cases[] = {
        {HALF "scheme = godunov", 0.5, "a kink (abs, min or max) on the shock, between cells 0",
         "spectral"},
        {HALF "scheme = godunov", 0.25, "settles by step 1.", "kink"},
        {HALF "scheme = engquist_osher_2", 0, "a jump", "kink"},
        {HALF "scheme = lax_friedrichs", 0.25, "oscillates with period 2", "kink"},
        {HALF "scheme = richtmyer", 0.25, "blew up at step", "kink"},
        {HALF "g(a, b) = (f(a) + f(b))/2 - (b - a)*(2/3 + 1e-9/(a - 0.3))", 0.1,
         "pole or is undefined near u = 0.3,", "jump ("},
        {HALF "g(a, b) = (f(a) + f(b))/2 - (b - a)*(2/3 + 1e-3/a)", 0, "met a pole", "kink"},
        {STANDING_BURGERS WENO "lambda = 1/5\nscheme = weno3", 0.25, "not below 1", "pole"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        shock_fixture f;
        fault why = {.kind = FAULT_REFUSED, .message = "failed"};
        fixture_init(&f, cases[i].contents, 20);
        diagnosis_append(&why, f.generator, cases[i].q, 1.001, 1.001);
        assert_contains(why.message, "failed. In floating point");
        assert_contains(why.message, cases[i].said);
        assert_contains(why.message, ". Try ");
        if (strstr(why.message, cases[i].unsaid))
            fail_msg("%s", why.message);
        fixture_clear(&f);
    }
}

static bool always(void *user) {
    (void)user;
    return true;
}

static void settling_can_be_cancelled(void **state) {
    (void)state;
    shock_fixture f;
    fault why;
    fixture_init(&f, HALF "scheme = lax_wendroff", 20);
    f.ctx.cancelled = always;
    assert_false(settle_or_diagnose(f.x, f.generator, 0.25, DIAGNOSE_FULLY, &why));
    assert_int_equal(why.kind, FAULT_CANCELLED);
    fixture_clear(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settles_and_follows_hard_shocks),
        cmocka_unit_test(newton_stops_at_the_noise_of_the_flux),
        cmocka_unit_test(a_failed_newton_leaves_the_guess),
        cmocka_unit_test(tails_have_their_closed_forms),
        cmocka_unit_test(spectral_radius_is_that_of_the_layer_or_the_tails),
        cmocka_unit_test(refusals_give_the_reason),
        cmocka_unit_test(diagnoses_say_what_sits_on_the_shock),
        cmocka_unit_test(settling_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
