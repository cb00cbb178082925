/* What the checker of linear stability makes of a witness that has been tampered with. */
#include "support/proofs.h"

#define BURGERS                                                                                    \
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nscheme = godunov\nproperty = linearly_stable\n"
#define GAS                                                                                        \
    "f(u) = [u[2], u[2]^2/u[1] + u[1]^2]\nu_minus = [2/3, 4/3]\nu_plus = [4/3, 4/3]\n"             \
    "lambda = 1/5\ng(a, b) = (f(a) + f(b))/2 - 2*(b - a)\nq = 1/4\n"

enum { HEADER, RECORD };

/* The certificate with `key` set to some JSON, or removed for NULL, in the first record or the
 * setup, or in their object `within`. */
static const char *edited(const char *certificate, long line, const char *within, const char *key,
                          const char *value) {
    json_t *whole = line_load(certificate, line), *object = whole;
    if (within)
        object = json_object_get(whole, within);
    if (value)
        assert_int_equal(json_object_set_new(object, key, json_loads(value, JSON_DECODE_ANY, NULL)),
                         0);
    else
        assert_int_equal(json_object_del(object, key), 0);
    line_replace(scratch_path("edited.cert"), certificate, line, whole);
    return scratch_path("edited.cert");
}

static const char *scalar(void) {
    static const char *path;
    return path = path ? path : proved("scalar.cert", BURGERS "lambda = 1/2\nq = 1/4\n");
}

static const char *gas(void) {
    static const char *path;
    return path = path ? path : proved("gas.cert", GAS);
}

static void assert_record_refused(const char *within, const char *key, const char *value,
                                  const char *reason) {
    assert_invalid(edited(scalar(), RECORD, within, key, value), reason);
}

static void both_engines_confirm_what_the_search_wrote(void **state) {
    (void)state;
    assert_valid(scalar());
    assert_valid(gas());
}

static void the_step_must_contract(void **state) {
    (void)state;
    /* With equal radii the rows of Godunov's step sum to exactly 1. */
    const char *short_rows = edited(scalar(), RECORD, NULL, "steps", "1");
    assert_invalid(edited(short_rows, RECORD, "right", "falls", "\"1\""),
                   "is not shown to contract: z = 1.001, in the block that starts at q = 1/4");
    assert_record_refused(NULL, "euler", "\"3\"", "grows or drifts");
}

static void an_auxiliary_step_must_imply_the_real_one(void **state) {
    (void)state;
    assert_record_refused(NULL, "euler", "\"1/4\"", "time step is not shown to contract");
    assert_record_refused(NULL, "euler", "\"0\"", "euler must be positive");
    assert_record_refused(NULL, "euler", "\"-1\"", "euler must be positive");
    assert_record_refused(NULL, "euler", "1", "euler");
    const char *flow = proved("flow.cert", BURGERS "time = semi_discrete\nq = 1/4\n");
    assert_invalid(edited(flow, RECORD, NULL, "euler", NULL), "euler");
}

static void the_shock_must_exist(void **state) {
    (void)state;
    json_t *record = line_load(scalar(), RECORD);
    json_t *path = json_object_get(json_object_get(record, "shock"), "path");
    json_array_set_new(path, json_array_size(path) / 2, json_pack("[i,i]", -10, 1));
    line_replace(scratch_path("moved.cert"), scalar(), RECORD, record);
    assert_invalid(scratch_path("moved.cert"), "z + Y");
    assert_record_refused("shock", "extra", "1", "extra");
}

static void the_pieces_must_cover_the_claim(void **state) {
    (void)state;
    const char *range = proved("range.cert", BURGERS "lambda = 1/2\nq in [0, 2/5]\n");
    const char *cut = scratch_path("cut.cert");
    line_replace(cut, range, -2, NULL);
    assert_invalid(cut, "q");
    line_replace(cut, range, RECORD, NULL);
    assert_invalid(cut, "q");
}

static void the_stored_rate_is_the_worst_of_all_pieces(void **state) {
    (void)state;
    assert_invalid(edited(scalar(), -1, "bounds", "contraction_max", "\"0.3\""), "contraction_max");
    /* An Euler step of length 1/2 alone allows a better rate than this piece's. */
    const char *range = proved("rates.cert", BURGERS "lambda = 1/100\nq in [0, 2/5]\n");
    assert_invalid(edited(edited(range, RECORD, NULL, "euler", "\"1/100\""), RECORD, "left",
                          "falls", "\"9/8\""),
                   "contraction_max");
}

/* The rows sum to just over 1/2 + 1/8. */
static void the_rate_is_rounded_up(void **state) {
    (void)state;
    const char *path =
        edited(edited(scalar(), RECORD, NULL, "steps", "1"), RECORD, NULL, "euler", "\"1/2\"");
    path =
        edited(edited(path, RECORD, "left", "falls", "\"4\""), RECORD, "right", "falls", "\"4\"");
    assert_valid(edited(path, -1, "bounds", "contraction_max", "\"0.626\""));
    assert_invalid(edited(path, -1, "bounds", "contraction_max", "\"0.625\""), "contraction_max");
}

/* Godunov's shock has 2q in cell 0. */
static void eval_finds_the_piece_of_its_mass(void **state) {
    (void)state;
    const char *range = proved("eval.cert", BURGERS "lambda = 1/2\nq in [0, 2/5]\n");
    assert_outcome(run_shockcert("eval", range, "--q", "1/3"), 0, "0.66666666");
}

