/* Short inputs that ask for much memory or time. */
#include "support/proofs.h"
#include "support/samples.h"

enum { WINDOW = 20000, ROWS = 2 * WINDOW + 1 };

static void set_copies(json_t *record, const char *key, const char *entry, size_t count) {
    json_t *array = json_array(), *value = json_loads(entry, JSON_DECODE_ANY, NULL);
    while (count-- > 0)
        json_array_append(array, value);
    json_decref(value);
    json_object_set_new(record, key, array);
}

/* The certificate with one integer of its setup and its first record replaced. */
static const char *edited(const char *certificate, const char *key, int value, json_t *record) {
    const char *first = scratch_path("first.cert"), *second = scratch_path("second.cert");
    json_t *header = line_load(certificate, 0);
    json_object_set_new(json_object_get(header, "setup"), key, json_integer(value));
    line_replace(first, certificate, 0, header);
    line_replace(second, first, 1, record);
    return second;
}

static void a_wide_piece_at_high_precision_is_refused(void **state) {
    (void)state;
    const char *shock = proved("shock.cert", SAMPLE_SHOCK);
    json_t *record = line_load(shock, 1);
    json_object_set_new(record, "J", json_integer(WINDOW));
    set_copies(record, "radius", "[-20,1]", ROWS);
    set_copies(record, "path", "[0]", ROWS);
    assert_invalid(edited(shock, "precision", 1024, record), "the limit at 1024 bits is 500000");
}

static void a_wide_sample_at_high_precision_is_refused(void **state) {
    (void)state;
    const char *shock = proved("sample.cert", SAMPLE_SHOCK "method = jiang_yu\n");
    json_t *record = line_load(shock, 1);
    json_object_set_new(record, "left", json_integer(-WINDOW));
    json_object_set_new(record, "degree", json_integer(0));
    set_copies(record, "exponents", "4064", ROWS);
    set_copies(record, "x", "1", ROWS);
    assert_invalid(edited(shock, "J", WINDOW, record), "the limit at 4096 bits is 125000");
}

static bool count_poll(void *polls) {
    ++*(json_int_t *)polls;
    return false;
}

/* One block may take hours, so its rows must not run unasked. */
static void each_row_of_a_response_can_be_cancelled(void **state) {
    (void)state;
    const char *shock = proved("shock.cert", SAMPLE_SHOCK);
    json_int_t polls = 0;
    context ctx = {.jobs = 1, .cancelled = count_poll, .user = &polls};
    theorem t;
    fault why;
    assert_true(audit_file(&t, shock, &(audit_options){0}, &ctx, &why));
    json_t *record = line_load(shock, 1);
    assert_true(polls > 2 * json_integer_value(json_object_get(record, "J")));
    json_decref(record);
    theorem_clear(&t);
}

static void segments_take_fewer_samples(void **state) {
    (void)state;
    assert_outcome(run_shockcert("prove",
                                 scratch_write("p.shock", SAMPLE_PROFILE "samples = 1000001"),
                                 "--no-sign"),
                   2, "samples is too large: the limit is 1000000");
}

static void many_threads_fit_under_a_memory_cap(void **state) {
    (void)state;
    const char *capped = "ulimit -v 1000000; exec \"$@\"";
    const char *version[] = {"sh", "-c", capped, "sh", shockcert_path(), "--version", NULL};
    if (run_command(version, NULL).status != 0)
        skip(); /* a sanitizer reserves terabytes */
    const char *audit[] = {
        "sh",     "-c",  capped, "sh", shockcert_path(), "audit", "proofs/jiang-yu-weno3.cert",
        "--jobs", "256", NULL};
    assert_outcome(run_command(audit, NULL), 0, "valid");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_wide_piece_at_high_precision_is_refused),
                                       cmocka_unit_test(a_wide_sample_at_high_precision_is_refused),
                                       cmocka_unit_test(each_row_of_a_response_can_be_cancelled),
                                       cmocka_unit_test(segments_take_fewer_samples),
                                       cmocka_unit_test(many_threads_fit_under_a_memory_cap)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
