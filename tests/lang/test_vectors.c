/* Vector states, catalogue systems, and the rule that tells a range from a vector. */
#include "support/language.h"
#include "tools/audit/claim.h"
#include "trusted/cert/problems.h"
#include "trusted/lang/catalogue.h"

#include <math.h>
#include <string.h>

#define FLUX "f(u) = [u[2], u[2]^2/u[1] + u[1]^2]\n"
#define GAS FLUX "u_minus = [2/3, 4/3]\nu_plus = [4/3, 4/3]\nlambda = 1/5\n"
#define VISCOUS "g(a, b) = (f(a) + f(b))/2 - 2*(b - a)\n"
#define EULER "system = euler\nmach = 3\nlambda = 3/10\n"
#define PLANE "system = euler_2d\nmach = 6\nlambda = 3/10\nscheme = roe\nwave_number = pi\n"

static void vector_formulas_have_their_values(void **state) {
    (void)state;
    /* At a = (1, 2) and b = (3, -5). */
    static const struct {
        const char *g;
        double expected[2];
    } cases[] = {
        {"f(a) - 2*(b - a)/4", {1, 8.5}},
        {"-[b[2], f(a)[1]]", {5, -2}},
        {"a*b + b^2/a", {12, 2.5}},
        {"max(abs(b), 4) + min(a, b)", {5, 0}},
        {"if(a[1] < b[1], a, b)", {1, 2}},
        {"[[1, 2], [3, 4]]*a", {5, 11}},
        {"(([[1, 2], [3, 4]]*[[0, 1], [1, 0]] - 2*[a, a]/2)*a)", {-1, 5}},
        {"dot(a, [a, b]) + dot(a, b)*[1, 0]", {0, -8}},
        {"f'(a)*b", {-5, -26}},
        {"h'(b)\nh(u) = u[1]*u[2]^2", {25, -30}},
        {"h'(a[2])\nh(x) = [x^3, 1]", {12, 0}},
        {"h(a, b, 10)\nh(x, y, c) = if(x < y, c + x, y)", {11, -5}},
        {"h'(b)\nh(x) = x^2 + 1", {6, -10}},
        {"h([a, b], a)\nh(A, v) = A*v", {5, -7}},
        {"minmod(a, b)", {1, 0}},
        {"[slowest(a), fastest(b + [5, 5])]", {2 - 1.4142135623730951, 4}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = canonical_problem_of(formatted(GAS "g(a, b) = %s", cases[i].g));
        for (int c = 0; c < 2; c++) {
            double found = value_at(pr, pr->shock.system.g[c], (double[]){1, 2, 3, -5}, 4);
            if (!(fabs(found - cases[i].expected[c]) < 1e-14))
                fail_msg("component %d of %s is %g", c + 1, cases[i].g, found);
        }
        problem_free(pr);
    }
}

static void a_pair_is_a_range_unless_it_is_used_as_a_vector(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {GAS VISCOUS, NULL, "u_minus = [2/3, 4/3]\n"},
        {GAS VISCOUS, "lambda=[0.1,0.2]", "lambda in [1/10, 1/5]\n"},
        {GAS VISCOUS, "q=[-1/2,1/2]", "q in [-1/2, 1/2]\n"},
        {GAS VISCOUS, "u_plus=[3,4]", "u_plus = [3, 4]\n"},
        {GAS "w = [1, 2]\ng(a, b) = f(a) - w*(b - a)", NULL, "w in [1, 2]\n"},
        {GAS "w = [1, 2]\ng(a, b) = f(a) - w[1]*(b - a)", NULL, "w = [1, 2]\n"},
        {GAS "w = [1, 2]\ng(a, b) = f(a) - w*(b[1] - a[1])", NULL, "w = [1, 2]\n"},
        {GAS "v = [1, 2]\nw = [3, 4]\ng(a, b) = w*(a + v)", NULL, "v = [1, 2]\nw in [3, 4]\n"},
        {EULER "scheme = hll", "mach=[2,3]", "mach in [2, 3]\n"},
        {"f(u) = c[1]*u^2\nc = [1, 2]\nu_minus = [1, 2]\nu_plus = -1\nlambda = 1\nscheme = force",
         NULL, "u_minus in [1, 2]\n"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_with(cases[i][0], cases[i][1]);
        assert_contains(pr->canonical, cases[i][2]);
        problem_free(pr);
    }
}

static void a_system_has_its_own_defaults(void **state) {
    (void)state;
    problem *pr = canonical_problem_of(GAS VISCOUS "property = linearly_stable");
    assert_true(pr->property == PROPERTY_LINEARLY_STABLE && problem_kinds(pr) == KIND_SYSTEM);
    assert_true(pr->shock.g == NO_NODE && !strstr(pr->canonical, "property"));
    problem_free(pr);
    pr = canonical_problem_of(GAS VISCOUS "property = stable\nq = -1");
    assert_true(pr->property == PROPERTY_STABLE && problem_kinds(pr) & KIND_NEGATIVE_MASS);
    problem_free(pr);

    /* The fastest wave is u + c upstream; the last f has the eigenvalues 1, 2 and -3 u[3]. */
    const struct {
        const char *law;
        double speed;
    } cases[] = {{EULER, 1 + 1.0 / 3},
                 {GAS, 2 + sqrt(4.0 / 3)},
                 {"f(u) = [2*u[1] + u[3], u[2] + u[1], -3*u[3]^2/2]\nu_minus = [0, 0, 1]\n"
                  "u_plus = [0, 0, 2]\nlambda = 1\n",
                  6}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        pr = canonical_problem_of(formatted("%sscheme = weno5", cases[i].law));
        node speed = source_constant(pr->source, "max_speed", &why);
        assert_true(fabs(value_at(pr, speed, (double[]){0}, 1) - 1.1 * cases[i].speed) < 1e-11);
        problem_free(pr);
    }
}

static void names_follow_the_formulas(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {EULER "scheme = hllc\ngamma = 5/3", "euler", "hllc", "gamma = 5/3"},
        {EULER "g(a, b) = van_leer(a, b)", "euler", "van_leer", "mach = 3"},
        {EULER "scheme = weno5", "euler", "weno5", "max_speed = "},
        {PLANE, "euler_2d", "roe", "g_y(u1, u2) = swap_xy(g(swap_xy(u1), swap_xy(u2)))"},
        {EULER "g(a, b) = hll(a, b)*sound(1)\nsound(x) = x", "euler", "hll", "lambda"},
        {GAS "scheme = lax_wendroff", "", "lax_wendroff", "lambda"},
        {GAS "scheme = rusanov\nslowest(u) = 0\nfastest(u) = 3", "", "", "fastest(u) = 3"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = canonical_problem_of(cases[i][0]);
        assert_string_equal(pr->shock.system.name ? pr->shock.system.name : "", cases[i][1]);
        assert_string_equal(pr->shock.scheme ? pr->shock.scheme : "", cases[i][2]);
        assert_contains(pr->givens, cases[i][3]);
        assert_int_equal(!strstr(pr->givens, "\ng("), *cases[i][2] != 0);
        problem_free(pr);
    }
}

static void a_forged_helper_loses_the_name(void **state) {
    (void)state;
    problem *honest = problem_of(EULER "scheme = hll");
    problem *pr = problem_of(with_replaced(honest->canonical, "sound(u) = ", "sound(u) = 2*"));
    assert_string_equal(pr->shock.system.name, "euler");
    assert_null(pr->shock.scheme);
    problem_free(pr);
    pr = problem_of(with_replaced(honest->canonical, "pressure(u) = ", "pressure(u) = 2*"));
    assert_true(!pr->shock.system.name && !pr->shock.scheme);
    problem_free(pr);
    problem_free(honest);
}

/* Read on vectors, the scalar default of max_speed is a matrix, which makes another scheme. */
static void a_matrix_of_speeds_loses_the_name(void **state) {
    (void)state;
    const char *text = catalogue_find("schemes", "weno3")->text;
    while (strstr(text, "max_speed"))
        text = with_replaced(text, "max_speed", "speeds");
    problem *pr = canonical_problem_of(formatted(GAS "%s", text));
    assert_null(pr->shock.scheme);
    assert_contains(pr->givens, "speeds = 1.1*max(");
    problem_free(pr);
}

static void the_transverse_flux_is_g_turned(void **state) {
    (void)state;
    problem *pr = canonical_problem_of(PLANE);
    assert_int_equal(problem_kinds(pr), KIND_SYSTEM | KIND_WAVE_NUMBER);
    /* rho = 1, u = 2, v = 3 and p = 0.4 (9 - 6.5) = 1 */
    const double states[] = {1, 2, 3, 9, 1, 2, 3, 9}, flux[] = {3, 6, 10, 30};
    for (int c = 0; c < 4; c++)
        assert_true(fabs(value_at(pr, pr->shock.system.g_transverse[c], states, 8) - flux[c]) <
                    1e-13);
    problem_free(pr);
}

static void a_claim_binds_every_setting(void **state) {
    (void)state;
    static const struct {
        const char *file, *setting;
        bool same;
    } cases[] = {
        {PLANE, "mach=2*sqrt(9)", true},
        {PLANE, "mach=5", false},
        {PLANE, "gamma=5/3", false},
        {PLANE, "wave_number=pi/2", false},
        {PLANE, "g_y(a, b)=f(a)", false},
        {PLANE, "scheme=hllc", false},
        {PLANE, "property=unstable", false},
        {PLANE, "time=midpoint", false},
        {PLANE "q = 1/4", "q=-1/4", false},
        {GAS VISCOUS, "u_plus=[4/3, 1]", false},
        {GAS VISCOUS, "u_minus=[2/3, 1]", false},
        {GAS VISCOUS, "g(x, y)=(f(y) + f(x))/2 - (y - x)*2", true},
        {GAS VISCOUS "butcher_a = [[0,0],[1/3,0]]\nbutcher_b = [0,1]", "butcher_b=[1,0]", false},
        {GAS VISCOUS "butcher_a = [[0,0],[1/2,0]]\nbutcher_b = [0,1]", "time=midpoint", true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        problem *found = canonical_problem_of(cases[i].file);
        problem *wanted = problem_with(cases[i].file, cases[i].setting);
        if (claim_matches(found, wanted, &why) != cases[i].same)
            fail_msg("--set %s", cases[i].setting);
        problem_free(found);
        problem_free(wanted);
    }
}

static void mistakes_are_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {GAS "g(a, b) = a + [1, 2, 3]",
         ":5:16: mismatched lengths: cannot add a vector of length 2"},
        {GAS "g(a, b) = f(a) - 1", "cannot subtract a vector of length 2 and a number"},
        {GAS "g(a, b) = a*[1, 2, 3]", "mismatched lengths: vectors of 2 and 3"},
        {GAS "g(a, b) = [[1, 2, 3]]*a", "mismatched lengths: vectors of 3 and 2"},
        {GAS "g(a, b) = a*[a, b]", "a matrix can be added, scaled"},
        {GAS "g(a, b) = a[1]", "mismatched lengths: g is a number, but u_minus has 2"},
        {GAS "g(a, b) = [a, b]", "g is a matrix"},
        {GAS "g(a, b) = if(a[1] < 0, a, 0)", "cannot choose between"},
        {GAS "g(a, b) = if(a < b, f(a), b)", "vectors cannot be compared"},
        {GAS "g(a, b) = a*b[3]",
         ":5:15: the index 3 is out of range: the components run from 1 to 2"},
        {GAS "g(a, b) = a*b[0]", "the index 0 is out of range"},
        {GAS "g(a, b) = a*b[3/2]", "an index must be a whole number"},
        {GAS "g(a, b) = a*b[a]", "an index must be a whole number"},
        {GAS "g(a, b) = a*b[1][1]", "this is a number"},
        {GAS "g(a, b) = a*[a, b][1, 1]", "write A[i][j]"},
        {GAS "g(a, b) = [1, a]", "numbers or rows, but not both"},
        {GAS "g(a, b) = [[a]]", "nested too deeply"},
        {GAS "g(a, b) = f''(a)*b", "only the first derivative"},
        {GAS "g(a, b) = h'(a)*b\nh(u) = [u, u]", "a matrix has no derivative"},
        {GAS "g(a, b) = a*sonic", "those of a scalar law"},
        {GAS "scheme = godunov", "unknown scheme 'godunov'"},
        {GAS "scheme = roe", "needs the eigenvectors"},
        {GAS VISCOUS "wave_number = pi", "needs a law in two dimensions"},
        {GAS VISCOUS "q = -2", "within [-1, 1]"},
        {FLUX VISCOUS "u_minus = [1, 2]\nu_plus = [1, 2, 3]\nlambda = 1",
         "u_plus is a vector of length 3"},
        {FLUX VISCOUS "u_minus = [1, 2, 3]\nu_plus = [1, 2, 3]\nlambda = 1",
         "f is a vector of length 2"},
        {FLUX VISCOUS "u_minus = 1\nu_plus = 2\nlambda = 1", "the states of a system are vectors"},
        {FLUX VISCOUS "u_minus = [1,1,1,1,1,1,1,1,1]", "the limit is 8 components"},
        {FLUX VISCOUS "u_minus = [1,5, 2]", "a comma between digits is ambiguous"},
        {FLUX VISCOUS "u_minus = [1, 2]\nu_plus = [1, 2]\nlambda = [1, 2, 3]",
         "lambda must be a number"},
        {"system = euler\nmach = 1\nscheme = hll", ":2:1: mach must be a number above 1"},
        {"system = euler\nmach = [1/2, 2]\nscheme = hll", "mach must be a number above 1"},
        {"system = euler\nscheme = hll", "needs `mach = ...`"},
        {"system = eulr\nscheme = hll", "the nearest is euler"},
        {EULER "gamma = 1", "gamma must be a number above 1"},
        {EULER "f(u) = u", "has its own f"},
        {EULER "u_plus = [-1, 1, 1]", ":4:1: the density of u_plus is negative"},
        {EULER "u_plus = [0, 1, 1]", "the density of u_plus is 0"},
        {EULER "u_minus = [1, 2, 1]", "the pressure of u_minus is negative"},
        {EULER "u_minus = [1, 2]", "the system euler has 3 components"},
        {"f(u) = [u[2], u[3], u[1]]\nu_minus = [1, 2, 3]\nscheme = hll", "define slowest(u)"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_bad_problem(cases[i][0], cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_formulas_have_their_values),
        cmocka_unit_test(a_pair_is_a_range_unless_it_is_used_as_a_vector),
        cmocka_unit_test(a_system_has_its_own_defaults),
        cmocka_unit_test(names_follow_the_formulas),
        cmocka_unit_test(a_forged_helper_loses_the_name),
        cmocka_unit_test(a_matrix_of_speeds_loses_the_name),
        cmocka_unit_test(the_transverse_flux_is_g_turned),
        cmocka_unit_test(a_claim_binds_every_setting),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
