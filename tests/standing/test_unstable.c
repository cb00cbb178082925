/* `property = unstable`: eigenvalues against closed forms and known values, and false witnesses. */
#include "numerics/eigenvalues.h"
#include "support/tamper.h"
#include "trusted/proof/eigenpair/theorem.h"

#include <math.h>
#include <stdlib.h>

/* Engquist and Osher's flux, and a term that vanishes on its shocks. Those have two inner cells a
 * and -b, with a^2 + b^2 = 1 and a - b = 2q - 1, and the flow has the mode (1, -1) on them, with
 * the eigenvalue -(a + b)(1 + 2 k a b). At q = 2/5 they are 3/5 and -4/5, and it is -14/5. */
#define STEEP                                                                                      \
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = unstable\n"                                \
    "g(a, b) = f(max(a, 0)) + f(min(b, 0)) + k*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"
#define POINT STEEP "k = 25/24\nq = 2/5\n"
/* Upwind transport along the front adds -(1 - exp(-i wave_number))/10. */
#define PLANE POINT "lambda = 1\ng_y(a, b) = a/10\n"
#define ROE "system = euler_2d\nmach = 6\nscheme = roe\nwave_number = pi\nproperty = unstable\n"

static double end_of(const theorem *t, int i) {
    return strtod(t->result.eigenvalue[i].text, NULL);
}

/* The box holds z but for `slack`, and is narrow. */
static void assert_box(const theorem *t, double complex z, double slack) {
    for (int i = 0; i < 4; i += 2) {
        double part = i ? cimag(z) : creal(z), lo = end_of(t, i), hi = end_of(t, i + 1);
        if (!(lo - slack <= part && part <= hi + slack && hi - lo < 1e-7))
            fail_msg("[%.12f, %.12f] does not hold %.12f closely", lo, hi, part);
    }
}

static void assert_eigenvalue(const char *contents, double complex z, double slack,
                              const char *words) {
    theorem t;
    fault why;
    if (!prove_text(&t, contents, scratch_path("z.cert"), &why))
        fail_msg("%s", why.message);
    assert_box(&t, z, slack);
    assert_contains(t.statement, words);
    theorem_clear(&t);
    assert_valid(scratch_path("z.cert"));
}

static void the_eigenvalue_is_that_of_the_closed_form(void **state) {
    (void)state;
    assert_eigenvalue(POINT "lambda = 1\n", -1.8, 1e-15, "|z| >= 1 + 0.7999");
    assert_eigenvalue(POINT "lambda = 1\nbutcher_a = [[0, 0], [2/3, 0]]\nbutcher_b = [1/4, 3/4]\n",
                      1 - 2.8 + 2.8 * 2.8 / 2, 1e-15, "a real eigenvalue z in [2.1");
    assert_eigenvalue(PLANE "wave_number = pi\n", -2, 1e-15, "w_j exp(i k l)");
    assert_eigenvalue(PLANE "wave_number = pi/2\n", CMPLX(-1.9, -0.1), 1e-15, "and Im z in [-0.1");
    /* Central differences of order four along the front add -i (8 sin k - sin 2k)/60. */
    assert_eigenvalue(
        "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = unstable\nq = 2/5\nlambda = 1\n"
        "g(l, a, b, r) = f(max(a, 0)) + f(min(b, 0)) + 25/24*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"
        "g_y(l, a, b, r) = (7*(a + b) - l - r)/120\nwave_number = 1\n",
        CMPLX(-1.8, -(8 * sin(1) - sin(2)) / 60), 1e-15, "an eigenvalue z");
}

/* The values are from an independent computation in floating point. */
static void the_stored_eigenvalues_are_the_known_ones(void **state) {
    (void)state;
    static const struct {
        const char *name;
        double re, im;
    } known[] = {{"euler-roe-unstable", 1.013660561, 0},
                 {"carbuncle-roe", 1.060324415, 0},
                 {"carbuncle-hllc", 1.028922769, 0},
                 {"euler-weno5-unstable", 1.003737536, 0.200572048},
                 {"euler-weno5-characteristic-unstable", 0.996373259, 0.265537016},
                 {"engquist-osher-naive-unstable", -1.289216153, 0}};
    for (size_t i = 0; i < COUNT(known); i++) {
        theorem t;
        fault why;
        assert_true(audit_path(&t, formatted("proofs/%s.cert", known[i].name), false, &why));
        assert_box(&t, CMPLX(known[i].re, known[i].im), 1e-9);
        json_t *json = theorem_json(&t, "valid", NULL);
        const json_t *im = json_object_get(json_object_get(json, "eigenvalue"), "im");
        assert_string_equal(json_string_value(json_array_get(im, 1)), t.result.eigenvalue[3].text);
        json_decref(json);
        theorem_clear(&t);
    }
}

