/* Holes that a rule makes, or could lose. The grid of sample.h compares every other point. */
#include "rewrite/sample.h"

/* Van Leer's limiter, with another formula in place of its 0. */
#define LIMITER(zero) "if((b - a)*(c - b) > 0, 2*(b - a)*(c - b)/(c - a), " zero ")"
#define SLOPE_PLUS(zero) "(f(b) - f(a) + " zero ")/(b - a)"

/* Where b = -1 and c = 1 it has this value, which is not its limit. */
#define DISTANCE "(abs(b + 1) + abs(c - 1))"
#define SPIKE(value) "if(" DISTANCE "^4 <= 0, " value ", abs(b + 1)/" DISTANCE ")"
#define SPIKES "(" SPIKE("7") " - " SPIKE("0") ")"

static void a_join_with_a_hole_is_one_unknown_value(void **state) {
    (void)state;
    static const char *const cases[] = {LIMITER(SPIKES), SLOPE_PLUS(SPIKES),
                                        "(" SPIKES " + b)*(b - a)/(b - a)"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_true(has_value(&s, 0, 1, 1) && !has_value(&s, 0, -1, 1));
        source_free(s.source);
    }
}

/* The share is 0 for c <= 0, where its new form has no value. At b^2 = 1 the `if` is min(c, 0). */
#define TERM "(r(a)/(r(a) + r(b))*max(c, 0))"
#define SHARE "(" TERM "/(" TERM " + r(a)/(r(a) + r(a - b))))"
#define RIDGE "if(abs(b^2 - 1) <= 0, min(c, 0)*(1 + " SHARE "), 0)"

static void the_hole_of_a_mapped_weight_is_not_filled(void **state) {
    (void)state;
    static const char *const cases[] = {LIMITER(RIDGE), SLOPE_PLUS(RIDGE)};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_true(has_value(&s, 0, 1, 1) && !has_value(&s, 0, 1, -1));
        source_free(s.source);
    }
}

/* Each would be constant if a difference were taken for one of the cells. */
static void a_limiter_keeps_the_domain_of_its_other_parts(void **state) {
    (void)state;
    static const char *const cases[] = {
        LIMITER("0*sqrt((b - a) - a)"), LIMITER("0*sqrt((b - a) - b)"),
        LIMITER("0*sqrt((c - b) - a)"), LIMITER("0*sqrt((c - b) - b)")};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_true(has_value(&s, 0, 1, 2) && !has_value(&s, 1, 1, 1));
        source_free(s.source);
    }
}

/* Each `if` has a value at b = -1, c = 1, where the result of D2 divides by zero: by a constant, or
 * in the branch that is not taken. On a thin region nothing is asked of such a formula. */
static void no_hole_that_a_guard_leaves_is_filled(void **state) {
    (void)state;
#define THIN(x) LIMITER("if((b + 1)^4 <= 0, " x ", 0)")
    static const char *const cases[] = {
        THIN("if(abs(b^2 - 1) <= 0, 7, a/max(-pi, 0))"),
        THIN("if(abs(a^2 - 4) <= 0, 0/max(b - c + 1, 0), (a^2 - 4)*min(b - c + 1, 0))")};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_false(has_value(&s, -1, -1, 1));
        source_free(s.source);
    }
}

/* The guard leaves the first weight, which has no value for c <= -1/2. W3 would drop just that. */
static void summation_by_parts_keeps_the_hole_that_a_guard_leaves(void **state) {
    (void)state;
#define CLIP "max(2*c + 1, 0)"
#define FIRST "(r(a)/(r(a) + r(b))*" CLIP ")"
#define SECOND "(r(a)/(r(a) + r(a - b)))"
#define TOP "(" CLIP "*(r(a) + r(a - b)))"
#define FALLBACK "min(2*c + 1, 0) + " TOP "/(" TOP " + r(a) + r(b))"
#define SUM "(" FIRST " + " SECOND ")"
    sample s = rewritten(
        "if(abs(b^2 - 1) <= 0, " FALLBACK ", " FIRST "/" SUM ")*a + " SECOND "/" SUM "*b", 1);
    assert_string_equal(left_in(&s), "/");
    assert_true(has_value(&s, 1, 1, 1) && !has_value(&s, 1, 1, -1));
    source_free(s.source);
}

/* With a letter for the ratio, its multiple by 0 folds, and the numerator is gone. */
static void a_ratio_that_is_not_used_keeps_its_domain(void **state) {
    (void)state;
    static const char *const cases[] = {"(0*(sqrt(c)/(b - a)))*(b - a)",
                                        "(1 + 0*(sqrt(c)/(b - a)))*(b - a)"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_true(has_value(&s, 0, 1, 1) && !has_value(&s, 0, 1, -1));
        source_free(s.source);
    }
}

