/* Each rule where it applies and where it must not. */
#include "rewrite/sample.h"
#include "trusted/interval/program.h"

static void branches_that_meet_are_joined(void **state) {
    (void)state;
    static const example cases[] = {
        {"if(a < b, a, b)", NEW, ""},
        {"if(a < b, 2*b, 2*a)", NEW, ""},
        {"if(a > 0, a, -a)", NEW, ""},
        {"if(a > 0, -a, a)", NEW, ""},
        {"if(a + 0*sqrt(c) > 0, a, 0)", NEW, ""},
        {"if(a > 0, f(a), 0)", NEW, "J"},
        {"if(abs(a) < 1/2, a^2 + 1/4, abs(a))", NEW, "J"},
        {"if(a + b > 0, f(a), f(b))", NEW, "J"},
        {"if(a*(a - 1) > 0, 0, a*b*(a - 1))", NEW, "J"},
        {"if(a/(1 + c^2) > 0, a*b, 0)", NEW, "J/"},
        {"if(a <= b, if(a > 0, f(a), if(b < 0, f(b), 0)), if(a + b > 0, f(a), f(b)))", NEW, "J"},
        {"if(a >= 0 and b >= 0, f(a), if(a <= 0 and b <= 0, f(b), if(a < b, 0, max(f(a), f(b)))))",
         NEW, "J"},
        {"sgn(a + b)*(f(b) - f(a))", NEW, "J"},
        {"abs(a)*if(a > 0, b, c)", NEW, "J"},
        {"if(a < b, a, b + 1e-30)", SAME, "?"},
        {"if(a < b, 2*a, b)", SAME, "?"},
        {"if(abs(a) < 1/2, a + 0*b, 1/2)", SAME, "?"},
        {"if(a*b > 0, a, 0)", SAME, "?"},
        {"if(a > 0, f(a), if(b < 0, f(b), 0))", NEW, "?J"},
        {"if(a^2 > 1, 0, if(a^2 < 1, 0, 1e-30))", SAME, "?"},
        {"if(abs(a) < abs(b), a, b)", SAME, "?"},
        {"if(a > 0, a*c + sgn(b), sgn(-b)^2)", SAME, "?"},
        {"if(c > 0, c + sgn(b)^2, 1)", SAME, "?"},
        {"c*sgn(a)", SAME, "?"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void a_system_keeps_holes_where_branches_may_not_meet(void **state) {
    (void)state;
    static const char *const text = "if(a > 0, b, if(c > 0, b + a*b, b + a*b + c + a))";
    static const example cases[] = {{"if(a > 0, 1, if(b > 0, 2, 3))", SAME, "?"}};
    try_all(cases, COUNT(cases), 3);
    sample s = rewritten(text, 3), product = rewritten(formatted("(1 + b)*%s*c", text), 3);
    assert_string_equal(left_in(&s), "?J");
    assert_true(has_value(&s, 0, 1, 1) && has_value(&s, -1, 1, -1));
    assert_false(has_value(&s, 0, 1, -1) || has_value(&s, -1, 1, 0));
    assert_false(has_value(&product, 0, 1, -1));
    source_free(s.source), source_free(product.source);
}

static void limiters_lose_their_quotients(void **state) {
    (void)state;
#define X "(b - a)"
#define Y "(c - b)"
#define R "(" X "/" Y ")"
    static const example cases[] = {
        {"if(" X "*" Y " > 0, 2*" X "*" Y "/(" X " + " Y "), 0)", LIMIT, "H"},
        {"if(a*b <= 0, 0, 2/(1/a + 1/b))", LIMIT, "H"},
        {"if(a*b > 0, a*b/(a + b), 0)", LIMIT, "H"},
        {"if(a*b > 0, 2*a/(1 + a/b), 0)", LIMIT, "H"},
        {"if(a*b > 0, 2*abs(a)*b/abs(a + b), 0)", LIMIT, "H"},
        {"if(a*b > 0, 2*a/(1 + abs(a)/abs(b)), 0)", LIMIT, "H"},
        {"(a*abs(b) + abs(a)*b)/(abs(a) + abs(b))", LIMIT, "H"},
        {"(a*b + abs(a*b))/(a + b)", LIMIT, "H"},
        {"if(a + b == 0, 0, (a*b + abs(a*b))/(a + b))", LIMIT, "H"},
        {"if(a + b != 0, max(a*b, 0)/(a + b), 0)", LIMIT, "H"},
        {"if(abs(a) + abs(b) == 0, 0, (a*abs(b) + abs(a)*b)/(abs(a) + abs(b)))", LIMIT, "H"},
        {"if(abs(a) + abs(b) > 0, (a*abs(b) + abs(a)*b)/(abs(a) + abs(b)), 0)", LIMIT, "H"},
        {"if(a + b == 0, 1, (a*b + abs(a*b))/(a + b))", LIMIT, "?H"},
        {"if(a - b == 0, 0, (a*b + abs(a*b))/(a + b))", LIMIT, "?H"},
        {"if(a*b <= 0, 0, if(abs(a) < abs(b), a, b))", NEW, ""},
        {"if(a > 0 and b > 0, min(a, b), if(a < 0 and b < 0, max(a, b), 0))", NEW, ""},
        {"(sgn(a) + sgn(b))/2*min(abs(a), abs(b))", NEW, ""},
        {"if(a*b > 0, sgn(a)*min(2*abs(a), 2*abs(b), abs(a + b)/2), 0)", NEW, "J"},
        {"max(0, min(1, " R "))*" Y, LIMIT, ""},
        {"a*max(0, min(1, 2*" R "), min(2, " R "))*(b - c)/2", LIMIT, ""},
        {"max(0, min(2*" R ", (1 + 2*" R ")/3, 2))*" Y, LIMIT, ""},
        {"(1 - a*max(0, min(1, " R ")))*" Y, LIMIT, ""},
        {"(" R " + abs(" R "))/(1 + abs(" R "))*" Y, LIMIT, "H"},
        {"if(" R " > 0, 2*" R "/(1 + " R "), 0)*(f(c) - f(b))", LIMIT, "H"},
        {"max(0, min(1, if(b == 0, 0, a/b)))*b", LIMIT, ""},
        {"max(0, min(1, if(abs(b) > 1e-12, a/b, 0)))*b", LOOSE, ""},
        {"abs(a)*max(0, min(1, if(a > 0, c, " X ")/" Y "))*" Y, LIMIT, "?"},
        {"max(0, " R ")*" Y, SAME, "/"},
        {"max(0, min(1, " R "))*" X, SAME, "/"},
        {"max(0, min(c, a/b))*b", SAME, "/"},
        {"max(0, min(1, (a/b)^2))*b", SAME, "/"},
        {"2*a*b/(a + b)", SAME, "/"},
        {"if(a*b > 0, 2*a*b/(a + b), 1e-30)", SAME, "?/"},
        {"2*max(0, a)*max(0, b)/(max(0, a) + max(0, b))", LIMIT, "H"},
    };
    try_all(cases, COUNT(cases), 1);
    sample s = rewritten("(a*b + abs(a*b) + 0*sqrt(c))/(a + b)", 1);
    assert_false(has_value(&s, 1, 1, -1));
    source_free(s.source);
}

static void common_factors_cancel(void **state) {
    (void)state;
#define SLOPE "(f(b) - f(a))/(b - a)"
    static const example cases[] = {
        {SLOPE, LIMIT, ""},
        {"(b^2/(1 + b^2) - a^2/(1 + a^2))/(b - a)", LIMIT, "/"},
        {"if(a == b, a, " SLOPE ")", LIMIT, ""},
        {"if(abs(b - a) > 1e-12, " SLOPE ", (a + b)/2)", LIMIT, ""},
        {"if(abs(b - a) > 1e-12, " SLOPE ", a)", LOOSE, ""},
        {"if((b - a)^2 < 1e-12, a, " SLOPE ")", LOOSE, ""},
        {"abs(if(abs(b - a) < 1e-12, 0, " SLOPE "))*(b - a)", LOOSE, ""},
        {"three(a, b, min(a, b), max(a, b))", LIMIT, "J"},
        {"three(a, b, min(a, (a + b)/2), max(b, (a + b)/2))", LIMIT, "J"},
        {"fan(a, b, min(a, b, 0), max(a, b, 0))", LIMIT, "J"},
        {"if(abs(b - a) > 1e-4, " SLOPE ", a)", LIMIT, "?"},
        {"if((b - a)^2 < 1e-8, a, " SLOPE ")", LIMIT, "?"},
        {"if(abs(b - a) > -1e-12, " SLOPE ", a)", LIMIT, "J"},
        {"if(abs(b - a) > 1e-12*c, " SLOPE ", a)", LIMIT, "?"},
        {"if(abs(b - a) > 1e-12, " SLOPE ", a + 1e-30)", LIMIT, "?"},
        {"if(abs(b - a) > 1e-12, (a + b)/2, a)", SAME, "?"},
        {"(f(b) - f(a))/(b - a + 1e-12)", SAME, "/"},
        {"(f(b) - f(a) + 1e-30)/(b - a)", SAME, "/"},
        {"abs(b - a)/(b - a)", SAME, "/"},
    };
    try_all(cases, COUNT(cases), 1);
    sample s = rewritten("(sqrt(c)*b - sqrt(c)*a)/(sqrt(c)*(b - a))", 1);
    assert_false(has_value(&s, 0, 1, -1));
    source_free(s.source);
}

static void tolerances_stay_unless_the_setting_drops_them(void **state) {
    (void)state;
    static const example cases[] = {
        {"if(abs(b - a) > 1e-12, " SLOPE ", a)", LIMIT | REWRITE_GUARDED, "?"},
        {"max(0, min(1, if(abs(b) > 1e-12, a/b, 0)))*b", REWRITE_GUARDED, "?/"},
        {"if(abs(b - a) > 1e-12, " SLOPE ", (a + b)/2)", LIMIT, ""},
        {"if(a == b, a, " SLOPE ")", LIMIT, ""},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten_if(cases[k].text, 1, false);
        assert_int_equal(s.flags, cases[k].flags);
        assert_string_equal(left_in(&s), cases[k].left);
        source_free(s.source);
    }
}

static void cancelling_keeps_the_domain_of_a_root(void **state) {
    (void)state;
    sample s = rewritten("(f(b) - f(a))*min(sqrt(c), -1)/(b - a)", 1);
    assert_int_equal(s.flags, LIMIT);
    assert_true(has_value(&s, 1, 1, 1) && !has_value(&s, 0, 1, -1));
    source_free(s.source);
}

/* Each is 1 but where b = -1 and c = 1. There it has another value, which no limit may replace. */
static void a_written_value_is_not_a_hole_to_fill(void **state) {
    (void)state;
#define D "(abs(b + 1) + abs(c - 1))"
#define SQUARES "((b + 1)^2 + (c - 1)^2)"
    static const char *const cases[] = {
        "if(" D " == 0, 7, abs(b + 1)/" D ") + if(" D " == 0, 7, abs(c - 1)/" D ")",
        "if(b == -1, 0, (b + 1)^2/" SQUARES ") + if(c == 1, 0, (c - 1)^2/" SQUARES ")",
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(formatted("((%s)*b - a)/(b - a)", cases[k]), 1);
        assert_true(has_value(&s, 0, 1, 1) && !has_value(&s, 0, -1, 1));
        source_free(s.source);
    }
}

/* The width of the slope in b on a box of this radius around constant data. */
static double slope_width(const sample *s, node n) {
    node outputs[] = {n, graph_derivative(s->g, n, graph_input(s->g, 1))};
    fault why;
    program *code = program_compile(s->g, outputs, 2, VARIABLES, &why);
    engine e = engine_arb(64);
    machine *m = machine_new(code, &e, &why);
    vec slots = e.create(&e, 5), at[5];
    SCOPED(arb, x);
    arb_one(x), arb_add_error_2exp_si(x, -14);
    for (int i = 0; i < 5; i++)
        vec_fill_arb(&e, at[i] = vec_at(&e, slots, i), x, 1);
    machine_run(m, at + VARIABLES, at, 1);
    vec_get_arb(&e, x, at[4]);
    e.destroy(&e, slots, 5), machine_free(m), program_free(code);
    return 2 * mag_get_d(arb_radref(x));
}

static void means_are_tight_in_any_spelling(void **state) {
    (void)state;
#define A "(1/r(b - a)^2)"
#define B "(2/r(c - b)^2)"
#define W "(" A "/(" A " + " B "))"
#define P "(3*b - a)/2"
#define Q "(b + c)/2"
#define Z(x) "(1 + abs(r(b - a) - r(c - b))/r(" x "))"
    static const char *const cases[] = {
        "(" A "*" P " + " B "*" Q ")/(" A " + " B ")",
        "(" P "/r(b - a)^2 + 2*" Q "/r(c - b)^2)/(" A " + " B ")",
        W "*" P " + " B "/(" A " + " B ")*" Q,
        W "*" P " + (1 - " W ")*" Q,
        "(r(c - b)^2*" P " + 2*r(b - a)^2*" Q ")*(1/(r(c - b)^2 + 2*r(b - a)^2))",
        "(" P " + 2*(r(b - a)/r(c - b))^2*" Q ")/(1 + 2*(r(b - a)/r(c - b))^2)",
        "mean(1/r(b - a), 6/r(c - b), 3/r(c - a), a, b, c)",
        "mean(" Z("b - a") ", 6*" Z("c - b") ", 3*" Z("c - a") ", a, b, c)",
        "(map(" W ", 1/3)*" P " + map(1 - " W ", 2/3)*" Q ")/(map(" W ", 1/3) + map(1 - " W
        ", 2/3))",
        "1/(1/1000 + a*(4*a - 19*b + 11*c) + b*(25*b - 31*c) + 10*c^2)/1000",
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        double before = slope_width(&s, s.written), after = slope_width(&s, s.rewritten);
        if (s.flags != NEW || !(after < before / 50))
            fail_msg("%s: from %g to %g", cases[k], before, after);
        assert_true(has_value(&s, 0, 0, 0) && has_value(&s, 1, -2, 3));
        source_free(s.source);
    }
    static const example others[] = {
        {"(a*b + c^2*b)/(b + c^2)", SAME, "/"},     /* b is not positive */
        {"(a^2*b + c^2*a)/(a^2 + c^2)", SAME, "/"}, /* nor are the squares */
        {"(r(a)*b + c)/(r(a) + r(b))", SAME, "/"},  /* c has no weight */
        {"a^2 + a*b + b^2", SAME, ""},              /* zero only at the origin */
        {"a^2 - 3*a*b + 2*b^2 + 0*a*c", SAME, ""},  /* of both signs */
        {"a*(a - 2*b + c) + b*(b - c)", SAME, ""},  /* likewise */
        {"a^3 - 2*a*b + b^2", SAME, ""},
    };
    try_all(others, COUNT(others), 1);
}

static void means_keep_their_holes(void **state) {
    (void)state;
    static const char *const cases[] = {
        "mean(r(a)*(1 + sqrt(c)), r(b)*(1 + sqrt(c)), 1 + sqrt(c), a, b, 1)",
        "mean(1/r(a), 1/r(b), 1, a + sqrt(c), b + sqrt(c), sqrt(c))",
        "mean(1/r(a), 1/r(b), 1/r(a - b), a, b, 1)/(1/(1/(c + 1)))",
        "mean(1/r(a), 1/r(b), 1/r(a - b), a, b, 1)*(c + 1)/(c + 1)",
        "a*(a - 2*b + 0*sqrt(c)) + b^2",
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_int_equal(s.flags, NEW);
        assert_true(has_value(&s, 1, 2, 1) && !has_value(&s, 1, 2, -1));
        source_free(s.source);
    }
}

/* The second weight is written with a hole of its own, at b = c. */
static void summation_by_parts_keeps_a_written_hole(void **state) {
    (void)state;
#define FIRST "(" W "*r(a))"
#define SECOND "(" W "*(c - b)^2)"
    sample s = rewritten(FIRST "/(" FIRST " + " SECOND ")*a + 1/(1 + " FIRST "/" SECOND ")*c", 1);
    assert_true(has_value(&s, 0, 1, 2) && !has_value(&s, 0, 1, 1));
    source_free(s.source);
}

/* These are only compared on the grid. */
static void near_misses_keep_their_values(void **state) {
    (void)state;
    static const char *const cases[] = {
        "(" A "*a + " B "*b)/((" A " + " B ")/(c + 1))",
        "(c + 1)*(" A "*a + " B "*b)/((" A " + " B ")*(c + 1))",
        "if(a > b, a, if(a < b, b, 7/c))",
    };
    for (size_t k = 0; k < COUNT(cases); k++)
        source_free(rewritten(cases[k], 1).source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(branches_that_meet_are_joined),
        cmocka_unit_test(a_system_keeps_holes_where_branches_may_not_meet),
        cmocka_unit_test(limiters_lose_their_quotients),
        cmocka_unit_test(common_factors_cancel),
        cmocka_unit_test(tolerances_stay_unless_the_setting_drops_them),
        cmocka_unit_test(cancelling_keeps_the_domain_of_a_root),
        cmocka_unit_test(a_written_value_is_not_a_hole_to_fill),
        cmocka_unit_test(summation_by_parts_keeps_a_written_hole),
        cmocka_unit_test(means_are_tight_in_any_spelling),
        cmocka_unit_test(means_keep_their_holes),
        cmocka_unit_test(near_misses_keep_their_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