static void the_setup_is_checked(void **state) {
    (void)state;
    const char *edits[][3] = {{"outgoing_left", "2", "outgoing_left"},
                              {"outgoing_right", "-1", "outgoing_right"},
                              {"alpha", "\"1\"", "alpha"},
                              {"extra", "0", "extra"}};
    for (size_t i = 0; i < COUNT(edits); i++)
        assert_invalid(edited(scalar(), HEADER, "setup", edits[i][0], edits[i][1]), edits[i][2]);
    assert_invalid(edited(gas(), RECORD, "right", "grows", "\"3\""), "part faster");
    assert_invalid(edited(gas(), HEADER, "setup", "outgoing_right", "0"), "");
}

/* The change is far too small for any enclosure to see. */
static void the_hypotheses_are_checked_exactly(void **state) {
    (void)state;
    const char *original = contents_of(gas());
    const char *edits[][2] = {{"(b - a) + 1e-40*[b[2] - a[2], 0]", "commute"},
                              {"(b - a) + [1e-40, 0]", "consistency"}};
    for (size_t i = 0; i < COUNT(edits); i++) {
        problem *pr = problem_of(with_replaced(GAS, "(b - a)", edits[i][0]));
        json_t *header = line_load(gas(), HEADER);
        assert_contains(original, "\"problem\"");
        json_object_set_new(header, "problem", json_string(pr->canonical));
        line_replace(scratch_path("other.cert"), gas(), HEADER, header);
        assert_invalid(scratch_path("other.cert"), edits[i][1]);
        problem_free(pr);
    }
}

static void malformed_records_are_refused(void **state) {
    (void)state;
    const char *edits[][4] = {
        {NULL, "extra", "0", "extra"},
        {NULL, "K", "0", "K"},
        {NULL, "steps", "0", "steps"},
        {NULL, "left", NULL, "left"},
        {NULL, "shock", NULL, ""},
        {"left", "extra", "0", "extra"},
        {"left", "falls", "\"99/100\"", "falls must be at least 1"},
        {"right", "grows", "\"99/100\"", "grows must be at least 1"},
        {"right", "grows", "true", "grows"},
        {"right", "radius", "[[0, -1]]", "not positive"},
        {"right", "basis", "[[0, 1], [0, 1]]", "basis"},
        {"right", "basis", "[[0, 0]]", "the fields at u_plus"},
        {NULL, "blocks", NULL, "blocks"},
        {NULL, "blocks", "[]", "blocks"},
        {NULL, "blocks", "[[1]]", ""},
        {NULL, "blocks", "[[0, 1]]", ""},
        {NULL, "blocks", "[[1, 0]]", ""},
        {NULL, "blocks", "[[1, 1, 2000]]", ""},
        {NULL, "blocks", "[[1, 1, 0, 0, 0, 0, 0]]", ""},
        {NULL, "blocks", "[[1, 1], [1, 1]]", "beyond its piece"},
        {NULL, "blocks", "[[\"q\", 0]]", ""},
        {NULL, "blocks", "[[\"q\", 2], [1, 1]]", "do not cover"},
        {NULL, "blocks", "[[\"q\", 2], [0, 1], [1, 1]]", ""},
        {NULL, "blocks", "[[\"q\", 2, 2], [1, 1], [1, 1]]", ""},
        {NULL, "blocks", "[[\"mu\", 2], [1, 1], [1, 1]]", ""},
    };
    for (size_t i = 0; i < COUNT(edits); i++)
        assert_record_refused(edits[i][0], edits[i][1], edits[i][2], edits[i][3]);
    const char *nest = "[1, 1]";
    for (int depth = 1; depth <= 65; depth++) {
        nest = formatted("[\"%s\", 2], [1, 1], %s", depth % 2 ? "q" : "parameter", nest);
        if (depth == 64)
            assert_valid(edited(scalar(), RECORD, NULL, "blocks", formatted("[%s]", nest)));
    }
    assert_record_refused(NULL, "blocks", formatted("[%s]", nest), "nested too deeply");
}

static void every_block_is_checked_on_its_own_part(void **state) {
    (void)state;
    const char *range = proved("lambda.cert", BURGERS "lambda in [1/20, 9/10]\nq = 1/4\n");
    json_t *record = line_load(range, RECORD);
    json_object_del(record, "euler");
    json_object_set_new(record, "steps", json_integer(1));
    const char *single = scratch_path("single.cert");
    line_replace(single, range, RECORD, record);
    /* The hull pairs the largest 1 - lambda with the largest lambda. */
    assert_invalid(edited(single, RECORD, NULL, "blocks", "[[1, 50]]"), "z = ");
    assert_invalid(edited(single, RECORD, NULL, "blocks", "[[\"q\", 2], [1, 1], [1, 1]]"), "z = ");
    const char *parts = "[\"parameter\", 8]";
    for (int i = 0; i < 8; i++)
        parts = formatted("%s, [1, 1]", parts);
    fault why;
    if (!audit_path(NULL, edited(single, RECORD, NULL, "blocks", formatted("[%s]", parts)), false,
                    &why))
        assert_contains(why.message, "contraction_max");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_engines_confirm_what_the_search_wrote),
        cmocka_unit_test(the_step_must_contract),
        cmocka_unit_test(an_auxiliary_step_must_imply_the_real_one),
        cmocka_unit_test(the_shock_must_exist),
        cmocka_unit_test(the_pieces_must_cover_the_claim),
        cmocka_unit_test(the_stored_rate_is_the_worst_of_all_pieces),
        cmocka_unit_test(the_rate_is_rounded_up),
        cmocka_unit_test(eval_finds_the_piece_of_its_mass),
        cmocka_unit_test(the_setup_is_checked),
        cmocka_unit_test(the_hypotheses_are_checked_exactly),
        cmocka_unit_test(malformed_records_are_refused),
        cmocka_unit_test(every_block_is_checked_on_its_own_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