/* The two trees differ by 7 where b = 1, but J3 makes one node of them. */
static void a_limiter_drops_no_seam(void **state) {
    (void)state;
#define TREE(test) "if(b " test " 1, 7, if(c < 0, c^2, 0))"
    sample s = rewritten(LIMITER(TREE("<") " - " TREE("<=")), 3);
    assert_false(has_value(&s, 0, 1, 0));
    source_free(s.source);
}

/* This phi is 0 and has no constant term, so its homogeneous form does not hold the divisor. */
static void a_divisor_that_is_not_used_keeps_its_domain(void **state) {
    (void)state;
#define ROOT "(sqrt(c) - 1)"
    sample s = rewritten("(abs(b/" ROOT ") - max(b/" ROOT ", -(b/" ROOT ")))*" ROOT, 1);
    assert_true(has_value(&s, 0, 1, 4) && !has_value(&s, 0, 1, -1));
    source_free(s.source);
}

/* Each has no value at a = -1, b = 0, c = -1, for a reason that is foreign to the limiter. */
static void a_limiter_fills_only_its_own_holes(void **state) {
    (void)state;
#define RATIO "((b - a)/(c - b))"
    static const char *const cases[] = {
        LIMITER("0/max(a, 0)"), LIMITER("0*if(a < 0, 1/b, 2)"), LIMITER("0/(b - a - 1)"),
        "if(" RATIO " > 0, 2*" RATIO "/(1 + " RATIO "), 0/max(" RATIO ", 0))*(c - b)"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        assert_true(has_value(&s, 1, 2, 3) && !has_value(&s, -1, 0, -1));
        source_free(s.source);
    }
}

/* In each, the branch that is taken at a = b = 1, c = 2 is 0/0 or a pole, on a thin region. */
static void no_hole_is_filled_from_another_branch(void **state) {
    (void)state;
#define MEAN "2*(b - a)*(c - b)/(c - a)"
    static const char *const cases[] = {
        "if(a == 1, (a - 1)*(c^25 - a^25)/(a - 1), 0)",
        "if(a == b, (b - a)*a^25/(b - a), 0)",
        "if(a == b, 1/min(abs(b - a), 0), 1)",
        "if(a + abs(a) - 2 == 0, 1/min(abs(a + abs(a) - 2), 0), 1)",
        "if((a - 1)^2 <= 0, (a - 1)*c^25/(a - 1), 0)",
        "if((a - 1)^2 > 0, 0, (a - 1)*c^25/(a - 1))",
        "if(0/min(abs(a - 1), 0) < 0, (a - 1)/min(abs(a - 1), 0), 0)",
        "if((b - a)*(c - b) >= 0, " MEAN " + min((b - a)*(c - b), 0)/(b - a)^2, 0)",
        "if((b - a)*(c - b) < 0, 0, " MEAN " + min((b - a)*(c - b), 0)/(b - a)^2)",
        "if(c > 0, if((a - 1)^2 > 0, 0, (a - 1)*c^25/(a - 1)), 0)",
        "if(c > 0, if(-(a - 1)^2 < 0, 0, (a - 1)*c^25/(a - 1)), 0)",
        "(c - b)*if(" RATIO " < 0, 0, if(" RATIO "^2 <= 0, " RATIO "^26/" RATIO "^27, min(" RATIO
        ", 1)))",
        "if(1/(a - 1)^2 < 0, (a - 1)*c^25/(a - 1), 0)",
        LIMITER("if(a == b, (b - a)*c^25/(b - a), 0)"),
        LIMITER("if(a == b, (b - a)^26/(b - a)^27, 0)"),
        "if((b - a)*(c - b) >= 0, if(a == b, (b - a)*c^25/(b - a), " MEAN "), 0)",
        "if((b - a)*(c - b) < 0, 0, if(a == b, (b - a)*c^25/(b - a), " MEAN "))"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = rewritten(cases[k], 1);
        if (has_value(&s, 1, 1, 2))
            fail_msg("%s", cases[k]);
        source_free(s.source);
    }
    sample s = rewritten(LIMITER("if(c == a, 2*(b - a)*(c - b)*(c - a)^25/(c - a)^26, 0)"), 1);
    assert_false(has_value(&s, 1, 2, 1));
    source_free(s.source);
}

static void usual_holes_are_filled(void **state) {
    (void)state;
#define SIGNED "a/abs(a)*min(abs(a), abs(b))"
#define SHARED "2*a*abs(b)/(abs(a) + abs(b))"
#define LOPSIDED "(3*a*b - abs(a*b))/(a + b)"
    static const example cases[] = {
        {"if((b - a)*(c - b) >= 0, " MEAN ", 0)", LIMIT, "H"},
        {"if((b - a)*(c - b) >= 0, (b - a)*(c - b)/(c - a), 0)", LIMIT, "H"},
        {"if(a*b < 0, 0, " SIGNED ")", LIMIT, ""},
        {"if(a*b < 0, 0, " SHARED ")", LIMIT, "H"},
        {"if(a*b > 0, " LOPSIDED ", 0)", LIMIT, "H"},
        {"if(a*b <= 0, 0, " LOPSIDED ")", LIMIT, "H"}};
    try_all(cases, COUNT(cases), 1);
}

