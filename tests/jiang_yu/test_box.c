/* The bisection, on functions whose range is known. */
#include "support/proofs.h"
#include "trusted/proof/jiang_yu/box.h"

static box_verdict verdict_on(const char *formula, double lo, double hi, double limit,
                              double work) {
    fault why;
    node n;
    source *s = formula_of(&n, formatted("e(x, y) = %s", formula));
    graph *g = source_graph(s);
    box_claim claim = {program_compile(g, &n, 1, 2, &why), 2, 2, 1, &lo, &hi, {NULL}, {&limit}};
    double where[2] = {lo - 1, lo - 1};
    box_verdict verdict = box_test(where, &claim, engine_fast(), work);
    for (int v = 0; lo < hi && v < 2; v++)
        assert_true(lo <= where[v] && where[v] <= hi);
    program_free(claim.code);
    source_free(s);
    return verdict;
}

static void each_verdict_has_its_cause(void **state) {
    (void)state;
    static const struct {
        const char *formula;
        double lo, hi, limit;
        box_verdict verdict;
    } cases[] = {
        {"x*(1 - x)", 0, 1, 0.251, BOX_HOLDS},
        {"x*(1 - x)", 0, 1, 0.249, BOX_FALSE},
        {"y*(y - 1)", 0, 1, 0.251, BOX_HOLDS},
        {"y*(y - 1)", 0, 1, 0.249, BOX_FALSE},
        {"x*(1 - x) + y*(1 - y)", 0, 1, 0.51, BOX_HOLDS},
        {"x", 1, 0, 9, BOX_FALSE},
        /* No box decides a hole at a point. */
        {"0/((3*x - 1)^2 + (3*y - 1)^2)", 0, 1, 1, BOX_UNDECIDED},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        box_verdict found =
            verdict_on(cases[i].formula, cases[i].lo, cases[i].hi, cases[i].limit, 1e7);
        if (found != cases[i].verdict)
            fail_msg("case %zu: verdict %d", i, (int)found);
    }
    assert_int_equal(verdict_on("x*(1 - x)", 0, 1, 0.251, 100), BOX_EXHAUSTED);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_verdict_has_its_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
