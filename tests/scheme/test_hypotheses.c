/* The exact hypotheses: true ones are confirmed, and near misses never are. */
#include "search/refusal.h"
#include "support/proofs.h"
#include "trusted/base/decimal.h"
#include "trusted/exact/identity.h"
#include "trusted/scheme/model.h"

/* The verdict on the expression, or on its slope in x. */
static identity_verdict decide_on(const char *expression, bool slope) {
    node n;
    source *s = formula_of(&n, formatted("c in [1, 2]\ne(x, y) = %s", expression));
    graph *g = source_graph(s);
    if (slope)
        n = graph_derivative(g, n, graph_input(g, 0));
    identity_verdict verdict = identity_decide(g, n, source_parameter(s));
    source_free(s);
    return verdict;
}

static identity_verdict decide(const char *expression) {
    return decide_on(expression, false);
}

static void identities_hold_and_their_neighbours_do_not(void **state) {
    (void)state;
    static const char *const sides[][2] = {
        {"(x + y)^3", "x^3 + 3*x*y*(x + y) + y^3"},
        {"1/x - 1/(x + c)", "c/(x^2 + c*x)"},
        {"exp(x + 2*y)*exp(-y)", "exp(x)*exp(y)"},
        {"exp(-100*x)*exp(100*x)", "1"},
        {"exp(-2*log(3))", "1/9"},
        {"log(1/2) + log(x/x)", "-log(2)"},
        {"sqrt(8)*sqrt(3/2)", "2*sqrt(3)"},
        {"sqrt(1 + x^2)^3", "(x^2 + 1)*sqrt(x*x + 1)"},
        {"sqrt(x/(1 - y))^2", "x/(1 - y)"},
        {"sqrt(x/(1 + y^2))^2*(1 + y^2)", "x"},
        {"2^(7/5)", "2*2^(2/5)"},
        {"(x^(1/3))^3", "x"},
        {"exp(log(x/y))", "x/y"},
        {"1/(sqrt(2) - 1)", "sqrt(2) + 1"},
        {"sin(1 - x) + cos(1 - x)", "cos(x - 1) - sin(x - 1)"},
        {"sin(x + pi) + cos(x - 5*pi/2) + sin(pi/2 - x)", "cos(x)"},
        {"sin(x)^2", "1 - cos(x)^2"},
        {"sin(-pi/6) + cos(pi/6) + sin(3*pi/4) + cos(pi) + sin(pi)", "(sqrt(3) + sqrt(2) - 3)/2"},
        {"sin(pi/5)", "sin(4*pi/5)"},
        {"exp(max(x, y)) + exp(min(x, y))", "exp(x) + exp(y)"},
        {"abs(x*y)", "abs(x)*abs(y)"},
        {"abs(x/(1 - y))", "abs(x)/abs(y - 1)"},
        {"max(max(x, 0)^2, min(x, 0)^2)", "x^2"},
        {"abs(-x^2 - exp(y))", "x^2 + exp(y)"},
        {"abs(x^2 - x + 1)", "x^2 - x + 1"},
        {"max(min(x, 2), 1)", "min(max(x, 1), 2)"},
        {"abs(1 - c*pi) + max(sqrt(2), 1)", "c*pi - 1 + sqrt(2)"},
        {"if(x < y, y - x, x - y)", "abs(x - y)"},
        {"if(x^2 + 1 > 0, x, 1/(x/y*y - x))", "x"},
        {"if(x^2 + 1 < 0, 1/(x/y*y - x), x)", "x"},
        {"sqrt(1/x)", "sqrt(y/(x*y))"},
        {"abs(sqrt(x) + y^2) + abs(pi + x^2*y^2)", "sqrt(x) + y^2 + pi + x^2*y^2"},
        {"(1 + x + y)^300*(x + 1)", "(1 + x + y)^300*x + (1 + x + y)^300"},
    };
    for (size_t i = 0; i < COUNT(sides); i++) {
        const char *a = sides[i][0], *b = sides[i][1];
        if (decide(formatted("%s - (%s)", a, b)) != IDENTITY_HOLDS)
            fail_msg("%s = %s is not confirmed", a, b);
        assert_int_equal(decide(formatted("%s - (%s) + 1e-300", a, b)), IDENTITY_UNKNOWN);
        assert_int_equal(decide(formatted("%s + (%s)", a, b)), IDENTITY_UNKNOWN);
    }
}

