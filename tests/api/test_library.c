/* The public header. */
#include "shockcert.h"
#include "support/harness.h"
#include "support/samples.h"
#include "system/file.h"

#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static shockcert_problem *profile;
static const char *reference;

static int prepare(void **state) {
    (void)state;
    reference = scratch_path("reference.cert");
    return shockcert_parse(&profile, "p", SAMPLE_PROFILE, strlen(SAMPLE_PROFILE), NULL, NULL) ||
           shockcert_prove(NULL, profile, reference, NULL, NULL);
}

static int finish(void **state) {
    (void)state;
    shockcert_problem_free(profile);
    return 0;
}

static void a_signed_proof_is_audited_and_evaluated(void **state) {
    (void)state;
    const char *keys[] = {scratch_path("k.pub"), NULL}, *path = scratch_path("signed.cert");
    shockcert_options options = {.secret_key = scratch_path("k.key"), .public_keys = keys};
    assert_outcome(run_shockcert("keygen", "-p", keys[0], "-s", options.secret_key), 0, "Made");
    shockcert_result *made = NULL, *result = NULL;
    assert_int_equal(shockcert_prove(&made, profile, path, &options, NULL), SHOCKCERT_OK);
    assert_int_equal(shockcert_audit(NULL, reference, NULL, &options, NULL), SHOCKCERT_REFUSED);
    assert_int_equal(shockcert_evaluate(&result, path, "1/4", NULL, 24, &options, NULL),
                     SHOCKCERT_OK);
    assert_string_equal(shockcert_statement(made), shockcert_statement(result));
    assert_contains(shockcert_statement(made), shockcert_bound(result, "contraction_max"));
    assert_null(shockcert_bound(result, "gamma1"));
    assert_string_equal(shockcert_field(result, "signature"), "trusted");
    /* A monotone scheme at a Courant number of 1/2, and a convex flux. */
    assert_string_equal(shockcert_field(made, "far_field"), "stable");
    assert_string_equal(shockcert_field(result, "far_field"), "stable");
    assert_string_equal(shockcert_field(result, "entropy"), "satisfied");
    assert_null(shockcert_field(result, "bounds"));
    assert_int_equal(shockcert_prove(NULL, profile, options.secret_key, &options, NULL),
                     SHOCKCERT_BAD_INPUT);
    assert_contains(shockcert_json(result), "\"signature\": \"trusted\"");
    shockcert_cell cell;
    size_t index = 0;
    do
        assert_true(shockcert_get_cell(&cell, result, index++));
    while (cell.j != 0);
    assert_contains(cell.lo, SAMPLE_CELL_0);
    assert_contains(cell.hi, SAMPLE_CELL_0);
    assert_false(shockcert_get_cell(&cell, made, 0));
    shockcert_result_free(made);
    shockcert_result_free(result);
}

static void errors_are_returned(void **state) {
    (void)state;
    shockcert_error error;
    shockcert_problem *other = profile;
    assert_int_equal(shockcert_parse(&other, "mine", "f(u) = )", 8, NULL, &error),
                     SHOCKCERT_BAD_INPUT);
    assert_null(other);
    assert_contains(error.message, "mine:1:8");
    assert_int_equal(shockcert_prove(NULL, other, reference, NULL, &error), SHOCKCERT_BAD_INPUT);

    const char *const settings[] = {"u_minus=-1", "u_plus=1", NULL};
    assert_int_equal(
        shockcert_parse(&other, NULL, SAMPLE_PROFILE, strlen(SAMPLE_PROFILE), settings, &error),
        SHOCKCERT_OK);
    assert_int_equal(shockcert_prove(NULL, other, reference, NULL, &error), SHOCKCERT_REFUSED);
    assert_int_equal(shockcert_audit(NULL, reference, other, NULL, &error), SHOCKCERT_REFUSED);
    assert_contains(error.message, "another problem");
    assert_int_equal(shockcert_audit(NULL, scratch_path("absent"), NULL, NULL, &error),
                     SHOCKCERT_SYSTEM);
    assert_int_equal(shockcert_evaluate(NULL, reference, "0", NULL, 0, NULL, &error),
                     SHOCKCERT_BAD_INPUT);
    shockcert_problem_free(other);
}

typedef struct {
    const char *stage; /* at which to cancel */
    atomic_bool reached;
} cancellation;

