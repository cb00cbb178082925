/* The container: whatever is done to a certificate, a false or incomplete one is invalid. */
#include "support/proofs.h"
#include "support/samples.h"
#include "tools/api/prove.h"
#include "tools/audit/claim.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *shock, *profile, *edited;

static int prove_samples(void **state) {
    (void)state;
    shock = proved("shock.cert", SAMPLE_SHOCK);
    profile = proved("profile.cert", SAMPLE_PROFILE);
    edited = scratch_path("edited.cert");
    return 0;
}

static void any_number_of_threads_gives_the_same_bytes(void **state) {
    (void)state;
    problem *pr = problem_of("# another wording\n" SAMPLE_PROFILE);
    for (int jobs = 1; jobs <= 5; jobs += 4) {
        theorem made, audited;
        fault why;
        assert_true(prove_file(&made, pr, edited, NULL, &(context){.jobs = jobs}, &why));
        assert_string_equal(contents_of(edited), contents_of(profile));
        assert_true(audit_path(&audited, edited, jobs > 1, &why));
        assert_string_equal(made.statement, audited.statement);
        json_t *first = result_json(&made.result), *second = result_json(&audited.result);
        assert_true(json_equal(first, second));
        json_decref(first), json_decref(second);
        assert_memory_equal(made.digest, audited.digest, DIGEST_BYTES);
        theorem_clear(&made);
        theorem_clear(&audited);
    }
    problem_free(pr);
}

static void a_statement_defines_every_name_that_it_uses(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"f(u) = u^2/2; alpha = 3/2; g(a, b) = (f(a) + f(b) - alpha*(b - a))/2", "alpha = 3/2"},
        {"f(u) = h(u); h(u) = u^2/2; scheme = modified_lax_friedrichs", "h(u) = u^2/2"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        theorem made;
        fault why;
        const char *contents =
            formatted("%s; u_minus = 1; u_plus = -1; lambda = 1/4; q = 0", cases[i][0]);
        assert_true(prove_text(&made, contents, edited, &why));
        assert_non_null(strstr(made.statement, cases[i][1]));
        theorem_clear(&made);
    }
}

static void a_cut_at_any_byte_is_invalid(void **state) {
    (void)state;
    const char *contents = contents_of(shock);
    for (size_t length = 1, whole = strlen(contents); length <= whole; length++) {
        FILE *stream = fmemopen((void *)contents, length, "r");
        theorem t;
        fault why;
        bool ok = audit_stream(&t, stream, NULL, &(audit_options){0}, &(context){.jobs = 1}, &why);
        assert_int_equal(ok, length == whole);
        assert_int_equal(t.statement != NULL, ok);
        if (!ok) {
            assert_int_equal(why.kind, FAULT_REFUSED);
            assert_contains(why.message, "cut short");
        }
        theorem_clear(&t);
        fclose(stream);
    }
    assert_invalid(scratch_write("edited.cert", ""), "empty");
}

static void edits_of_the_text_are_invalid(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"\"shockcert\"", "\"other\"", "not a shockcert file"},
        {"\"version\":1", "\"version\":2", "version 2"},
        {"\"version\":1", "\"version\":1,\"version\":1", "duplicate"},
        {"\"version\":1", "\"version\":NaN", "malformed JSON"},
        {"\"version\":1", "\"version\":1e999", "too large"},
        {"\"version\":1", "\"version\":99999999999999999999", "too large"},
        {"\"version\":1", "\"version\":1,\"statement\":\"all is well\"", "unknown field"},
        {"\"method\":\"segments\"", "\"method\":\"jiang_yu\"", "does not apply"},
        {"\"problem\":\"", "\"problem\":\"((", "does not parse"},
        {"\"problem\":\"", "\"problem\":\"scheme = godunov\\n", "does not parse"},
        {"\"problem\":\"", "\"problem\":\"\\u0000", "malformed JSON"},
        {"lambda = 1/2", "lambda = 2/5", "line 2: "},
        {"q = 1/4\\n", "", ""},
        {"\n{\"end\":", "\n\n{\"end\":", "malformed JSON"},
        {"\n{\"end\":", "\n[]\n{\"end\":", "not a JSON object"},
        {"{\"end\":1", "{\"end\":2", "counts 2 records"},
        {"{\"end\":1", "{\"end\":1,\"note\":0", "unknown field"},
        {"\"claim\":\"shocks\"", "\"claim\":\"profile\"", "another claim"},
        {"\"pieces\":1", "\"pieces\":10", "miscounts"},
        {"\"bounds\":{", "\"bounds\":{\"beauty\":\"1\",", "does not know"}};
    const char *contents = contents_of(shock);
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_invalid(
            scratch_write("edited.cert", with_replaced(contents, cases[i][0], cases[i][1])),
            cases[i][2]);
    const char *const junk[] = {"\n", "x", "{}\n", contents, strstr(contents, "{\"end\"")};
    for (size_t i = 0; i < COUNT(junk); i++)
        assert_invalid(scratch_write("edited.cert", formatted("%s%s", contents, junk[i])),
                       "more after the trailer");
}