static void false_identities_are_not_confirmed(void **state) {
    (void)state;
    static const char *const expressions[] = {
        "sqrt(x^2) - x",
        "abs(x) - x",
        "abs(x) + x",
        "abs(x^3) - x^3",
        "max(x - 1e9, 0)",
        "min(x + 1e9, 0)",
        "abs(x^2 - y^2) - (x^2 - y^2)",
        "abs(x^2 - 1) - x^2 + 1",
        "abs(sin(x)) - sin(x)",
        "abs(log(x)) - log(x)",
        "abs(c - 3/2) - (c - 3/2)",
        "abs(1/x) - 1/x",
        "max(x, 0)*max(1 - x, 0)",
        "min(x - 1, 0)*max(x, 0)",
        "exp(x*y) - exp(x)*exp(y)",
        "exp(1/x) - exp(1/y)",
        "sin(pi/5) - sin(2*pi/5)",
        "sin(x) - cos(x)",
        "log(2/3) - log(3/2)",
        "if(x/y*y < x, 1, 0)",
        "if(x/y*y < x, 0, 1)",
        "if(x < 0, x, 0)",
        "sqrt(x/y)^2 - x",
        "sqrt(1/x) - 1",
        "sqrt(x/y)*y - sqrt(x*y)",
        "((1/x)^(1/3))^3 - 1",
        "(x^(1/3))^2 - x",
        "sqrt(2^64 + 4) - 2",
        "sqrt(-x/x)",
        "log(1/x)",
        "log(x/y*y - x)",
        "exp(log(x)/y) - x",
        "exp(100*log(x)) - x",
        "exp(log(x)/(2^64 + 1)) - x",
        "0*log(x) + exp(y) - x",
        "exp(2^64*x) - 1",
        "sin(pi/x)",
        "sin(pi/1000000007)",
        "abs(x^2 - 2) - x^2 + 2",
        "abs(x + y^2 + 1) - x - y^2 - 1",
        "abs(x^2 + y + 1) - x^2 - y - 1",
        "max(x, 0)*min(x + y, 0)",
        "min(x + y, 0)*max(x, 0)",
        "abs(x)/y - y",
    };
    for (size_t i = 0; i < COUNT(expressions); i++)
        if (decide(expressions[i]) != IDENTITY_UNKNOWN)
            fail_msg("%s is not left unknown", expressions[i]);
    assert_int_equal(decide_on("abs(x) + cos(x)", true), IDENTITY_UNKNOWN);
    assert_int_equal(decide("0/(x/y*y - x)"), IDENTITY_UNDEFINED);
}

/* A step that gives up leaves some value behind, and each of these would vanish with it. */
static void what_is_too_large_is_not_confirmed(void **state) {
    (void)state;
#define LONG(constant) "(" #constant " + x^2 + y^2)^20"
    static const char *const expressions[] = {
        "(x^100*y)^32 - 1",
        "exp(32*log(x^100)) - 1",
        LONG(1) "*" LONG(2) "*sin(x)",
        "max(sqrt(x)*" LONG(1) ", 1/(sqrt(x)*" LONG(2) ")) - sqrt(x)*" LONG(1),
    };
    for (size_t i = 0; i < COUNT(expressions); i++)
        if (decide(expressions[i]) == IDENTITY_HOLDS)
            fail_msg("%s is confirmed", expressions[i]);
    const char *many = "0*y", *kinks = "x";
    for (int i = 2; i < 50; i++) {
        many = formatted("%s + 0*log(%d*x)", many, i);
        if (i > 35)
            assert_int_not_equal(decide(formatted("%s + if(x/y*y < x, 1, 0)", many)),
                                 IDENTITY_HOLDS);
        if (i < 28)
            kinks = formatted("abs(x - %d*y) + %s", i, kinks);
    }
    assert_int_equal(decide(many), IDENTITY_TOO_LARGE);
    assert_int_equal(decide(kinks), IDENTITY_TOO_LARGE);
}

#define LF "; lambda = 2/5; scheme = modified_lax_friedrichs"
#define UNIT "; u_minus = 1; u_plus = -1"
#define BURGERS "f(u) = u^2/2"

