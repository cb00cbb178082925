/* The edges of the rules: side conditions that just fail, and formulas beyond the limits on size.
 */
#include "rewrite/sample.h"

#define SLOPE "(f(b) - f(a))/(b - a)"
#define R "(a/b)"
#define PHI "max(0, min(1, a/b))"

static void only_positive_terms_are_weights(void **state) {
    (void)state;
#define MEAN(w) "((" w ")*a + r(b)*c)/((" w ") + r(b))"
    static const example cases[] = {
        {MEAN("r(a)^3"), NEW, "/"},          {MEAN("abs(r(a))"), NEW, "/"},
        {MEAN("sqrt(r(a))"), NEW, "/"},      {MEAN("max(c, r(a))"), NEW, "/"},
        {MEAN("min(r(c), r(a))"), NEW, "/"}, {MEAN("1/(1 + abs(c))"), NEW, "/"},
        {MEAN("1/(1 + sqrt(c))"), NEW, "/"}, {MEAN("1/(1 + c^3)"), SAME, "/"},
        {MEAN("1/(c^2 - 1/4)"), SAME, "/"},  {MEAN("1/(c + r(a))"), SAME, "/"},
        {MEAN("min(c, r(a))"), SAME, "/"},   {MEAN("max(c, a^2)"), SAME, "/"},
        {MEAN("c^2*r(a)"), SAME, "/"},       {MEAN("abs(c)"), SAME, "/"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void every_part_of_a_numerator_needs_a_weight(void **state) {
    (void)state;
#define SUM "(r(a) + r(b))"
    static const example cases[] = {
        {"(r(a)*b - r(b)*c)/" SUM, NEW, "/"},         {"(a + c/r(b))/(2 + 1/r(b))", NEW, "/"},
        {"c*r(b)/(r(a)^40 + r(b))", NEW, "/"},        {"(r(a)*b + r(c)*a)/" SUM, SAME, "/"},
        {"(r(c)*a + r(a)*b)/" SUM, SAME, "/"},        {"(r(a)*b + r(b)*c)^2/" SUM, SAME, "/"},
        {"1/((r(a)*b + r(b)*c)*" SUM ")", SAME, "/"}, {"(r(a)*c^40 + r(b)*a)/" SUM, SAME, "/"},
        {"(r(b)*a + r(a)*c^40)/" SUM, SAME, "/"},     {"c*r(a)/(r(a)*r(c)^40 + r(b))", SAME, "/"},
        {"r(a)/" SUM "*(c + 1)^40", NEW, "/"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void switches_are_found_wherever_they_stand(void **state) {
    (void)state;
    static const example scalar[] = {
        {"if(a < b, sqrt(a), sqrt(b))", NEW, "J"},
        {"if(a < b, sqrt(a), sqrt(2*b))", SAME, "?"},
        {"a*b*c*(sgn(a) + sgn(b) + sgn(c) + sgn(a - b) + sgn(b - c))", SAME, "?"},
    };
    try_all(scalar, COUNT(scalar), 1);
    static const example system[] = {
        {"if(a < 0, if(c > 0, b + a*b, b + a*b + c + a), b)", NEW, "?J"},
    };
    try_all(system, COUNT(system), 3);
}

/* Where b = -1 and c = 1 the sum is 14, and everywhere else 1. */
static void a_join_with_a_hole_is_not_filled(void **state) {
    (void)state;
#define D "(abs(b + 1) + abs(c - 1))"
#define SHARE(x) "if(" D " <= 0, 7, abs(" x ")/" D ")"
    sample s = rewritten("((" SHARE("b + 1") " + " SHARE("c - 1") ")*b - a)/(b - a)", 1);
    assert_true(has_value(&s, 0, 1, 1) && !has_value(&s, 0, -1, 1));
    source_free(s.source);
}

static void cancelling_sees_through_kinks(void **state) {
    (void)state;
    static const example cases[] = {
        {"(b*abs(b) - a*abs(b))/(b - a)", LIMIT, ""},
        {"(abs(b - a)*(a + b))/abs(a - b)", LIMIT, ""},
        {"(max(a, b)^2 - min(a, b)^2)/abs(b - a)", LIMIT, ""},
    };
    try_all(cases, COUNT(cases), 1);
}

static void a_cancelled_factor_keeps_its_holes(void **state) {
    (void)state;
    sample s = rewritten("(sqrt(c) + a + 9)*(b - a)/((sqrt(c) + a + 9)*(2*b - 2*a))", 1);
    assert_int_equal(s.flags, LIMIT);
    assert_true(has_value(&s, 1, 1, 1) && !has_value(&s, 0, 1, -1));
    source_free(s.source);
}

static void only_a_quadratic_form_becomes_squares(void **state) {
    (void)state;
    static const example cases[] = {
        {"a^2 - 2*a*b + b^2 + 3", NEW, ""},    {"a^4 - 2*a^2*b + b^2", NEW, ""},
        {"c + a^2 - 2*a*b + b^2", SAME, ""},   {"a^2 - c^2 - 2*a*b + b^2", SAME, ""},
        {"a*c + a^2 - 2*a*b + b^2", SAME, ""}, {"2*a*b - a^2 - b^2", SAME, ""},
        {"a^2 - 2*a/b + b^2", SAME, "/"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void a_limiter_is_homogeneous_in_its_ratio(void **state) {
    (void)state;
    static const example cases[] = {
        {"(abs(" R " + 1) - abs(" R " - 1))*b", LIMIT, ""},
        {"min(1, -min(0, " R " - 1))*b", LIMIT, ""},
        {"max(0, min(3, " R "*sqrt(2)))*b", LIMIT, ""},
        {"max(0, min(3, sqrt(r(2))*" R "))*b", LIMIT, ""},
        {"max(0, min(3, " R "/sqrt(2)))*b", LIMIT, "/"},
        {"max(0, min(3, 1/" R "))*b", SAME, "/"},
        {"max(0, min(3, " R "*(1 + " R ")))*b", SAME, "/"},
        {"max(0, min(3, " R "/(3 + " R ")))*b", SAME, "/"},
        {"max(0, min(3, sqrt(" R ")))*b", SAME, "/"},
        {"(" PHI " + 0*sqrt(" R "))*b", LIMIT, "/"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void the_divisor_is_multiplied_through(void **state) {
    (void)state;
    static const example cases[] = {
        {"(c + " PHI ")*b", LIMIT, ""},
        {"(" PHI " - c)*b", LIMIT, ""},
        {"(a + 2*(-(c + " PHI ")))*b", LIMIT, ""},
        {"max(c, -(c + " PHI "))*b", SAME, "/"},
        {"(a + " PHI "*r(c))*b", LIMIT, ""},
        {"(a + " PHI "/(c + 2))*b", LIMIT, "/"},
        {"(a + c/(2 + " PHI "))*b", SAME, "/"},
        {"(a + (c + " PHI ")*(a + " PHI "))*b", SAME, "/"},
        {"(a + (c + " PHI ")/(2 + " PHI "))*b", SAME, "/"},
        {PHI "*(c/b)", SAME, "/"},
        {PHI "*(3*b^2*c)", LIMIT, ""},
    };
    try_all(cases, COUNT(cases), 1);
}

/* The exact evaluation knows no logarithm, so this looks for the operation itself. */
static void a_logarithm_or_a_root_is_never_lost(void **state) {
    (void)state;
    static const struct {
        const char *text;
        graph_op op;
    } parts[] = {{"log(a)", OP_LOG}, {"sqrt(a)", OP_SQRT}};
    for (size_t k = 0; k < 2 * COUNT(parts); k++) {
        const char *part = parts[k % COUNT(parts)].text;
        const char *text = k < COUNT(parts)
                               ? formatted("(a*b + abs(a*b) + 0*%s)/(a + b)", part)
                               : formatted("(f(b) - f(a))*min(%s^2, -1)/(b - a)", part);
        node n = NO_NODE;
        source *s = read_formulas(&n, (const char *[]){"e", NULL},
                                  formatted("%se(a, b, c) = %s\n", HELPERS, text));
        graph *g = source_graph(s);
        node one = graph_fraction(g, 1, 1), zero = graph_fraction(g, 0, 1);
        rewrite_formulas(&n, 1, (rewrite_setting){g, {0}, 1, {&one, &zero}, true});
        size_t count = 0, found = 0;
        node *list = graph_reach(&count, g, n, 0);
        for (size_t i = 0; i < count; i++)
            found += graph_get(g, list[i]).op == parts[k % COUNT(parts)].op;
        assert_int_equal(found, 1);
        free(list), source_free(s);
    }
}

static void a_guard_tests_one_size_against_a_constant(void **state) {
    (void)state;
#define GUARD(test) "if(" test ", " SLOPE ", a)"
    static const example cases[] = {
        {GUARD("1e-12 < abs(b - a)"), LOOSE, ""},
        {GUARD("3*abs(b - a) - 1e-12*sqrt(2) > 0"), LOOSE, ""},
        {GUARD("0 > 1e-12*sqrt(2) - abs(b - a)"), LOOSE, ""},
        {GUARD("abs(b - a) > 1e-12 + c"), LIMIT, "?"},
        {GUARD("abs(b - a) > 1e-12*sqrt(2) + c"), LIMIT, "?"},
        {GUARD("abs(b - a) > 1e-12*r(c)/1e9"), LIMIT, "?"},
        {GUARD("(b - a)^3 > 1e-30"), LIMIT, "?"},
        {GUARD("(b - a)^4 > 1e-30"), LIMIT, "?"},
        {GUARD("sqrt(b - a) > 1e-30"), LIMIT, "?"},
        {GUARD("0*abs(sqrt(c)) > 1e-12"), LIMIT, "J"},
        {GUARD("abs(b - a) > 1e-5"), LIMIT, "?"},
        {GUARD("abs(b - a) > 9e-6"), LOOSE, ""},
        {GUARD("(b - a)^2 > 1e-10"), LIMIT, "?"},
        {GUARD("(b - a)^2 > 9e-11"), LOOSE, ""},
    };
    try_all(cases, COUNT(cases), 1);
}

/* A continuous function with a kink at each of the whole numbers from lo + 1 to hi. */
static const char *broken_line(int lo, int hi, bool balanced) {
    int at = balanced ? (lo + hi + 1) / 2 : lo + 1;
    return lo == hi ? formatted("b*(%d*a - %d)", lo, lo * (lo + 1) / 2)
                    : formatted("if(a < %d, %s, %s)", at, broken_line(lo, at - 1, balanced),
                                broken_line(at, hi, balanced));
}

static void a_tree_too_large_keeps_an_if(void **state) {
    (void)state;
    const example cases[] = {
        {broken_line(0, 3, true), NEW, "J"},
        {broken_line(0, 13, false), NEW, "?J"},
        {broken_line(0, 32, true), NEW, "?J"},
    };
    try_all(cases, COUNT(cases), 1);
}

static void long_formulas_keep_their_values(void **state) {
    (void)state;
#define WEIGHED(factor) formatted("(a/r(a) + b/r(b))/(1/r(a) + 1/r(b))*%s", factor)
    const char *sum = series("abs(a - b/", ")", " + ", 52),
               *few = series("abs(a - b/", ")", " + ", 26);
    const char *weights = series("1/r(a - b*", ")", " + ", 10);
    const char *cases[] = {
        formatted("if(%s < c, %s, c)", sum, sum),
        formatted("(%s)*(c + %s) + c^2", few, few),
        formatted("if(%s < c, a*(%s - c), 0)", few, few),
        WEIGHED(series("abs(a - b/", ")", "*", 52)),
        WEIGHED("(c^2 + 1)^40"),
        WEIGHED("1e-90*c"),
        formatted("c^2 + (%s)*(%s + c)", few, few),
        formatted("(a - b)^2 + c*(%s)", sum),
        formatted("%s + (c*(c - 2*a) + a^2)", series("0*sqrt(r(a - b*", "))^2", " + ", 50)),
        formatted("(f(b) - f(a))*(%s)/(b - a)", series("abs(a - ", "/8)", " + ", 8)),
        formatted("(%s)/(%s)", series("c/r(a - b*", ")", " + ", 10), weights),
    };
    for (size_t k = 0; k < COUNT(cases); k++)
        source_free(rewritten(cases[k], 1).source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_positive_terms_are_weights),
        cmocka_unit_test(every_part_of_a_numerator_needs_a_weight),
        cmocka_unit_test(switches_are_found_wherever_they_stand),
        cmocka_unit_test(a_join_with_a_hole_is_not_filled),
        cmocka_unit_test(cancelling_sees_through_kinks),
        cmocka_unit_test(a_cancelled_factor_keeps_its_holes),
        cmocka_unit_test(only_a_quadratic_form_becomes_squares),
        cmocka_unit_test(a_limiter_is_homogeneous_in_its_ratio),
        cmocka_unit_test(the_divisor_is_multiplied_through),
        cmocka_unit_test(a_logarithm_or_a_root_is_never_lost),
        cmocka_unit_test(a_guard_tests_one_size_against_a_constant),
        cmocka_unit_test(a_tree_too_large_keeps_an_if),
        cmocka_unit_test(long_formulas_keep_their_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
