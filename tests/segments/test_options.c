/* The optional keys `fine` and `euler_step`, in forms that no search writes. */
#include "support/tamper.h"

#define BACKWARD "proofs/backward-euler.cert"
#define ANY_SPEED "proofs/any-speed.cert"
enum { LAST = -2 }; /* the line before the trailer */

/* Moves the constant coefficients of the last record to layers, of which all but the last cancel.
 * The candidate stays what it was. */
static const char *in_layers(const char *certificate, int cancelling_pairs) {
    json_t *record = line_load(certificate, LAST), *layers = json_array();
    const json_t *rows = json_object_get(record, "path");
    for (int n = 2 * cancelling_pairs; n >= 0; n--) {
        json_t *layer = json_array();
        for (size_t j = 0; j < json_array_size(rows); j++) {
            json_t *row = json_array_get(rows, j);
            json_int_t mantissa = json_integer_value(json_array_get(row, 1));
            json_array_append_new(
                layer, json_pack("[O I]", json_array_get(row, 0), n % 2 ? -mantissa : mantissa));
            if (n == 0)
                json_array_set_new(row, 1, json_integer(0));
        }
        json_array_append_new(layers, layer);
    }
    json_object_set_new(record, "fine", layers);
    line_replace(scratch_path("layers.cert"), certificate, LAST, record);
    return scratch_path("layers.cert");
}

/* The segments and the gluing must both see every layer, in every phase. */
static void layers_add_to_the_constant_term(void **state) {
    (void)state;
    const char *const certificates[] = {BACKWARD, "proofs/moving-shock.cert"};
    for (size_t i = 0; i < COUNT(certificates); i++) {
        const char *changed = in_layers(certificates[i], 1);
        fault why = {0};
        if (!audit_path(NULL, changed, false, &why))
            fail_msg("%s", why.message);
        static const tampering cases[] = {{LAST, "fine", NULL, "not shown to contract"},
                                          {LAST, "fine.0", NULL, "not shown to contract"},
                                          {LAST, "fine.1.1", "[0, 1]", "not shown to contract"},
                                          {LAST, "fine.2.0", NULL, "too short"},
                                          {LAST, "fine.0.0", "[0, 0, 0]", "fine"},
                                          {LAST, "fine", "[]", "fine"}};
        assert_tamperings(changed, cases, COUNT(cases));
    }
    assert_invalid(in_layers(BACKWARD, 4), "fine");
}

/* A travelling profile shares the codec, but its theorem reads neither key. */
static void another_theorem_takes_neither_key(void **state) {
    (void)state;
    json_t *record = line_load(ANY_SPEED, 1), *layer = json_array();
    json_t *first = json_array_get(json_object_get(record, "pieces"), 0);
    while (json_array_size(layer) < json_array_size(json_object_get(first, "path")))
        json_array_append_new(layer, json_pack("[i i]", 0, 0));
    json_object_set_new(first, "fine", json_pack("[o]", layer));
    line_replace(scratch_path("circle.cert"), ANY_SPEED, 1, record);
    assert_invalid(scratch_path("circle.cert"), "no \"fine\"");
    assert_invalid(tampered(ANY_SPEED, 0, "setup.euler_step", "'1/2'"), "euler_step");
}

/* Intervals lose the sign of f(u_minus) - f(u_plus) here, so only the exact speed shows motion. */
static void a_hidden_motion_is_refused(void **state) {
    (void)state;
    problem *pr = problem_of("f(u) = u^2/2 + 1e30*c^2\nc in [1, 2]\nu_minus = 3/2\nu_plus = -1/2\n"
                             "lambda = 5\ng(a, b) = f(a)\ntime = backward_euler");
    json_t *header = line_load(BACKWARD, 0);
    json_object_set_new(header, "problem", json_string(pr->canonical));
    line_replace(scratch_path("moving.cert"), BACKWARD, 0, header);
    assert_invalid(scratch_path("moving.cert"), "only for a standing shock");
    problem_free(pr);
}

/* The stored rate is that of lambda = 5; shorter steps and other methods decay more slowly. */
static void the_stored_rate_is_that_of_the_method(void **state) {
    (void)state;
    static const char *const changes[][3] = {
        {"lambda = 5", "lambda = 4", "contraction_max"},
        {"backward_euler", "ssprk3", "not an average"},
    };
    assert_valid(BACKWARD);
    for (size_t i = 0; i < COUNT(changes); i++)
        assert_invalid(scratch_write("other.cert", with_replaced(contents_of(BACKWARD),
                                                                 changes[i][0], changes[i][1])),
                       changes[i][2]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(layers_add_to_the_constant_term),
                                       cmocka_unit_test(another_theorem_takes_neither_key),
                                       cmocka_unit_test(a_hidden_motion_is_refused),
                                       cmocka_unit_test(the_stored_rate_is_that_of_the_method)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