static void the_search_finds_the_carbuncle_for_any_time_step(void **state) {
    (void)state;
    assert_eigenvalue(ROE "time = semi_discrete\n", 0.060324415 / 0.3, 4e-9,
                      "for q = 1/4 there is");
    assert_eigenvalue(ROE "time = backward_euler\nlambda = 3/10\nq = 1/4\n", 1 / (1 - 0.060324415),
                      2e-9, "the equation of one time step");
}

static void the_search_finds_a_complex_pair_and_a_rare_mass(void **state) {
    (void)state;
    theorem t;
    fault why;
    assert_true(prove_text(&t, contents_of("proofs/euler-weno5-unstable.shock"),
                           scratch_path("weno.cert"), &why));
    assert_box(&t, CMPLX(1.003737536, 0.200572048), 1e-9);
    theorem_clear(&t);
    assert_eigenvalue(
        "system = euler\nmach = 10\nscheme = roe\nlambda = 3/10\nproperty = unstable\n",
        1.013660561, 1e-9, "for q = 49/100");
}

static double steep_eigenvalue(double q, double k) {
    double d = 2 * q - 1;
    return -sqrt(2 - d * d) * (1 + k * (1 - d * d));
}

static void a_range_has_one_box_for_all(void **state) {
    (void)state;
    static const char *const ranges[] = {"k = 1\nq in [0.3, 0.31]", "k in [1, 1.02]\nq = 0.3"};
    const double far[] = {steep_eigenvalue(0.31, 1), steep_eigenvalue(0.3, 1.02)};
    const char *path = scratch_path("range.cert");
    for (size_t i = 0; i < COUNT(ranges); i++) {
        theorem t;
        fault why;
        assert_true(prove_text(&t, formatted(STEEP "lambda = 1\n%s\n", ranges[i]), path, &why));
        double near = 1 + steep_eigenvalue(0.3, 1);
        assert_true(end_of(&t, 0) <= 1 + far[i] && near <= end_of(&t, 1));
        assert_true(end_of(&t, 1) - end_of(&t, 0) < 0.2);
        assert_true(strtod(bounds_get(&t.result.bounds, "growth_min"), NULL) <= -near - 1);
        assert_contains(t.statement, "each such shock");
        theorem_clear(&t);
        assert_invalid(tampered(path, 1, "", NULL), "gap");
        assert_invalid(tampered(path, -2, "", NULL), "the pieces");
        /* The eigenvalue moves across the piece, so no narrow spread can hold it. */
        assert_invalid(tampered(path, 1, "pair.spread", "[-14, 1]"), "within the spread");
    }
}

static void a_stable_shock_is_refused_with_advice(void **state) {
    (void)state;
    assert_not_proved(POINT "lambda = 1/2\n", "looks stable (in floating point, unproved). Try "
                                              "--set property=stable");
    assert_not_proved("system = euler\nmach = 3\nscheme = hll\nlambda = 3/10\nq = 1/4\n"
                      "property = unstable\n",
                      "--set property=linearly_stable");
    assert_not_proved(STEEP "k = 0\nlambda = 1/2\n", "masses between 0 and 1, no growing mode");
    assert_not_proved(STEEP "k in [1, 2]\nlambda = 1\n", "needs a mass");
}

