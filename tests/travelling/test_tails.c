/* The linear bound of a march's tails, against closed forms and the whole step in Arb. */
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/interval/split.h"
#include "trusted/scheme/orbit.h"

#include <math.h>

#define SHOCK BURGERS "u_minus = 1\nu_plus = 0\n"
#define CENTRAL SHOCK "lambda = 1/2\ng(a, b) = (f(a) + f(b))/2 - (b - a)/2"

enum { HALF = 40, PRECISION = 256 };

typedef struct {
    problem *problem;
    model model;
    linear_tail tail;
    fault why;
} rig;

static void rig_init(rig *r, const char *contents) {
    *r = (rig){.problem = problem_of(contents)};
    assert_true(model_init_any_speed(&r->model, r->problem, r->problem->shock.tableau, &r->why));
    tail_init(&r->tail, &r->model);
}

static void rig_clear(rig *r) {
    tail_clear(&r->tail), model_clear(&r->model);
    problem_free(r->problem);
}

static void assert_holds(const arb_t found, double expected) {
    SCOPED(arf, x);
    arf_set_d(x, expected);
    assert_true(arb_contains_arf(found, x) && mag_get_d(arb_radref(found)) < 1e-5);
}

static void the_stencil_is_the_linearised_step(void **state) {
    (void)state;
    /* At u = 1 an Euler step is (1/2, 1/2, 0), and at u = 0 it is (1/4, 1/2, 1/4). The method takes
     * the mean of the state and two such steps. */
    static const double expected[2][5] = {{0.125, 0.25, 0.625, 0, 0},
                                          {0.03125, 0.125, 0.6875, 0.125, 0.03125}};
    rig r;
    rig_init(&r, CENTRAL "\ntime = ssprk2\n");
    for (slong side = -1; side <= 1; side += 2) {
        assert_true(tail_enclose(&r.tail, &r.model, NULL, side, 20, &r.why));
        for (slong k = 0; k < 5; k++)
            assert_holds(r.tail.stencil + k, expected[side > 0][k]);
        assert_true(mag_get_d(r.tail.limit) < 0x1p-21 && mag_get_d(r.tail.limit) > 0.99 * 0x1p-21);
    }
    rig_clear(&r);
    /* At u = 1 the first stage is (1, -1/2, 1/2), so it may double the rows. */
    rig_init(&r, SHOCK "c in [1/4, 1/2]\nlambda = c\ntime = ssprk2\n"
                       "g(a, b) = (f(a) + f(b))/2 - 3*(b - a)/2\n");
    SCOPED(fmpq, c);
    fmpq_set_si(c, 1, 2);
    assert_true(tail_enclose(&r.tail, &r.model, c, -1, 20, &r.why));
    assert_true(mag_get_d(r.tail.limit) < 0x1p-22 && mag_get_d(r.tail.limit) > 0.99 * 0x1p-22);
    rig_clear(&r);
}

static void a_flux_that_is_undefined_on_the_cube_has_no_tail(void **state) {
    (void)state;
    static const char *const problems[] = {CENTRAL " + (b - a)*log(a + 1/64)\n",
                                           CENTRAL " + (b - a)*sqrt(a + 1/32)\n",
                                           CENTRAL " + log(a + 1/64) - log(b + 1/64)\n"};
    for (size_t i = 0; i < COUNT(problems); i++) {
        rig r;
        rig_init(&r, problems[i]);
        assert_true(tail_enclose(&r.tail, &r.model, NULL, 1, 9, &r.why));
        assert_false(mag_is_zero(r.tail.limit));
        assert_true(tail_enclose(&r.tail, &r.model, NULL, 1, 5, &r.why));
        assert_true(mag_is_zero(r.tail.limit) && _arb_vec_is_zero(r.tail.stencil, 3));
        rig_clear(&r);
    }
}