static void a_missing_record_is_invalid_whatever_the_trailer_counts(void **state) {
    (void)state;
    json_t *trailer = line_load(profile, -1);
    json_int_t records = json_integer_value(json_object_get(trailer, "end"));
    json_object_set_new(trailer, "end", json_integer(records - 1));
    const long victims[] = {1, (long)(records + 1) / 2, (long)records};
    for (size_t i = 0; i < COUNT(victims); i++) {
        line_replace(edited, profile, victims[i], NULL);
        line_replace(edited, edited, -1, json_incref(trailer));
        assert_invalid(edited, "q");
    }
    json_decref(trailer);
}

static void stored_bounds_must_follow_from_the_check(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"contraction_max", "0.01", "not confirmed"}, {"radius_min", "100", "not confirmed"},
        {"radius_min", "nan", "not a number"},        {"radius_min", NULL, "missing"},
        {"contraction_max", "0.99999", NULL},         {"radius_min", "1.25e-77", NULL}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *trailer = line_load(shock, -1), *bounds = json_object_get(trailer, "bounds");
        assert_int_equal(json_object_del(bounds, cases[i][0]), 0);
        json_object_set_new(bounds, cases[i][0], json_string(cases[i][1]));
        line_replace(edited, shock, -1, trailer);
        if (cases[i][2]) {
            assert_invalid(edited, cases[i][2]);
            continue;
        }
        theorem t;
        fault why;
        assert_true(audit_path(&t, edited, false, &why));
        assert_contains(t.statement, cases[i][1]);
        theorem_clear(&t);
    }
}

static const char *repeated(const char *piece, size_t count) {
    text out = {0};
    for (size_t i = 0; i < count; i++)
        text_add(&out, piece, strlen(piece));
    const char *kept = formatted("%s", out.data);
    text_clear(&out);
    return kept;
}

static void limits_are_stated(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {repeated("[", 100000), "nested too deeply: the limit is 16"},
        {repeated("{},", 300000), "too large: the limit is 500000 values"},
        {repeated("                ", 1 << 18), "too large: the limit is 4194304 bytes"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *line = formatted("{\"x\":%s}\n{\"end\":", cases[i][0]);
        assert_invalid(scratch_write("edited.cert", line), "limit");
        assert_invalid(
            scratch_write("edited.cert", with_replaced(contents_of(shock), "{\"end\":", line)),
            cases[i][1]);
    }
    assert_int_equal(truncate(edited, (off_t)MAX_CERTIFICATE_BYTES + 1), 0);
    assert_invalid(edited, "too large: the limit is 4 GiB");
    assert_invalid("/dev/zero", "too large");
}

static void converted_line_ends_still_audit(void **state) {
    (void)state;
    const char *const ends[] = {"\r\n", "\r"};
    for (size_t i = 0; i < COUNT(ends); i++) {
        const char *converted = "";
        for (const char *line = contents_of(shock); *line; line += strcspn(line, "\n") + 1)
            converted = formatted("%s%.*s%s", converted, (int)strcspn(line, "\n"), line, ends[i]);
        assert_valid(scratch_write("edited.cert", converted));
        assert_int_equal(truncate(edited, (off_t)strlen(converted) - 1), 0);
        assert_invalid(edited, "cut short");
    }
}

static void the_same_claim_may_be_worded_otherwise(void **state) {
    (void)state;
    static const char base[] = "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"
                               "g(a, b) = (f(a) + f(b))/2 - 0.3*(b - a)\nq = 1/4\n";
    static const struct {
        const char *old, *new;
        bool same;
    } cases[] = {{"1/2", "0.5", true},
                 {"f(a) + f(b)", "f(b) + f(a)", true},
                 {"0.3*(b - a)", "(b - a)*nu\nnu = 3/10", true},
                 {"f(u) = u^2", "f(v) = v^2", true},
                 {"b - a", "a - b", false},
                 {"g(a, b)", "g(b, a)", false},
                 {"0.3", "0.300000000000000000000000000001", false},
                 {"u^2", "u^4", false},
                 {"1/2", "2/5", false},
                 {"u_minus = 1\nu_plus = -1", "u_minus = 2\nu_plus = -2", false},
                 {"q = 1/4", "q = 1/3", false},
                 {"q = 1/4", "", false},
                 {"q = 1/4", "q = 1/4\ntime = ssprk3", false},
                 {"q = 1/4", "q = 1/4\nJ = 30", false},
                 {"q = 1/4", "q = 1/4\nmethod = jiang_yu", false}};
    problem *found = problem_of(base);
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *wanted = problem_of(with_replaced(base, cases[i].old, cases[i].new));
        fault why;
        if (claim_matches(found, wanted, &why) != cases[i].same)
            fail_msg("wrong answer for %s", cases[i].new);
        problem_free(wanted);
    }
    problem_free(found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_threads_gives_the_same_bytes),
        cmocka_unit_test(a_statement_defines_every_name_that_it_uses),
        cmocka_unit_test(a_cut_at_any_byte_is_invalid),
        cmocka_unit_test(edits_of_the_text_are_invalid),
        cmocka_unit_test(a_missing_record_is_invalid_whatever_the_trailer_counts),
        cmocka_unit_test(stored_bounds_must_follow_from_the_check),
        cmocka_unit_test(limits_are_stated),
        cmocka_unit_test(converted_line_ends_still_audit),
        cmocka_unit_test(the_same_claim_may_be_worded_otherwise)};
    return cmocka_run_group_tests(tests, prove_samples, NULL);
}