static void a_false_witness_is_invalid(void **state) {
    (void)state;
    static const tampering changes[] = {
        {0, "setup.q", "'2/5'", "\"q\""},
        {0, "setup.alpha", "'1'", "alpha must exceed 1"},
        {0, "setup.eigenvalue", "1", "\"eigenvalue\""},
        {0, "setup.eigenvalue.more", "1", "more"},
        {0, "setup.eigenvalue.re", "['-2']", "\"re\""},
        {0, "setup.eigenvalue.re", "[-2, '0']", "string"},
        {0, "setup.eigenvalue.re", "['-7/3', '0']", "decimals of at most"},
        {0, "setup.eigenvalue.re", "['-1.8', '0']", "setup's box"},
        {0, "setup.eigenvalue.re", "['-2', '-1.8']", "setup's box"},
        {0, "setup.eigenvalue.im", "['1e-30', '1']", "setup's box"},
        {0, "setup.eigenvalue.im", "['-1', '-1e-30']", "setup's box"},
        {1, "more", "1", "more"},
        {1, "shock", "1", "\"shock\""},
        {1, "pair", "1", "\"pair\""},
        {1, "shock.reach", "0", "\"reach\""},
        {1, "shock.path.0", "[0, 1]", "z + Y < 1 fails"},
        {1, "pair.more", "1", "more"},
        {1, "pair.parts", "3", "\"parts\""},
        {1, "pair.nu", "[0, -3, 1]", "\"nu\""},
        {1, "pair.nu", "[0, -1]", "not shown to make its mode grow"},
        {1, "pair.nu", "[-4, -45]", "within the spread"},
        {1, "pair.spread", "1", "\"spread\""},
        {1, "pair.spread", "[0, -1]", "must be positive"},
        {1, "pair.spread", "[-70, 1]", "within the spread"},
        {1, "pair.spread", "[0, 1]", "not shown to make its mode grow"},
        {1, "pair.kappa", "1", "\"kappa\""},
        {1, "pair.kappa", "[0]", "for the mode, "},
        {1, "pair.J", "-1", "\"J\""},
        {1, "pair.cell", "9999", "\"cell\""},
        {1, "pair.component", "1", "\"component\""},
        {1, "pair.reach", "0", "\"reach\""},
        {1, "pair.cuts", "0", "\"cuts\""},
        {1, "pair.weight", "'1'", "weight must exceed 1"},
        {1, "pair.weight", "'1e300'", "out of range"},
        {1, "pair.radius", "[[0]]", "not positive"},
        {1, "pair.mode", "[]", "\"mode\""},
        {1, "pair.mode", "[[0]]", "zero at its pin"},
        {1, "pair.drift", "[]", "\"drift\""},
        {1, "pair.drift", "[[0]]", "within the spread"},
        {-1, "bounds.growth_min", "'0.8'", "is not confirmed"}};
    assert_tamperings(proved("point.cert", POINT "lambda = 1\n"), changes, COUNT(changes));
}

static void assert_changed_problem(const char *path, const char *old, const char *new,
                                   const char *reason) {
    assert_invalid(scratch_write("other.cert", with_replaced(contents_of(path), old, new)), reason);
}

static void a_witness_serves_no_other_problem(void **state) {
    (void)state;
    const char *path = proved("plane.cert", PLANE "wave_number = pi\n");
    assert_changed_problem(path, "wave_number = pi", "wave_number = 3", "needs a complex mode");
    assert_changed_problem(path, "a/10", "a/10 + 0/(a - 3/5)", "undefined on the shock");
    assert_changed_problem(path, "a/10", "a/10 + abs(b - a)/100", "within the spread");
    assert_changed_problem(path, "u_plus = -1", "u_plus = -2", "jump condition");
}

/* On equal states the four kinks look alike. Where l > r > b > a the sum is 2 (b - r), which moves
 * the eigenvalue by 8/1000. */
static void kinks_along_the_front_do_not_cancel(void **state) {
    (void)state;
    const char *path = proved(
        "kinks.cert",
        "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = unstable\nq = 2/5\nlambda = 1\n"
        "g(l, a, b, r) = f(max(a, 0)) + f(min(b, 0)) + 25/24*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"
        "g_y(l, a, b, r) = 0*(abs(b - a) - abs(b - r) + (abs(l - r) - abs(l - a)))\n"
        "wave_number = pi\n");
    assert_changed_problem(path, "0*(abs", "1/1000*(abs", "within the spread");
}

#define WIDE_POINT                                                                                 \
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nproperty = unstable\nq = 2/5\nlambda = 1\n"           \
    "vl(x, y) = if(x*y > 0, 2*x*y/(x + y), 0)\n"                                                   \
    "h(a, b) = f(max(a, 0)) + f(min(b, 0)) + 25/24*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n"

/* The limiter's factor vanishes on the shock (1, 3/5, -4/5, -1), so it only turns k into k + vl/10,
 * with vl(-2/5, -1/5) = -4/15. In the tails it rests at its origin. */
static void van_leers_limiter_is_covered_in_g_alone(void **state) {
    (void)state;
    assert_eigenvalue(WIDE_POINT "g(l, a, b, r) = h(a, b) + "
                                 "vl(a - l, r - b)/10*max(a, 0)*max(-b, 0)*(a^2 + b^2 - 1)\n",
                      1 - 1.4 * (1 + 2 * (25.0 / 24 - 4.0 / 150) * 0.48), 1e-15, "whichever side");
    assert_not_proved(WIDE_POINT "g(l, a, b, r) = h(a, b)\nwave_number = pi\n"
                                 "g_y(l, a, b, r) = a/10 + vl(a - l, b - a)/1e9\n",
                      "the flux in y has a limiter");
}