/* Rows that halve from the middle outwards, with signs at random, and one bump on each side. */
static void start_ball(shock_ball *start, const model *m) {
    uint32_t seed = 1;
    ball_init(start, m, HALF);
    fmpq_set_si(start->q, 3, 4);
    fmpq_one(start->alpha), fmpq_one(start->beta);
    for (slong j = -HALF; j <= HALF; j++) {
        seed = seed * 1664525 + 1013904223;
        const int depth = j == -22 || j == 25 ? 9 : 3 + (int)FLINT_ABS(j);
        arb_set_d(start->centre + HALF + j, ldexp(seed >> 31 ? 1 : -1, -depth));
    }
    start->orbit = (orbit_bounds){.lifetime = 2, .tolerance = 1, .least = 1};
}

/* Each row of `quick` is within its error of the row of `plain`, and that error is small. */
static void assert_same_step(orbit *quick, orbit *plain, slong shift, double most) {
    SCOPED(mag, limit, size);
    SCOPED(arb, gap);
    mag_inf(limit);
    assert_true(orbit_step(quick, shift, limit) && orbit_step(plain, shift, limit));
    assert_true(mag_get_d(plain->distance) < 1e-60 && mag_get_d(quick->distance) < most);
    for (slong n = 0; n <= 2 * plain->J; n++) {
        arb_sub(gap, quick->x + n, plain->x + n, PRECISION);
        arb_get_mag(size, gap);
        assert_true(mag_cmp(size, quick->distance) <= 0);
    }
}

static void a_step_with_tails_is_within_its_error_of_the_whole_step(void **state) {
    (void)state;
    static const char *const problems[] = {
        CENTRAL "\n", SHOCK "lambda = 0.37\nscheme = weno3\ntime = ssprk3\n",
        SHOCK "lambda = 0.37\nscheme = lax_wendroff\n", SHOCK "lambda = 0.37\nscheme = rusanov\n"};
    for (size_t i = 0; i < 2 * COUNT(problems); i++) {
        rig r;
        shock_ball start;
        orbit o[2];
        engine e = engine_arb(128);
        const slong bits[2] = {i % 2 ? 14 : 44, i % 4 == 1 ? 14 : 44};
        rig_init(&r, problems[i / 2]);
        start_ball(&start, &r.model);
        for (int k = 0; k < 2; k++) {
            assert_true(orbit_init(o + k, &start, NULL, PRECISION, &r.why));
            orbit_widen(o + k, HALF + 8);
        }
        for (slong side = -1; side <= 1; side += 2)
            assert_true(
                tail_enclose(o->tails + (side > 0), &r.model, NULL, side, bits[side > 0], &r.why));
        assert_int_equal(orbit_core(o, -1), (bits[0] == 14 ? 22 : HALF) + r.model.reach);
        assert_int_equal(orbit_core(o, 1), (bits[1] == 14 ? 25 : HALF) + r.model.reach);
        const slong core = FLINT_MAX(orbit_core(o, -1), orbit_core(o, 1));
        (void)engine_split(&e, engine_fast());
        SCOPED(mag, limit);
        mag_inf(limit);
        assert_true(orbit_focus(o, core - 1, &e, &r.why));
        assert_false(orbit_step(o, 1, limit));
        assert_true(orbit_focus(o, core, &e, &r.why));
        assert_same_step(o, o + 1, (slong)(i / 2 % 2), i % 2 ? 1e-4 : 1e-24);
        if (i % 4 == 3)
            assert_true(o->worst_row < -22);
        orbit_clear(o), orbit_clear(o + 1), ball_clear(&start);
        rig_clear(&r);
    }
}

static void an_inexact_row_stays_in_the_core(void **state) {
    (void)state;
    rig r;
    shock_ball start;
    orbit o;
    rig_init(&r, CENTRAL "\n");
    start_ball(&start, &r.model);
    mag_one(arb_radref(start.centre + HALF + 33));
    assert_true(orbit_init(&o, &start, NULL, PRECISION, &r.why) &&
                tail_enclose(o.tails + 1, &r.model, NULL, 1, 14, &r.why));
    assert_int_equal(orbit_core(&o, 1), 34);
    orbit_clear(&o), ball_clear(&start);
    rig_clear(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stencil_is_the_linearised_step),
        cmocka_unit_test(a_flux_that_is_undefined_on_the_cube_has_no_tail),
        cmocka_unit_test(a_step_with_tails_is_within_its_error_of_the_whole_step),
        cmocka_unit_test(an_inexact_row_stays_in_the_core)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
