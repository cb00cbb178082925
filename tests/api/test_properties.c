/* The library and the reports, on a certificate of each property. */
#include "shockcert.h"
#include "support/samples.h"
#include "support/systems.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STANDING "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"

typedef struct {
    const char *contents, *property, *q;
    int components;
    double cell_0[3]; /* from an independent march or Newton's method */
    const char *note; /* in a report */
} sample;

static const sample SAMPLES[] = {
    {SAMPLE_SHOCK, "stable", "1/4", 1, {0.17055296}, "Drawn in floating point"},
    {SAMPLE_SHOCK, "exists", "1/4", 1, {0.17055296}, "; stability is not claimed"},
    {SAMPLE_SHOCK, "trapping", "1/4", 1, {0.17055296}, "convergence is not claimed"},
    {STANDING "lambda = 4/5\nscheme = engquist_osher_2_naive\nq = 2/5\n",
     "unstable",
     NULL,
     1,
     {0.63501103},
     "Instability is proved"},
    {GAS "q = 1/4\n",
     "linearly_stable",
     NULL,
     2,
     {0.99900441, 1.45106564},
     "nonlinear stability is not claimed"},
    {GAS "q = 1/4\n", "exists", "1/4", 2, {0.99900441, 1.45106564}, "; stability is not claimed"},
    {EULER(10, roe) "q = 49/100\n",
     "unstable",
     NULL,
     3,
     {1.04714286, 1.01962275, 0.53199907},
     "Instability is proved"}};

static shockcert_problem *parsed(const char *contents, const char *property) {
    shockcert_problem *claim = NULL;
    const char *const settings[] = {formatted("property=%s", property), NULL};
    assert_int_equal(shockcert_parse(&claim, "p", contents, strlen(contents), settings, NULL),
                     SHOCKCERT_OK);
    return claim;
}

static void assert_cells(const shockcert_result *result, const sample *s) {
    shockcert_cell cell;
    size_t index = 0;
    int met = 0;
    for (; shockcert_get_cell(&cell, result, index); index++) {
        int component = shockcert_cell_component(result, index);
        assert_int_equal(component, (int)index % s->components + 1);
        if (cell.j != 0)
            continue;
        assert_true(fabs(strtod(cell.lo, NULL) - s->cell_0[component - 1]) < 1e-8);
        assert_true(fabs(strtod(cell.hi, NULL) - s->cell_0[component - 1]) < 1e-8);
        met++;
    }
    assert_int_equal(met, s->components);
    assert_int_equal(shockcert_cell_component(result, index), 0);
}

static const char *report(const char *certificate, const char *name) {
    assert_outcome(run_shockcert("report", certificate, "-o", scratch_path(name)), 0, "Audited");
    return contents_of(scratch_path(name));
}

static void assert_reports(const char *certificate, const sample *s) {
    const char *page = report(certificate, "r.html"), *sheet = report(certificate, "r.svg");
    assert_contains(page, formatted("<td>%s</td>", s->property));
    assert_contains(sheet, s->note);
    const char *latex = report(certificate, "r.tex");
    assert_contains(latex, "Existence: for ");
    assert_int_equal(strstr(latex, "Stability and") != NULL, strcmp(s->property, "stable") == 0);
    if (strcmp(s->property, "trapping") != 0)
        return;
    assert_contains(sheet, "outer box");
    assert_contains(sheet, "Widths of the boxes at q = 1/4");
    assert_null(strstr(sheet, "stab"));
    assert_null(strstr(sheet, "Discrete shock"));
}

static void every_function_takes_every_property(void **state) {
    (void)state;
    const char *path = scratch_path("p.cert");
    for (const sample *s = SAMPLES; s < SAMPLES + COUNT(SAMPLES); s++) {
        shockcert_problem *claim = parsed(s->contents, s->property);
        shockcert_problem *best = parsed(s->contents, "best");
        shockcert_result *results[3];
        assert_int_equal(shockcert_prove(results, claim, path, NULL, NULL), SHOCKCERT_OK);
        assert_int_equal(shockcert_audit(results + 1, path, best, NULL, NULL), SHOCKCERT_OK);
        assert_int_equal(shockcert_evaluate(results + 2, path, s->q, NULL, 10, NULL, NULL),
                         SHOCKCERT_OK);
        assert_cells(results[2], s);
        for (int i = 2; i >= 0; i--) {
            assert_string_equal(shockcert_field(results[i], "property"), s->property);
            assert_string_equal(shockcert_statement(results[i]), shockcert_statement(results[0]));
            assert_contains(shockcert_json(results[i]), "\"exists\": true");
            assert_int_equal(strstr(shockcert_json(results[i]), "\"eigenvalue\": {") != NULL,
                             strcmp(s->property, "unstable") == 0);
            assert_int_equal(shockcert_bound(results[i], "inner_max") != NULL,
                             strcmp(s->property, "trapping") == 0);
            shockcert_result_free(results[i]);
        }
        assert_reports(path, s);
        shockcert_problem_free(claim);
        shockcert_problem_free(best);
    }
}

#define LIMITER STANDING "lambda = 2/5\ntime = ssprk2\nscheme = muscl_minmod\nq = 1/4\n"

static void note_trapping(void *user, const char *stage, double fraction) {
    (void)fraction;
    *(int *)user |= strstr(stage, "(trapping)") != NULL;
}

static int once_noted(void *user) {
    return *(const int *)user;
}

static void best_advises_and_can_be_cancelled(void **state) {
    (void)state;
    const char *path = scratch_path("limiter.cert");
    shockcert_problem *stable = parsed(LIMITER, "stable"), *best = parsed(LIMITER, "best");
    shockcert_error error;
    assert_int_equal(shockcert_prove(NULL, stable, path, NULL, &error), SHOCKCERT_REFUSED);
    assert_contains(error.message, "--set property=trapping");

    int noted = 0;
    shockcert_options options = {
        .jobs = 1, .progress = note_trapping, .cancelled = once_noted, .user = &noted};
    assert_int_equal(shockcert_prove(NULL, best, path, &options, NULL), SHOCKCERT_CANCELLED);
    assert_int_equal(shockcert_audit(NULL, path, NULL, NULL, NULL), SHOCKCERT_SYSTEM);

    shockcert_result *result = NULL;
    assert_int_equal(shockcert_prove(&result, best, path, NULL, NULL), SHOCKCERT_OK);
    assert_string_equal(shockcert_field(result, "property"), "trapping");
    shockcert_result_free(result);
    shockcert_problem_free(stable);
    shockcert_problem_free(best);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_function_takes_every_property),
                                       cmocka_unit_test(best_advises_and_can_be_cancelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
