/* Conditions, local names, catalogue functions and settings, as people type them. */
#include "support/language.h"

#include <math.h>
#include <string.h>

#define LAW "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define BURGERS LAW "lambda = 1/2\n"

static void formulas_have_their_values(void **state) {
    (void)state;
    static const struct {
        const char *g;
        double a, b, expected;
    } cases[] = {
        {"if(a > 0 and b > 0, 1, 2)", 1, 1, 1},
        {"if(a > 0 and b > 0, 1, 2)", 1, -1, 2},
        {"if(a > 0 && b > 0, 1, 2)", -1, 1, 2},
        {"if(a > 0 or b > 0, 1, 2)", -1, 1, 1},
        {"if(a > 0 or b > 0, 1, 2)", 1, -1, 1},
        {"if(a > 0 || b > 0, 1, 2)", -1, -1, 2},
        {"if(a > 0 or a < -5 and b > 0, 1, 2)", 1, -1, 1},
        {"if((a > 0 or a < -5) and (b > 0), 1, 2)", 1, -1, 2},
        {"if(not a > 0, 1, 2)", -1, 1, 1},
        {"if(not a > 0 and b > 0, 1, 2)", -1, -1, 2},
        {"if(!(a > 0 and b > 0), 1, 2)", -1, -1, 1},
        {"if(not(a > 0 or\n b == 0), 1, 2)", 1, -1, 2},
        {"if(not (a - b)*b > 0, 1, 2)", 1, 3, 1},
        {"if(not (a - b)*b > 0, 1, 2); not (x) = -x", 3, 1, 2},
        {"if(not (a - b) < 0, 1, 2)\nnot(x) = x", 1, 3, 1},
        {"if(a == b, 1, 2)", 1, 3, 2},
        {"if(a == b, 1, 2)", 3, 1, 2},
        {"if(a != b, 1, 2)", 1, 3, 1},
        {"if(-1 < a <= b, 1, 2)", 0, 3, 1},
        {"if(-1 < a <= b, 1, 2)", 4, 3, 2},
        {"if(lambda == 0.5, a, 1/0)", 7, 3, 7},
        {"if(lambda != 0.5 and 1/0 > a, 1/0, b)", 7, 3, 3},
        {"if(lambda > 0 or 1/0 > a, a, 1/0)", 7, 3, 7},
        {"if(a > 0 and lambda < 0, 1/0, b)", 7, 3, 3},
        {"if(sqrt(-a) > 0 and lambda < 0, a, b)", 7, 3, 3},
        {"if(a > 0 and lambda > 0, a, b)", -7, 3, 3},
        {"s*t where s = a + t, t = 2*b", 1, 3, 42},
        {"(s +\n t) where s = a, t = b", 1, 3, 4},
        {"s*t\n  where s = a + b\n        t = s - 1", 1, 3, 12},
        {"let s = a + b, t = s - 1 in s*t", 1, 3, 12},
        {"\n  s = a + b;\n  t = s - 1\n  return s*t", 1, 3, 12},
        {"s = a + b; s*s", 1, 3, 16},
        {"lambda where lambda = a", 5, 3, 5},
        {"if(1 > 0, a, s) where s = 1/0", 5, 3, 5},
        {"sign(a) + 2*sgn(b)", -3, 2, 1},
        {"copysign(a, b) + sign(b, a)", 3, -2, -1},
        {"pow(a, 3) + a**2 + hypot(a, b)", 3, 4, 41},
        {"tanh(a)*cosh(a) - sinh(a) + tan(b)*cos(b) - sin(b) + ln(exp(a))", 0.7, 0.3, 0.7},
        {"median(a, b, 2) + clamp(a, 0, 1) + heaviside(b)", 5, 3, 5},
        {"minmod(a, b, 2) + maxmod(a, b)", 5, 3, 7},
        {"minmod(a, b, -2) + maxmod(a, -b)", 5, 3, 0},
        {"fmax(a, b) - fmin(a, b) + fabs(a)", -5, 3, 13},
        {"godunov(a, b)", -1, 2, 0},
        {"Godunov(a, b) + llf(a, b)", 1, -2, 2 + 1.25 + 3},
        {"upwind(a, b) + engquist_osher(a, b)", 1, -2, 2 + 2.5},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = canonical_problem_of(formatted(BURGERS "g(a, b) = %s\n", cases[i].g));
        double found = value_at(pr, pr->shock.g, (double[]){cases[i].a, cases[i].b}, 2);
        if (!(fabs(found - cases[i].expected) < 1e-14))
            fail_msg("%s is %g", cases[i].g, found);
        problem_free(pr);
    }
}

