/* Setups and records against docs/format/jiang-yu.md, and the steps that the method takes. */
#include "support/opened.h"
#include "trusted/proof/jiang_yu/codec.h"
#include "trusted/proof/jiang_yu/conclusion.h"

#define STORED "proofs/jiang-yu-modified-lax-friedrichs.cert"
#define PROBLEM                                                                                    \
    "method = jiang_yu\nf(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\n"                    \
    "scheme = modified_lax_friedrichs\n"
#define SETUP                                                                                      \
    "{'alpha':'1.3','beta':'1.3','sigma':'0.01','J':2,'origin':'0','M':%d,'Y':'1e-4',"             \
    "'lo':'-1.1','hi':'1.1','gamma1':'2','gamma2':'1','helpers':[]}"
#define RECORD "{'first':0,'count':3,'left':-1,'degree':0,'exponents':[9,9],'x':[1,'2']}"
#define THIRDS "'reach':'1/3','value':'1/3','first':'1/3','second':'1/3'"

static void malformed_setups_are_refused(void **state) {
    (void)state;
    static const tampering cases[] = {{0, "setup.note", "0", "unknown field \"note\""},
                                      {0, "setup.alpha", NULL, "\"alpha\" is missing"},
                                      {0, "setup.alpha", "'1'", "must be above 1"},
                                      {0, "setup.beta", NULL, "\"beta\" is missing"},
                                      {0, "setup.sigma", NULL, "\"sigma\" is missing"},
                                      {0, "setup.J", "20001", "the limit is 20000"},
                                      {0, "setup.origin", NULL, "\"origin\" is missing"},
                                      {0, "setup.M", "0", "\"M\" is too small"},
                                      {0, "setup.M", "1000000001", "\"M\" is too large"},
                                      {0, "setup.Y", NULL, "\"Y\" is missing"},
                                      {0, "setup.Y", "'1e301'", "the limit is 1e300"},
                                      {0, "setup.lo", "'-1e301'", "the limit is 1e300"},
                                      {0, "setup.hi", NULL, "\"hi\" is missing"},
                                      {0, "setup.gamma1", NULL, "\"gamma1\" is missing"},
                                      {0, "setup.gamma1", "'1'", "Gamma1"},
                                      {0, "setup.gamma2", NULL, "\"gamma2\" is missing"},
                                      {0, "setup.helpers", "[{},{},{},{},{}]", "the limit is 4"}};
    assert_malformed(handwritten(PROBLEM, "jiang_yu", formatted(SETUP, 10), RECORD), cases,
                     COUNT(cases));
    assert_unreadable(handwritten(PROBLEM "time = rk4", "jiang_yu", formatted(SETUP, 10), RECORD),
                      "do not cover time = rk4");
}

static void malformed_helpers_are_refused(void **state) {
    (void)state;
    const char *const cases[][3] = {{"'name'", "'note':0,'name'", "unknown field \"note\""},
                                    {"'f'", "0", "\"name\" is not a string"},
                                    {"'f'", formatted("'%064d'", 0), "the limit is 63 bytes"},
                                    {"'reach':'1/3'", "'reach':0", "\"reach\" is not a string"},
                                    {"'value':'1/3'", "'value':0", "\"value\" is not a string"},
                                    {"'first':'1/3'", "'first':0", "\"first\" is not a string"},
                                    {"'second':'1/3'", "'second':0", "\"second\" is not a string"}};
    const char *certificate = handwritten(PROBLEM, "jiang_yu", formatted(SETUP, 10), RECORD);
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *helpers = with_replaced("[{'name':'f'," THIRDS "}]", cases[i][0], cases[i][1]);
        assert_unreadable(tampered(certificate, 0, "setup.helpers", helpers), cases[i][2]);
    }
}

static void malformed_records_are_refused(void **state) {
    (void)state;
    const tampering cases[] = {{1, "note", "0", "unknown field \"note\""},
                               {1, "first", "-1", "\"first\" is too small"},
                               {1, "count", "4097", "the limit is 4096"},
                               {1, "left", "-3", "\"left\" is too small"},
                               {1, "degree", "8", "the limit is 7"},
                               {1, "exponents", "[9]", "\"exponents\" is too short"},
                               {1, "exponents", "[9,9,9,9,9]", "\"exponents\" is too large"},
                               {1, "exponents.1", "4097", "the limit is 4096"},
                               {1, "x", "[1]", "\"x\" is too short"},
                               {1, "x.1", "'two'", "not a number"},
                               {1, "x.1", "'1/2'", "not an integer"},
                               {1, "x.1", "'1e1234'", "the limit is 4096 bits"}};
    assert_malformed(handwritten(PROBLEM, "jiang_yu", formatted(SETUP, 10), RECORD), cases,
                     COUNT(cases));
}