static void a_named_mass_is_the_piece_s(void **state) {
    (void)state;
    static const tampering changes[] = {{0, "setup.q", "'1/3'", "not at the setup's mass"},
                                        {0, "setup.q", NULL, "\"q\""},
                                        {1, "", NULL, "just one piece"},
                                        {-1, "claim", "'profile'", "another claim"}};
    const char *path = proved("named.cert", STEEP "k = 2\nlambda = 1\n");
    assert_tamperings(path, changes, COUNT(changes));
    assert_changed_problem(path, "k = 2", "k in [2, 3]", "needs a `q`");
}

static eigenvalue_box step_box(const char *time, double re, double im, bool grows) {
    problem *pr = problem_of(formatted(POINT "lambda = 1/2\ntime = %s\n", time));
    standing_piece p;
    standing_piece_init(&p);
    eigenvalue_box box;
    fault why;
    eigen_witness w = {.parts = 2, .nu = {re, im}, .spread = 0x1p-60};
    assert_int_equal(eigen_step(&box, pr, &p, &w, &why), grows);
    standing_piece_clear(&p);
    problem_free(pr);
    return box;
}

static void growth_must_hold_across_the_spread(void **state) {
    (void)state;
    /* Each is exactly neutral at the middle, and grows a little further on. */
    step_box("euler", -2, 2, false), step_box("euler", -2, 2.001, true);
    step_box("backward_euler", 4, 0, false), step_box("backward_euler", 3.999, 0, true);
    step_box("backward_euler", 2, 0, false);
    step_box("semi_discrete", 0x1p-60, 9, false), step_box("semi_discrete", 0x1p-58, 9, true);
    eigenvalue_box box = step_box("euler", 1, 2, true);
    assert_true(box.ends[0] < 1.5 && 1.5 < box.ends[1] && box.ends[2] < 1 && 1 < box.ends[3]);
}

static void the_spread_needed_follows_its_formula(void **state) {
    (void)state;
    eigen_witness w;
    fault why;
    eigen_witness_init(&w);
    w.parts = 2, w.J = 2, w.pin = (site){0, 1, -2}, w.radius[1] = 3;
    fmpq_set_si(w.weight, 2, 1);
    assert_true(eigen_witness_allocate(&w, 2, &why));
    assert_true(isinf(eigen_spread_needed(&w, 2, 1)));
    for (int part = 0; part < 2; part++) {
        w.drift[eigen_pin(&w, 2, part)] = -8, w.drift[eigen_pin(&w, 2, !part)] = 1;
        assert_true(eigen_spread_needed(&w, 2, 0.5) == 2 * 0.5 * (3.0 / 4) / 8);
    }
    eigen_witness_clear(&w);
}

/* A cyclic shift has the roots of unity, and stalls the plain QR method. */
static void dense_eigenvalues_are_found(void **state) {
    (void)state;
    enum { N = 7 };
    double complex a[N * N] = {0}, sum = 0;
    for (int i = 0; i < N; i++)
        a[i * N + (i + 3) % N] = 1;
    dense_eigenvalues(a, N);
    for (int i = 0; i < N * N; i += N + 1) {
        assert_true(cabs(cpow(a[i], N) - 1) < 1e-12);
        sum += a[i];
    }
    assert_true(cabs(sum) < 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_eigenvalue_is_that_of_the_closed_form),
        cmocka_unit_test(the_stored_eigenvalues_are_the_known_ones),
        cmocka_unit_test(the_search_finds_the_carbuncle_for_any_time_step),
        cmocka_unit_test(the_search_finds_a_complex_pair_and_a_rare_mass),
        cmocka_unit_test(a_range_has_one_box_for_all),
        cmocka_unit_test(a_stable_shock_is_refused_with_advice),
        cmocka_unit_test(a_false_witness_is_invalid),
        cmocka_unit_test(a_witness_serves_no_other_problem),
        cmocka_unit_test(kinks_along_the_front_do_not_cancel),
        cmocka_unit_test(van_leers_limiter_is_covered_in_g_alone),
        cmocka_unit_test(a_named_mass_is_the_piece_s),
        cmocka_unit_test(growth_must_hold_across_the_spread),
        cmocka_unit_test(the_spread_needed_follows_its_formula),
        cmocka_unit_test(dense_eigenvalues_are_found)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