static void equality_holds_on_its_switch(void **state) {
    (void)state;
    problem *pr = problem_of(BURGERS "g(a, b) = if(a == b, 1, 2)");
    graph_node top = graph_get(pr->graph, pr->shock.g);
    assert_true(top.op == OP_IF && top.index == TIE_FIRST && graph_is(pr->graph, top.b, 1));
    problem_free(pr);
}

/* phi at r = -1, 1/4, 3/4, 3/2 and 4, from Sweby's diagram. */
static void limiters_agree_in_both_forms(void **state) {
    (void)state;
    static const double ratios[] = {-1, 0.25, 0.75, 1.5, 4};
    static const struct {
        const char *name;
        double phi[5];
    } limiters[] = {{"minmod", {0, 0.25, 0.75, 1, 1}},
                    {"MC", {0, 0.5, 0.875, 1.25, 2}},
                    {"superbee", {0, 0.5, 1, 1.5, 2}},
                    {"vanleer", {0, 0.4, 6.0 / 7, 1.2, 1.6}},
                    {"van_albada", {0, 5.0 / 17, 0.84, 15.0 / 13, 20.0 / 17}},
                    {"koren", {0, 0.5, 5.0 / 6, 4.0 / 3, 2}}};
    for (size_t i = 0; i < 2 * COUNT(limiters); i++) {
        problem *pr = canonical_problem_of(formatted(BURGERS "g(a, b) = %s%s", limiters[i / 2].name,
                                                     i % 2 ? "(a, b)" : "(b/a)*a"));
        for (size_t k = 0; k < 2 * COUNT(ratios); k++) {
            double a = k % 2 ? 1e4 : -1e4, z[] = {a, ratios[k / 2] * a};
            assert_true(fabs(value_at(pr, pr->shock.g, z, 2) / a - limiters[i / 2].phi[k / 2]) <
                        1e-12);
        }
        problem_free(pr);
    }
}

static void settings_have_other_forms(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {LAW "cfl = 0.4\nscheme = llf", NULL,
         "lambda = cfl/max(abs(f'(u_minus)), abs(f'(u_plus)))"},
        {BURGERS "scheme = llf", "cfl=0.4", "cfl = 2/5\n"},
        {LAW "CFL = 0.4\nscheme = llf", "lambda=0.3", "lambda = 3/10\n"},
        {LAW "dt = 0.01\ndx = 0.02\nscheme = llf", NULL, "lambda = dt/dx\n"},
        {BURGERS "scheme = weno3\neps = 1e-3", NULL, "epsilon = 1/1000\n"},
        {BURGERS "scheme = weno3\nepsilon = 1", "eps=1e-3", "epsilon = 1/1000\n"},
        {BURGERS "g(a, b) = f(a) - max_speed*(b - a)", NULL, "max_speed = 1.1*max(abs("},
        {BURGERS "g(a, b) = roe(a, b)\ndelta = 1/4", NULL, "delta = 1/4\n"},
        {BURGERS "g(a, b) = godunov(a, b) + upwind(a)\nupwind(x) = 0", NULL,
         "godunov_upwind(a, b) ="},
        {BURGERS "scheme = muscl_minmod\nu0(x) = minmod(x, 1)", NULL,
         "minmod(x, y) = max(min(x, y), "},
        {BURGERS "g(a, b) = let s = a in s", NULL, "g(a, b) = s where s = a\n"},
        {BURGERS "g(a, b) = if(!a<b||(a>0&&b>0),a,b)", NULL,
         "if(not(a < b) or a > 0 and b > 0, a, b)"},
        {BURGERS "h(a) = a\ng(a, b) = s where s = h(a)", "scheme=force", "f(u) = u^2/2\ng(a, b)"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_with(cases[i][0], cases[i][1]);
        assert_contains(pr->canonical, cases[i][2]);
        problem_free(pr);
    }
}

static void a_called_flux_is_named_only_if_it_is_the_scheme(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"g(a, b) = godunov(a, b)", "godunov", "lambda"},
        {"scheme = upwind", "cole_murman", "lambda"},
        {"scheme = roe\ndelta = 1/3", "roe", "delta = 1/3"},
        {"scheme = jst", "jst", "k4 = 1/32"},
        {"g(a, b) = godunov(b, a)", NULL, "godunov(a, b) = if("},
        {"g(a, b) = hll(a, b)\nhll(a, b) = f(a)", NULL, "hll(a, b) = f(a)"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = canonical_problem_of(formatted(BURGERS "%s", cases[i][0]));
        assert_string_equal(pr->shock.scheme ? pr->shock.scheme : "",
                            cases[i][1] ? cases[i][1] : "");
        assert_contains(pr->givens, cases[i][2]);
        problem_free(pr);
    }
}

