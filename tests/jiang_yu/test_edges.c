/* Jiang and Yu's theorem where one row, one sign or the last bit decides. */
#include "support/rig.h"

#include <math.h>

#define CENTRAL "g(a, b) = (f(a) + f(b))/2 - (b - a)"

/* The norm at which neighbours of WIDE may lie 0.9 sigma apart. */
static const double NORM = 0.234;

static void gamma_refuses_what_it_cannot_bound(void **state) {
    (void)state;
    static const struct {
        const char *problem, *helper, *reason;
    } cases[] = {
        {BURGERS "h(a, b) = a*abs(b)\n" CENTRAL "*h(a, 1)\n", "h", "h has a kink"},
        {BURGERS "h(a, b) = a^2\n" CENTRAL "*h(a, abs(b))\n", "h", "argument of a helper has"},
        {BURGERS "h(a, b, c, d, e) = a*b*c*d*e\n" CENTRAL "*h(a, a, a, b, b)\n", "h",
         "not a function of 1 to 4"},
        /* Only f calls h, and on another argument than g does. */
        {"h(u) = u^2\nf(u) = h(u + 1)/2 - u\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
         "g(a, b) = (b + 1)^2/2 - b\n",
         "h", "no call"},
        /* f' vanishes at 0 and at 3/2. */
        {"f(u) = 3*u^2/4 - u^3/3\nu_minus = 1\nu_plus = -1/2\nlambda = 1/2\n" CENTRAL
         "*(1 + sonic)\n",
         NULL, "single sonic point"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        jy_gamma gamma = {-2, 2, 999, 999, cases[i].helper != NULL, {{"h", 3, {99, 99, 99}}}};
        problem *pr = problem_of(cases[i].problem);
        fault why;
        assert_false(jy_gamma_check(&gamma, pr, &(context){.jobs = 1}, &why));
        assert_contains(why.message, cases[i].reason);
        problem_free(pr);
    }
}

/* Once h is cut out, g holds h's formula in the input that stands for it: that is no call. */
static void only_calls_in_g_are_cut(void **state) {
    (void)state;
    problem *pr = problem_of(BURGERS "h(a, b, c) = c^2 + c\n" CENTRAL
                                     " + (h(a, b, a - b)^2 + h(a, b, a - b))\n");
    const jy_gamma gamma = {-1, 1, 999, 999, 1, {{"h", 2, {6, 5, 2}}}};
    fault why;
    if (!jy_gamma_check(&gamma, pr, &(context){.jobs = 1}, &why))
        fail_msg("%s", why.message);
    problem_free(pr);
}

static void the_model_must_meet_its_hypotheses(void **state) {
    (void)state;
    problem *pr = problem_of(BURGERS CENTRAL " + 1e-30\n");
    model m;
    fault why;
    assert_false(jy_model_init(&m, pr, &why));
    assert_contains(why.message, "inconsistent");
    model_clear(&m);
    problem_free(pr);
}

static void the_midpoint_rule_is_not_taken_for_euler_steps(void **state) {
    (void)state;
    problem *pr = problem_of(LAX_WENDROFF "time = midpoint\n");
    model m;
    fault why;
    assert_false(jy_model_init(&m, pr, &why));
    assert_contains(why.message, "steps other than euler");
    problem_free(pr);
}

/* With x = 0 and q = 0 the cells are -1, 0, 1, and g - f(u-) is -3/4 at both inner faces. */
static void a_rising_shock_has_positive_norms(void **state) {
    (void)state;
    rig b;
    rig_init(&b, "f(u) = -u^2/2\nu_minus = -1\nu_plus = 1\nlambda = 1/2\n" CENTRAL "\n");
    assert_true(arb_equal_si(b.theorem.d, 2));
    jy_piece piece = linear_piece(0, 1, (double[6]){0});
    jy_measures m;
    fault why;
    assert_true(jy_measure(&m, &b.model, &b.setup, &piece, engine_fast(), false, &why));
    assert_true(fabs(m.residual.value - 0.375 * hypot(1.25, 1)) < 1e-12);
    /* That is far above Y, on either engine. */
    for (int arb_only = 0; arb_only < 2; arb_only++)
        assert_false(jy_piece_check(&m, &b.theorem, &piece, arb_only, &why));
    jy_piece_clear(&piece);
    rig_clear(&b);
}

/* `m` starts with measures that would pass. */
static void a_piece_too_large_to_measure_is_refused(void **state) {
    (void)state;
    rig b;
    rig_init(&b, WIDE);
    jy_piece piece = {.count = 1, .right = 1 << 20};
    jy_piece_allocate(&piece);
    for (int arb_only = 0; arb_only < 2; arb_only++) {
        jy_measures m = {0};
        fault why;
        assert_false(jy_piece_check(&m, &b.theorem, &piece, arb_only, &why));
        assert_contains(why.message, "too large");
    }
    jy_piece_clear(&piece);
    rig_clear(&b);
}

/* On the rows between 0 and j, zero but for x_j = c[0] + c[1] t + c[2] t^2 + c[3] t^3. */
static jy_piece one_row(slong first, slong count, slong j, const double *c) {
    jy_piece piece = {first, count, FLINT_MIN(j, 0), FLINT_MAX(j, 0), 3, NULL, NULL};
    jy_piece_allocate(&piece);
    piece.exponent[j - piece.left] = 50;
    for (slong k = 0; k < 4; k++)
        fmpz_set_d(piece.mantissa + 4 * (j - piece.left) + k, ldexp(c[k], 50));
    return piece;
}

/* Row j counts 2 w_j times, whichever of two neighbours holds it. */
static void gluing_weighs_every_row_and_term(void **state) {
    (void)state;
    rig b;
    rig_init(&b, WIDE);
    for (int n = 0; n < 8; n++) {
        const int over = n % 2, late = n / 2 % 2;
        const slong j = n < 4 ? -3 : 3;
        const double gap = 0.9e-3 / 2 / pow(j < 0 ? 1.25 : 1.5, 3) * (over ? 1.001 : 0.999);
        fault why;
        /* Of ten samples, two neighbours differ by at most (|c_1| + 3 |c_3|)/5. */
        jy_piece cubic = one_row(0, 10, j, (double[]){0, 2 * gap, 0, -gap});
        assert_int_equal(jy_glue_within(&b.theorem, &cubic, NORM, &why), !over);
        jy_piece_clear(&cubic);

        jy_chain chain = {0};
        jy_piece first = one_row(0, 1, late ? 0 : j, (double[4]){late ? 0 : gap});
        jy_piece next = one_row(1, 1, late ? j : 0, (double[4]){late ? gap : 0});
        assert_true(jy_chain_extend(&chain, &b.theorem, &first, NORM, &why));
        assert_int_equal(jy_chain_extend(&chain, &b.theorem, &next, 0, &why), !over);
        assert_true(chain.norm_max == NORM);
        jy_piece_clear(&next);
        jy_chain_clear(&chain);
    }
    rig_clear(&b);
}

static void a_piece_is_zero_beyond_its_rows(void **state) {
    (void)state;
    jy_piece whole = linear_piece(0, 1, (double[]){1, 0, 2, 0, 3, 0});
    const jy_piece middle = {0, 1, 0, 0, 1, whole.mantissa + 2, whole.exponent + 1};
    arb_t x;
    arb_init(x);
    for (slong j = -1; j <= 1; j++) {
        jy_piece_row(x, &middle, 0, j, 64);
        assert_true(arb_equal_si(x, j == 0 ? 2 : 0));
    }
    arb_clear(x);
    jy_piece_clear(&whole);
}

/* The piece holds the samples at 1/4 and 1/2. A Gamma2 of 1e-60 puts theta just below 1/2. */
static void lone_samples_answer_for_their_own_mass(void **state) {
    (void)state;
    rig b;
    fault why;
    rig_init(&b, WIDE "samples = 4\n");
    jy_theorem_clear(&b.theorem);
    b.setup.gamma.gamma2 = 1e-60;
    assert_true(jy_theorem_init(&b.theorem, &b.model, &b.setup, &why));
    jy_piece piece = linear_piece(1, 2, (double[6]){0});
    fmpq_t q;
    fmpq_init(q);
    for (slong sixteenths = 0; sixteenths <= 16; sixteenths++) {
        shock_ball ball;
        fmpq_set_si(q, sixteenths, 16);
        const bool covered = jy_locate(&ball, &b.theorem, &piece, 0.5, q);
        assert_int_equal(covered, sixteenths == 4 || sixteenths == 8);
        if (covered) {
            assert_true(ball.gain > 2 && ball.gain < 2.001);
            ball_clear(&ball);
        }
    }
    fmpq_clear(q);
    jy_piece_clear(&piece);
    rig_clear(&b);
}

static void a_single_shock_is_sample_zero_and_no_other(void **state) {
    (void)state;
    rig b;
    rig_init(&b, WIDE "q = 3/4\n");
    for (slong first = 0; first < 2; first++) {
        fault why;
        shock_ball ball;
        jy_chain chain = {0};
        jy_piece piece = linear_piece(first, 1, (double[6]){0});
        assert_int_equal(jy_locate(&ball, &b.theorem, &piece, NORM, b.setup.origin), first == 0);
        if (first == 0)
            ball_clear(&ball);
        assert_int_equal(jy_chain_extend(&chain, &b.theorem, &piece, NORM, &why), first == 0);
        jy_piece_clear(&piece);
        jy_chain_clear(&chain);
    }
    rig_clear(&b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gamma_refuses_what_it_cannot_bound),
        cmocka_unit_test(only_calls_in_g_are_cut),
        cmocka_unit_test(the_model_must_meet_its_hypotheses),
        cmocka_unit_test(the_midpoint_rule_is_not_taken_for_euler_steps),
        cmocka_unit_test(a_rising_shock_has_positive_norms),
        cmocka_unit_test(a_piece_too_large_to_measure_is_refused),
        cmocka_unit_test(gluing_weighs_every_row_and_term),
        cmocka_unit_test(a_piece_is_zero_beyond_its_rows),
        cmocka_unit_test(lone_samples_answer_for_their_own_mass),
        cmocka_unit_test(a_single_shock_is_sample_zero_and_no_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