static void speeds_are_exact(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {BURGERS UNIT LF, "0"},
        {BURGERS "; u_minus = 3/2; u_plus = -1/2" LF, "1/5"},
        {BURGERS "; u_minus = 1; u_plus = -1 - 5/64" LF, "-1/64"},
        {BURGERS "; u_minus = sqrt(2) + 1; u_plus = -sqrt(2)" LF, "1/5"},
        {BURGERS "; u_minus in [1, 2]; u_plus = 1 - u_minus" LF, "1/5"},
        {"f(u) = exp(u) + exp(-u)" UNIT LF, "0"},
        {"f(u) = sqrt(1 + u^2)" UNIT LF, "0"},
        {"f(u) = -cos(u) + u; u_minus = pi/2; u_plus = -pi/2" LF, "2/5"},
        {"f(u) = sin(u); u_minus = 1; u_plus = pi - 1" LF, "0"},
        {"f(u) = exp(u) - u; u_minus = 1; u_plus = conjugate(-3, 0)" LF, "0"},
        {BURGERS UNIT "; lambda in [1e-3, 1]; scheme = lax_wendroff", "0"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        fmpq_t speed;
        fmpq_init(speed);
        problem *pr = problem_of(cases[i][0]);
        if (!hypotheses_check(speed, &(unmet_hypothesis){0}, pr, &why))
            fail_msg("%s: %s", cases[i][0], why.message);
        assert_string_equal(decimal_of_rational(speed).text, cases[i][1]);
        problem_free(pr);
        fmpq_clear(speed);
    }
}

static void refusals_name_both_sides(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"f(u) = u^2/2 - 0.5e-30*u" UNIT LF, "are apart by 1e-30"},
        {"f(u) = cos(u) + 1e-200*u" UNIT LF,
         "the jump condition for the shock speed 0 cannot be decided"},
        {BURGERS "; u_minus = sqrt(2); u_plus = -1" LF, "speed is 0.0828427124746"},
        {BURGERS "; u_minus = 1; u_plus = -1 + 1/13" LF, "speed is 1/65 cells a step"},
        {BURGERS "; u_minus = 1; u_plus = conjugate(-2, 0) + 1e-30" LF,
         "write u_plus = conjugate(a, b)"},
        {BURGERS "; u_minus = 1; u_plus = 0; lambda = 0.37; scheme = godunov",
         "Try lambda = 1/3, which makes the speed 1/6"},
        {BURGERS "; u_minus = 0; u_plus = -1; lambda = 0.37; scheme = godunov",
         "Try lambda = 1/3, which makes the speed -1/6"},
        {BURGERS "; u_minus in [-1, 2]; u_plus = -u_minus" LF, "they meet at u_minus = 0."},
        {BURGERS "; c in [1, 2]; u_minus = c^2 - 2; u_plus = -u_minus" LF,
         "they meet at c = about 1.414213562."},
        {BURGERS "; c in [0, 1]; u_minus = (3*c - 1)^2; u_plus = -u_minus" LF, "at c = 1/3."},
        {BURGERS UNIT "; c in [0, 2]; lambda = 1/2 - c/3; scheme = rusanov",
         "lambda = -1/6 (at c = 2)"},
        {BURGERS UNIT "; c in [-1, 3]; lambda = c^2 - 1/4; scheme = rusanov",
         "lambda = -1/4 (at c = 0)"},
        {BURGERS "; u_minus in [1, 2]; u_plus = -1" LF,
         "from 0 cells a step (at u_minus = 1) to 1/5"},
        {"f(u) = u^2/2 + u*c*(1 - c); c in [0, 1]" UNIT LF, "(at c = 0) to 24/245 (at c = 3/7)"},
        {"f(u) = u^2/2 + u*max(0, 1e-3 - abs(c - 0.9)); c in [0, 1]" UNIT LF, "cannot be decided"},
        {BURGERS "; u_minus = 1; u_plus = conjugate(-2, 2)" LF, "u_plus is undefined"},
        {BURGERS "; u_minus = 1; u_plus = conjugate(-1/2, 0)" LF, "no root"},
        {BURGERS "; u_minus = 1; u_plus = conjugate(0, 2)" LF, "the end states must differ"},
        {BURGERS "; u_minus in [-1, 1]; u_plus = -u_minus" LF, "must differ over the whole range"},
        {"f(u) = u^2 + 0*log(u)" UNIT LF, "f(u+) is undefined"},
        {"f(u) = u^2 + 0*log(-u)" UNIT LF, "f(u-) is undefined"},
        {BURGERS UNIT "; lambda = 1 + 0*log(1 - pi); scheme = rusanov", "lambda is undefined"},
        {BURGERS "; u_minus = 1 + 0*log(1 - pi); u_plus = -1" LF, "u_minus is undefined"},
        {"f(u) = exp(u) - u; u_minus = 1; u_plus = conjugate(-3, 0); lambda = 1; "
         "g(a, b) = f(a) + u_plus",
         "g is inconsistent with f"},
        {BURGERS UNIT "; lambda in [1, 2]; g(a, b) = f(a) + max(a - 1e6, 0)",
         "close is not enough"},
        {BURGERS UNIT "; lambda = 0; scheme = rusanov", "lambda > 0"},
        {BURGERS UNIT "; lambda = -1/2; scheme = rusanov", "lambda > 0 is not met: lambda = -1/2"},
        {BURGERS UNIT "; lambda in [0, 1]; scheme = rusanov", "lambda > 0"},
        {BURGERS UNIT "; lambda = 1; g(a, b) = f(a) + 1e-30", "and f(u) = 1/2, apart by 1e-30"},
        {BURGERS UNIT "; lambda = 1; g(a, b) = f(a) + (a^2 - 1)/7", "g is inconsistent with f"},
        {BURGERS UNIT "; lambda in [1, 2]; g(a, b) = lambda*f(a)", "(at lambda = 2)"},
        {BURGERS UNIT "; lambda = 1; g(a, b) = f(a) + max(a - 1e6, 0)", "cannot be decided"},
        {BURGERS UNIT "; lambda = 1/5; scheme = weno3; epsilon = 0", "division by zero"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        fmpq_t speed;
        fmpq_init(speed);
        problem *pr = problem_of(cases[i][0]);
        unmet_hypothesis unmet;
        if (hypotheses_check(speed, &unmet, pr, &why))
            fail_msg("%s is accepted", cases[i][0]);
        assert_int_equal(why.kind, FAULT_REFUSED);
        assert_false(refusal_explain(pr, &unmet, &why));
        assert_int_equal(why.kind, FAULT_REFUSED);
        assert_contains(why.message, cases[i][1]);
        problem_free(pr);
        fmpq_clear(speed);
    }
}