static void the_setup_is_rounded_outwards(void **state) {
    (void)state;
    const double below = 0x1.5555555555555p-2, above = 0x1.5555555555556p-2;
    json_t *object =
        json_from("{'alpha':'2','beta':'2','sigma':'1','J':1,'origin':'0','M':1,'Y':'1/3',"
                  "'lo':'1/3','hi':'1/3','gamma1':'1/3','gamma2':'1/3',"
                  "'helpers':[{'name':'f'," THIRDS "}]}");
    fault why;
    jy_setup s;
    jy_setup_init(&s);
    assert_true(jy_setup_read(&s, object, &why));
    const jy_gamma *g = &s.gamma;
    const jy_helper *h = g->helpers;
    const double upper[] = {s.Y,      g->hi,      g->gamma1,  g->gamma2,
                            h->reach, h->size[0], h->size[1], h->size[2]};
    for (size_t i = 0; i < COUNT(upper); i++)
        assert_true(upper[i] == above);
    assert_true(g->lo == below);
    jy_setup_clear(&s);
    json_decref(object);
}

static void a_record_answers_once_and_only_for_its_samples(void **state) {
    (void)state;
    opened r;
    assert_true(opened_init(&r, STORED) && verifier_check(&r.record, &r.v, &r.why));
    assert_true(verifier_absorb(&r.v, &r.record, &r.why));
    assert_false(verifier_absorb(&r.v, &r.record, &r.why));
    assert_contains(r.why.message, "expected sample 320, found 0");
    assert_false(r.v.method->finish(&(proof_result){0}, r.v.state, false, &r.why));
    assert_contains(r.why.message, "needs 10001, found 320");
    SCOPED(fmpq, q);
    fmpq_set_si(q, 1, 2);
    shock_ball ball;
    assert_false(r.v.method->locate(&ball, r.v.state, r.record.piece, r.record.summary, q, NULL));
    opened_clear(&r);
}

/* With Y and P just below sigma theta / 2 each sample passes, but its error leaves no room for the
 * distance to the next. The stored setup has P = 1.3e-4 Gamma1 and theta = delta - 5.2 rho Gamma2.
 */
static void the_samples_of_a_record_must_glue(void **state) {
    (void)state;
    opened r;
    assert_true(opened_init(&r, STORED) && verifier_check(&r.record, &r.v, &r.why));
    const double sigma = 0.0104, rho = 2 * sigma + 1e-4;
    const double theta = 1 - ((const jy_summary *)r.record.summary)->norm - 5.2 * rho * 0.500002;
    const double left = 0.9999 * sigma * theta / 2;
    opened_clear(&r);
    const char *path = tampered(STORED, 0, "setup.Y", formatted("'%.9g'", left));
    path = tampered(path, 0, "setup.gamma1", formatted("'%.9g'", left / 1.3e-4));
    assert_true(opened_init(&r, path));
    assert_false(verifier_check(&r.record, &r.v, &r.why));
    assert_contains(r.why.message, "the samples of a record do not glue");
    opened_clear(&r);
}

static void a_plot_names_the_inequality_of_the_claim(void **state) {
    (void)state;
    static const struct {
        const char *claim, *inequality;
        int M;
    } cases[] = {{"", "(5.14)", 8},
                 {"q in [0, 1/2]", "(5.14)", 8},
                 {"samples = 8", "(4.7)", 8},
                 {"q = 0", "(4.7)", 1}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        opened r;
        assert_true(opened_init(&r, handwritten(formatted(PROBLEM "%s", cases[i].claim), "jiang_yu",
                                                formatted(SETUP, cases[i].M), RECORD)));
        inequality_sides at;
        slong n = 0;
        for (; n < 3 && r.v.method->sides(&at, r.v.state, r.record.piece, r.record.summary, n);
             n++) {
            assert_contains(at.title, cases[i].inequality);
            assert_true(at.q == 2.0 * (double)n / cases[i].M);
        }
        assert_int_equal(n, 2);
        opened_clear(&r);
    }
}

/* The exponent 4096 gives each row the weight 17, and 60 rows is the most for 4096 samples. */
static void a_record_must_be_within_the_limit(void **state) {
    (void)state;
    json_t *record =
        json_from("{'first':0,'count':4096,'left':0,'degree':0,'exponents':[],'x':[]}");
    for (int rows = 1; rows <= 61; rows++) {
        fault why;
        jy_piece piece;
        json_array_append_new(json_object_get(record, "exponents"), json_integer(4096));
        json_array_append_new(json_object_get(record, "x"), json_integer(1));
        assert_int_equal(jy_piece_read(&piece, record, 100, &why), rows <= 60);
        jy_piece_clear(&piece);
    }
    json_decref(record);
}

static void a_wrong_candidate_is_refused(void **state) {
    (void)state;
    opened r;
    assert_true(opened_init(&r, tampered(STORED, 1, "x.32", "-16000000")));
    assert_false(verifier_check(&r.record, &r.v, &r.why));
    assert_contains(r.why.message, "(5.14) fails");
    opened_clear(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(malformed_setups_are_refused),
        cmocka_unit_test(malformed_helpers_are_refused),
        cmocka_unit_test(malformed_records_are_refused),
        cmocka_unit_test(the_setup_is_rounded_outwards),
        cmocka_unit_test(a_record_answers_once_and_only_for_its_samples),
        cmocka_unit_test(the_samples_of_a_record_must_glue),
        cmocka_unit_test(a_plot_names_the_inequality_of_the_claim),
        cmocka_unit_test(a_record_must_be_within_the_limit),
        cmocka_unit_test(a_wrong_candidate_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
