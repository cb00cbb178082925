/* What the travelling method accepts as its setup and its circles. */
#include "support/proofs.h"
#include "support/shocks.h"
#include "trusted/proof/method.h"
#include "trusted/proof/travelling/conclusion.h"

#include <stdlib.h>

#define DOWN BURGERS "u_minus = 1\nu_plus = 0\n"
#define RANGE DOWN "lambda in [1/2, 1]\ng(a, b) = f(a)\n"

extern const cert_method travelling_method;
static const context CTX = {.jobs = 1};

/* Piece k of 3, whose candidate and radii are 1. */
static json_t *piece_json(int k, int J, int degree) {
    json_t *rows = json_array(), *one = json_pack("[ii]", 0, 1);
    for (int j = -J; j <= J; j++)
        json_array_append(rows, one);
    json_decref(one);
    return json_pack("{s{sssssisisi} s{sssssisisi} si si sO so}", "q", "lo", formatted("%d/3", k),
                     "hi", formatted("%d/3", k + 1), "degree", degree, "blocks", 1, "cells", 1,
                     "parameter", "lo", "1/2", "hi", "1", "degree", degree, "blocks", 1, "cells", 1,
                     "J", J, "steps", 1, "radius", rows, "path", rows);
}

static json_t *circle_json(int J, int degree) {
    return json_pack("{s[ooo]}", "pieces", piece_json(0, J, degree), piece_json(1, J, degree),
                     piece_json(2, J, degree));
}

/* Sets a field in the pieces from `first` on; `inside` may be NULL. */
static json_t *edited(size_t first, const char *inside, const char *key, json_t *value) {
    json_t *record = circle_json(1, 0);
    for (size_t k = first; k < 3; k++) {
        json_t *p = json_array_get(json_object_get(record, "pieces"), k);
        json_object_set(inside ? json_object_get(p, inside) : p, key, value);
    }
    json_decref(value);
    return record;
}

/* Takes a record through the method's own steps, as far as they allow. Releases it. */
static void assert_stopped(const char *contents, const char *setup_text, json_t *record,
                           const char *part) {
    const cert_method *m = &travelling_method;
    problem *pr = problem_of(contents);
    json_t *setup = json_loads(setup_text, 0, NULL);
    void *state = calloc(1, m->state_size);
    circle c = {0};
    circle_summary summary = {0};
    fault why = {0};
    assert_false(m->begin(state, pr, setup, &CTX, &why) && m->decode(&c, state, record, &why) &&
                 m->check(&summary, state, &c, &why));
    assert_contains(why.message, part);
    m->discard(&c);
    m->end(state);
    free(state);
    json_decref(setup);
    json_decref(record);
    problem_free(pr);
}

static const char SETUP[] = "{\"alpha\": \"2\", \"beta\": \"2\", \"precision\": 53}";

static void hypotheses_and_setup_come_first(void **state) {
    (void)state;
    assert_stopped(DOWN "lambda in [1/2, 1]\ng(a, b) = f(a) + a\n", SETUP, circle_json(1, 0),
                   "inconsistent");
    assert_stopped(RANGE, with_replaced(SETUP, "53", "52"), circle_json(1, 0), "precision");
    assert_stopped(RANGE, SETUP, circle_json(1, 0), "Y + Z r < r");
}

static void pieces_must_be_alike(void **state) {
    (void)state;
    json_t *record = circle_json(1, 0);
    json_array_set_new(json_object_get(record, "pieces"), 2, piece_json(2, 2, 0));
    assert_stopped(RANGE, SETUP, record, "must have the same");
    const struct {
        const char *inside, *key, *value, *part;
    } cases[] = {{"q", "lo", "\"1/2\"", "piece 2 is not"},
                 {"q", "hi", "\"3/4\"", "piece 2 is not"},
                 {"q", "blocks", "2", "must have the same"},
                 {NULL, "steps", "2", "must have the same"},
                 {"parameter", "lo", "\"0\"", "must have the same"},
                 {"parameter", "hi", "\"2\"", "must have the same"},
                 {"parameter", "blocks", "2", "must have the same"},
                 {"parameter", "cells", "2", "must have the same"},
                 {NULL, "fine", "[[[0], [0], [0]]]", "no \"fine\""},
                 {NULL, "path", "[]", "path"}};
    for (size_t n = 0; n < COUNT(cases); n++) {
        json_t *value = json_loads(cases[n].value, JSON_DECODE_ANY, NULL);
        assert_stopped(RANGE, SETUP, edited(2, cases[n].inside, cases[n].key, value),
                       cases[n].part);
    }
    assert_stopped(RANGE, SETUP, edited(0, "parameter", "hi", json_string("1/4")), "ends before");
    record = circle_json(1, 0);
    json_object_set_new(record, "speed", json_integer(1));
    assert_stopped(RANGE, SETUP, record, "speed");
}

static void a_circle_has_limits(void **state) {
    (void)state;
    assert_stopped(RANGE, SETUP, edited(0, "q", "blocks", json_integer(21846)),
                   "the circle is too large");
    assert_stopped(RANGE, SETUP, circle_json(2500, 16), "the circle is too large");
}

static void circles_count_only_for_the_parameters_that_they_hold(void **state) {
    (void)state;
    const cert_method *m = &travelling_method;
    problem *pr = problem_of(with_replaced(RANGE, "[1/2, 1]", "[1/2, 2]"));
    json_t *setup = json_loads(SETUP, 0, NULL), *record = circle_json(1, 0);
    void *proof = calloc(1, m->state_size);
    circle c = {0};
    const circle_summary summary = {.basin = 1};
    proof_result result = {0};
    shock_ball ball = {0};
    fault why = {0};
    SCOPED(fmpq, zero);
    assert_true(m->begin(proof, pr, setup, &CTX, &why) && m->decode(&c, proof, record, &why) &&
                m->absorb(proof, &c, &summary, &why));
    assert_false(m->finish(&result, proof, false, &why));
    assert_contains(why.message, "do not cover");
    assert_false(m->absorb(proof, &c, &summary, &why));
    assert_contains(why.message, "overlap");
    assert_false(m->locate(&ball, proof, &c, &summary, zero, zero));
    m->discard(&c);
    m->end(proof);
    free(proof);
    json_decref(setup);
    json_decref(record);
    problem_free(pr);
}

static void a_plot_has_a_point_for_each_part(void **state) {
    (void)state;
    const circle_summary s = {.bounds.sums[CIRCLE_PARTS - 1] = 0.5};
    inequality_sides point;
    assert_true(travelling_method.sides(&point, NULL, NULL, &s, CIRCLE_PARTS - 1));
    assert_true(point.left == 0.5 && point.q == 1 - 0.5 / CIRCLE_PARTS);
    assert_false(travelling_method.sides(&point, NULL, NULL, &s, CIRCLE_PARTS));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hypotheses_and_setup_come_first), cmocka_unit_test(pieces_must_be_alike),
        cmocka_unit_test(a_circle_has_limits),
        cmocka_unit_test(circles_count_only_for_the_parameters_that_they_hold),
        cmocka_unit_test(a_plot_has_a_point_for_each_part)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