/* The text is what version 1 makes of each file: its own lines, in order. */
static void a_file_may_use_any_new_word_as_its_own(void **state) {
    (void)state;
    static const char *const words[] = {
        "and",    "or",    "not",  "where",   "let",         "in",       "return",    "system",
        "mach",   "gamma", "cfl",  "CFL",     "eps",         "property", "butcher_a", "butcher_b",
        "minmod", "sign",  "tanh", "godunov", "wave_number", "dot",      "delta",     "theta",
        "k2",     "dt",    "g_y",  "swap_xy", "slowest",     "van_leer", "pow",       "froude"};
    static const char *const forms[][2] = {{"W = 3/4\n", "g(a, b) = if(W - 1 < a, W*b, a) + W\n"},
                                           {"W in [1/2, 3/4]\n", "g(a, b) = W*b\n"},
                                           {"W(x) = x^2\n", "g(a, b) = if(W(a) < W'(b), a, b)\n"}};
    for (size_t i = 0; i < 3 * COUNT(words); i++) {
        const char *word = words[i / 3], *own = forms[i % 3][0], *g = forms[i % 3][1];
        own = with_replaced(own, "W", word);
        while (strchr(g, 'W'))
            g = with_replaced(g, "W", word);
        const char *typed = i % 3 == 1 ? formatted("%s = [0.5, 0.75]\n", word) : own;
        problem *pr = canonical_problem_of(formatted(BURGERS "%s  %s", g, typed));
        assert_string_equal(
            with_replaced(formatted("\n%s", pr->canonical), formatted("\n%s", own), "\n"),
            formatted("\nf(u) = u^2/2\n%slambda = 1/2\nu_minus = 1\nu_plus = -1\n", g));
        assert_true(pr->property == PROPERTY_STABLE && !problem_kinds(pr));
        assert_true(pr->shock.time == TIME_EULER && !pr->shock.parameter == (i % 3 != 1));
        problem_free(pr);
    }
}

static void a_line_may_end_in_a_constant_named_let(void **state) {
    (void)state;
    problem *pr = problem_of(LAW "lambda = let \n  let = 1/2\nscheme = force");
    assert_contains(pr->canonical, "lambda = let\nlet = 1/2\n");
    problem_free(pr);
}

static void mistakes_are_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"g(a, b) = a where s = b", ":5:19: s is local to g, which does not use it"},
        {"g(a, b) = s where s = t, t = s", "s is defined in terms of itself"},
        {"g(a, b) = a where a = b", "a is defined twice in g"},
        {"g(a, b) = h(a) where h(x) = x", "a local name, as in `where s = a + b`; it takes no"},
        {"g(a, b) = s + h(a) where s = b\nh(x) = s", ":6:8: s is not defined"},
        {"g(a, b) = (a < b)*a", "a comparison belongs in if"},
        {"g(a, b) = if(a < b and b, a, b)", "expected a comparison"},
        {"g(a, b) = if(a = b, a, b)", "write == to compare"},
        {"g(a, b) = minmod(a, b)\ncfl = 1", "both lambda and cfl are defined"},
        {"g(a, b) = maxmod(a, -a, b)", "maxmod takes 2 arguments, not 3"},
        {"g(a, b) = godunov(a)", "godunov takes 2 arguments, not 1"},
        {"g(a, b) = roe(a, b) + delta\ndelta = 1", "delta also sets the scheme's own delta"},
        {"g(a, b) = mc(a, b) + mc_phi\nmc_phi = 1", "has its own mc_phi"},
        {"g(a, b) = 2*[a + b]", "group with ( and )"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_bad_problem(formatted(BURGERS "%s", cases[i][0]), cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_have_their_values),
        cmocka_unit_test(equality_holds_on_its_switch),
        cmocka_unit_test(limiters_agree_in_both_forms),
        cmocka_unit_test(settings_have_other_forms),
        cmocka_unit_test(a_called_flux_is_named_only_if_it_is_the_scheme),
        cmocka_unit_test(a_file_may_use_any_new_word_as_its_own),
        cmocka_unit_test(a_line_may_end_in_a_constant_named_let),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