/* Weights that sum to 1/2 move the mass by half the speed, which only a standing shock survives. */
static void a_moving_shock_needs_weights_that_sum_to_one(void **state) {
    (void)state;
    static const fmpq half[] = {{1, 2}}, whole[] = {{1, 3}, {1, 4}, {3, 4}};
    const tableau halved = {"", 1, half}, ralston = {"", 2, whole};
    problem *standing = problem_of(BURGERS UNIT "; lambda = 1/2; scheme = godunov");
    problem *moving =
        problem_of(BURGERS "; u_minus = 1; u_plus = 0; lambda = 1/2; scheme = godunov");
    model m;
    fault why;
    assert_true(model_init(&m, standing, &halved, &why));
    model_clear(&m);
    assert_true(model_init(&m, moving, &ralston, &why));
    model_clear(&m);
    assert_false(model_init(&m, moving, &halved, &why));
    assert_contains(why.message, "sum to 1");
    model_clear(&m);
    problem_free(standing);
    problem_free(moving);
}

static void sonic_points_are_counted(void **state) {
    (void)state;
    static const struct {
        const char *file;
        double lo, hi;
        bool holds;
    } cases[] = {
        {BURGERS UNIT, -9, 9, true},
        {"f(u) = u^4" UNIT, -2, 2, true},
        {BURGERS "; u_minus = 1; u_plus = 0", -0.1, 1.1, true},
        {BURGERS "; u_minus = 2; u_plus = 1", 0.5, 3, true},
        {BURGERS "; u_minus = 2; u_plus = 1", -0.5, 3, false},
        {"f(u) = u^4 - u^2" UNIT, -1, 1, false},
        {"f(u) = (u - c)^2/2; c in [-1, 0]; u_minus = 2; u_plus = 1", -0.5, 3, false},
        {"f(u) = sin(u); u_minus = 1; u_plus = pi - 1", 0, 4, true},
        {"f(u) = sin(u); u_minus = 1; u_plus = pi - 1", 0, 5, false},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        arf_t lo, hi;
        arf_init(lo);
        arf_init(hi);
        arf_set_d(lo, cases[i].lo);
        arf_set_d(hi, cases[i].hi);
        problem *pr = problem_of(formatted("%s; lambda = 1/4; scheme = godunov", cases[i].file));
        assert_int_equal(hypotheses_check_sonic(pr, lo, hi, &why), cases[i].holds);
        problem_free(pr);
        arf_clear(hi);
        arf_clear(lo);
    }
    problem *pr = problem_of("f(u) = u^2 - 2*u/7" UNIT "; lambda = 1/4; scheme = godunov");
    assert_int_equal(pr->shock.sonic, graph_fraction(pr->graph, 1, 7));
    problem_free(pr);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(identities_hold_and_their_neighbours_do_not),
        cmocka_unit_test(false_identities_are_not_confirmed),
        cmocka_unit_test(what_is_too_large_is_not_confirmed),
        cmocka_unit_test(speeds_are_exact),
        cmocka_unit_test(refusals_name_both_sides),
        cmocka_unit_test(a_moving_shock_needs_weights_that_sum_to_one),
        cmocka_unit_test(sonic_points_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
