/* The verifier's steps, taken one at a time. */
#include "support/harness.h"
#include "trusted/cert/verifier.h"

#include <math.h>

/* A maximum would drop a NaN, so no theorem may be handed one. */
static void a_summary_must_be_finite(void **unused) {
    (void)unused;
    const context ctx = {.jobs = 1};
    fault why;
    verifier v = {0};
    text line = {0};
    cert_record r = {0};
    bool end = false;
    FILE *stream = fopen("tests/fixtures/v1/shock.cert", "rb");
    assert_non_null(stream);
    problem *pr = verifier_open(&v, stream, (byte_sink){0}, &why);
    assert_non_null(pr);
    assert_true(verifier_begin(&v, &ctx, &why));
    assert_true(verifier_read(&line, &end, &v, &why));
    assert_true(verifier_decode(&r, &v, &line, &why));
    assert_true(verifier_check(&r, &v, &why));
    assert_true(summary_length(v.method) > 0);
    for (size_t i = 0; i < summary_length(v.method); i++) {
        double kept = r.summary[i];
        r.summary[i] = i % 2 ? NAN : INFINITY;
        assert_false(verifier_absorb(&v, &r, &why));
        assert_contains(why.message, "not finite");
        r.summary[i] = kept;
    }
    assert_true(verifier_absorb(&v, &r, &why));
    assert_int_equal(v.records, 1);
    record_clear(&r);
    text_clear(&line);
    verifier_clear(&v);
    problem_free(pr);
    fclose(stream);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_summary_must_be_finite)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