static void watch(void *user, const char *stage, double fraction) {
    cancellation *c = user;
    if (!strcmp(stage, c->stage) && fraction >= 0 && fraction <= 1)
        c->reached = true;
}

static int is_cancelled(void *user) {
    return ((cancellation *)user)->reached;
}

static void a_cancelled_proof_writes_nothing(void **state) {
    (void)state;
    const char *const stages[] = {"planning", "searching", "checking"};
    const char *path = scratch_path("cancelled.cert");
    for (size_t i = 0; i < COUNT(stages); i++) {
        cancellation c = {.stage = stages[i]};
        shockcert_options options = {.progress = watch, .cancelled = is_cancelled, .user = &c};
        assert_int_equal(shockcert_prove(NULL, profile, path, &options, NULL), SHOCKCERT_CANCELLED);
        assert_true(file_missing(path));
    }
}

typedef struct {
    int rounding;
    const char *path;
    bool proved, untouched;
} caller;

static void *call_in_odd_state(void *argument) {
    caller *c = argument;
    fesetround(c->rounding);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    int traps = fegetexcept();
    c->proved = !shockcert_prove(NULL, profile, c->path, NULL, NULL) &&
                !shockcert_evaluate(NULL, c->path, "1/3", NULL, 12, NULL, NULL);
    c->untouched =
        fegetround() == c->rounding && !fetestexcept(FE_ALL_EXCEPT) && fegetexcept() == traps;
    shockcert_thread_cleanup();
    return NULL;
}

static void threads_share_a_problem_and_keep_their_rounding(void **state) {
    (void)state;
    caller callers[] = {{.rounding = FE_UPWARD, .path = scratch_path("up.cert")},
                        {.rounding = FE_DOWNWARD, .path = scratch_path("down.cert")},
                        {.rounding = FE_TOWARDZERO, .path = scratch_path("up.cert")}};
    pthread_t threads[COUNT(callers)];
    for (size_t i = 0; i < COUNT(callers); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, call_in_odd_state, &callers[i]), 0);
    for (size_t i = 0; i < COUNT(callers); i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < COUNT(callers); i++) {
        assert_true(callers[i].proved);
        assert_true(callers[i].untouched);
        assert_string_equal(contents_of(callers[i].path), contents_of(reference));
    }
}

#define PASHTO_POINT "\u066b"

static bool speaks_pashto(void) {
    char number[16];
    snprintf(number, sizeof number, "%.1f", 0.5);
    return !strcmp(number, "0" PASHTO_POINT "5");
}

static int is_in_another_locale(void *user) {
    (void)user;
    return !speaks_pashto();
}

static void a_decimal_point_of_two_bytes_changes_nothing(void **state) {
    (void)state;
    const char *duct = "proofs/duct-burgers.cert", *path = scratch_path("pashto.cert");
    shockcert_result *expected = NULL, *found = NULL;
    assert_int_equal(shockcert_evaluate(&expected, duct, NULL, NULL, 6, NULL, NULL), SHOCKCERT_OK);
    assert_outcome(run_script("localedef -i ps_AF -f UTF-8 ./pashto"), 0, "");
    setenv("LOCPATH", scratch_path(""), 1);
    assert_non_null(setlocale(LC_NUMERIC, "pashto"));
    shockcert_options options = {.jobs = 2, .cancelled = is_in_another_locale};
    assert_int_equal(shockcert_evaluate(&found, duct, NULL, NULL, 6, &options, NULL), SHOCKCERT_OK);
    assert_int_equal(shockcert_prove(NULL, profile, path, &options, NULL), SHOCKCERT_OK);
    assert_true(speaks_pashto());
    setlocale(LC_NUMERIC, "C");
    assert_string_equal(shockcert_json(found), shockcert_json(expected));
    assert_string_equal(contents_of(path), contents_of(reference));
    shockcert_result_free(expected);
    shockcert_result_free(found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_signed_proof_is_audited_and_evaluated),
        cmocka_unit_test(errors_are_returned), cmocka_unit_test(a_cancelled_proof_writes_nothing),
        cmocka_unit_test(threads_share_a_problem_and_keep_their_rounding),
        cmocka_unit_test(a_decimal_point_of_two_bytes_changes_nothing)};
    return cmocka_run_group_tests(tests, prepare, finish);
}