/* With the tolerance at 0, each extra term has the given value at a = 0, b = c = 1. */
static void every_tolerance_is_dropped_or_none(void **state) {
    (void)state;
#define ROE "if(abs(b - a) > 1e-12, (f(b) - f(a))/(b - a), a) - 1/2 + "
    static const struct {
        const char *text;
        slong value;
        bool dropped;
    } cases[] = {{ROE "if(abs(1e-20*(b - a)) > 1e-12, 5*(b - a), 0)", 5, true},
                 {ROE "if(c/10^7 > 1e-6, if(c/10^9 > 1e-8, 5, 1), 0)", 5, true},
                 {ROE "if(c/10^7 > 1e-4, 5, 0)", 0, true},
                 {ROE "if(c/10^7 > 1e-5, 5, 0)", 0, false},
                 {ROE "if(c > 0, 5, 0)", 5, true}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        sample s = {0};
        s.source = read_formulas(&s.rewritten, (const char *[]){"e", NULL},
                                 formatted("%se(a, b, c) = %s\n", HELPERS, cases[k].text));
        s.g = source_graph(s.source);
        node one = graph_fraction(s.g, 1, 1), zero = graph_fraction(s.g, 0, 1);
        s.flags =
            rewrite_formulas(&s.rewritten, 1, (rewrite_setting){s.g, {0}, 1, {&one, &zero}, true});
        assert_int_equal(s.flags, cases[k].dropped ? LOOSE : LIMIT);
        SCOPED(fmpq, value);
        assert_true(exact_at(value, s.g, s.rewritten, (fmpq[]){{0, 1}, {1, 1}, {1, 1}}));
        assert_true(fmpq_equal_si(value, cases[k].value));
        source_free(s.source);
    }
}

/* A small term in the switch of a derivative or in an equation, a condition or a factor too long to
 * read, and no small term. The last four leave no doubt. */
static void a_tolerance_in_doubt_keeps_them_all(void **state) {
    (void)state;
    const char *const cases[] = {
        ROE "k'(c)",
        formatted(ROE "if(%s > 1e-12, 1, 0)", series("1/(c + ", ")", " + ", 50)),
        "if(1e9*abs(b - a) > 1e-3, (f(b) - f(a))/(b - a), a)",
        ROE "if(max(c - 5, 0) == 1e-9, 1, 0)",
        ROE "if(max(c - 5, 0) + 1 != 1 + 1e-9, 1, 0)",
        ROE "if(1e-100*(abs(c) - 10) > 0, 1, 0)",
        ROE "j'(c)",
        ROE "if(c == 1, 1, 0)",
        ROE "if(2/(c + 5) > 1, 1, 0)",
        ROE "if(b*c + 1e-100*pi > 1, 1, 0)"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        node n = NO_NODE;
        source *s =
            read_formulas(&n, (const char *[]){"e", NULL},
                          formatted("%sj(u) = abs(u)\nk(u) = abs(u - 1e-9)\ne(a, b, c) = %s\n",
                                    HELPERS, cases[k]));
        graph *g = source_graph(s);
        node one = graph_fraction(g, 1, 1), zero = graph_fraction(g, 0, 1);
        unsigned flags = rewrite_formulas(&n, 1, (rewrite_setting){g, {0}, 1, {&one, &zero}, true});
        assert_int_equal(flags & LOOSE, k < 6 ? LIMIT : LOOSE);
        source_free(s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_join_with_a_hole_is_one_unknown_value),
        cmocka_unit_test(the_hole_of_a_mapped_weight_is_not_filled),
        cmocka_unit_test(a_limiter_keeps_the_domain_of_its_other_parts),
        cmocka_unit_test(no_hole_that_a_guard_leaves_is_filled),
        cmocka_unit_test(summation_by_parts_keeps_the_hole_that_a_guard_leaves),
        cmocka_unit_test(a_ratio_that_is_not_used_keeps_its_domain),
        cmocka_unit_test(a_limiter_drops_no_seam),
        cmocka_unit_test(no_hole_is_filled_from_another_branch),
        cmocka_unit_test(usual_holes_are_filled),
        cmocka_unit_test(a_tolerance_in_doubt_keeps_them_all),
        cmocka_unit_test(every_tolerance_is_dropped_or_none),
        cmocka_unit_test(a_divisor_that_is_not_used_keeps_its_domain),
        cmocka_unit_test(a_limiter_fills_only_its_own_holes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
