/* The header and the trailer, against docs/format/certificate.md. */
#include "support/opened.h"
#include "trusted/cert/header.h"
#include "trusted/cert/problems.h"
#include "trusted/cert/trailer.h"

#define SHOCK "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\ng(a, b) = f(a)\n"
#define DUCT "model = duct\nf(u) = u\nb(x, u) = u\ng(a, b) = a\nu_minus = 1\nu_plus = 2\nN = 4\n"

/* A NULL reason stands for acceptance. */
static void assert_verdict(bool ok, const fault *why, const char *reason) {
    if (ok != !reason)
        fail_msg("expected %s, got %s", reason ? reason : "acceptance", ok ? "none" : why->message);
    if (reason) {
        assert_contains(why->message, reason);
        assert_int_equal(why->kind, FAULT_REFUSED);
    }
}

static void a_header_has_its_format_and_version(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        /* the format written, the format wanted, the version, the reason */
        {"shockcert", "shockcert", "1", NULL},
        {"shockcert-shard", "shockcert-shard", "1", NULL},
        {"shockcert-shard", "shockcert", "1", "a shard proves nothing"},
        {"shockcert", "shockcert-shard", "1", "not a shard"},
        {"other", "shockcert", "1", "not a shockcert file"},
        {"shockcert", "shockcert", "2", "has version 2"},
        {"shockcert", "shockcert", "'1'", "\"version\" is not an integer"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        json_t *header =
            json_from(formatted("{'format':'%s','version':%s,'problem':'','method':'','setup':{}}",
                                cases[i][0], cases[i][2]));
        assert_verdict(header_check(header, cases[i][1], &why), &why, cases[i][3]);
        json_decref(header);
    }
}

static void a_method_must_suit_the_problem(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {SHOCK, "segments", NULL},
        {SHOCK, "travelling", NULL},
        {SHOCK, "guess", "\"guess\" does not apply: the problem's is segments"},
        {SHOCK, "jiang_yu", "the problem's is segments"},
        {SHOCK, "duct", "the problem's is segments"},
        {SHOCK, "inverse", "does not prove property = stable"},
        {SHOCK "property = exists", "inverse", NULL},
        {SHOCK "property = exists", "segments", "does not prove property = exists"},
        {SHOCK "method = travelling", "segments", "the problem's is travelling"},
        {SHOCK "method = jiang_yu", "jiang_yu", NULL},
        {SHOCK "method = jiang_yu\nproperty = exists", "jiang_yu", "does not prove"},
        {SHOCK "time = backward_euler", "travelling", "does not cover backward Euler"},
        {DUCT, "duct", NULL},
        {DUCT, "segments", "the problem's is duct"},
        {DUCT, "airfoil", "the problem's is duct"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        problem *written = problem_of(cases[i][0]);
        json_t *header = json_pack("{ss ss}", "problem", written->canonical, "method", cases[i][1]);
        problem *read = header_problem(header, &why);
        assert_verdict(read != NULL, &why, cases[i][2]);
        if (read)
            assert_string_equal(read->method, cases[i][1]);
        json_decref(header);
        problem_free(read);
        problem_free(written);
    }
}

static void a_problem_must_be_whole_and_canonical(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"f(u) = u\ng(a, b) = a\nlambda = 1\nu_minus = 1\nu_plus = 0\n", NULL},
        {"g(a, b) = a\nf(u) = u\nlambda = 1\nu_minus = 1\nu_plus = 0\n", "canonical form"},
        {"f(u) = u\ng(a, b) = a\nlambda = 1\nu_minus = 1\n", "u_plus"},
        {"J = 0\nf(u) = u\ng(a, b) = a\nlambda = 1\nu_minus = 1\nu_plus = 0\n", "J must be"},
        {"scheme = godunov\n", "name no catalogue scheme"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        problem *pr = problem_parse_canonical(cases[i][0], &why);
        assert_verdict(pr != NULL, &why, cases[i][1]);
        problem_free(pr);
    }
}

static const bound_key KEYS[] = {{"rate", true, "1"},
                                 {"radius", false, NULL},
                                 {"left", true, "right"},
                                 {"right", true, NULL},
                                 {0}};
static const cert_method METHOD = {.name = "toy", .counted = "tiles", .bounds = KEYS};

static void a_trailer_has_its_form(void **state) {
    (void)state;
    static const char whole[] = "{'end':0,'claim':'c','pieces':0,'bounds':{'rate':'0.5'}}";
    const char *const cases[][3] = {
        {"'0.5'", "'0'", NULL},
        {"'end':0", "'end':'0'", "\"end\" is not an integer"},
        {"'end':0", "'end':1", "counts 1 records"},
        {"'end':0", "'end':0,'note':0", "unknown field"},
        {"'pieces':0", "'pieces':-1", "\"pieces\" is too small"},
        {"'c'", "7", "\"claim\" is not a string"},
        {"'c'", formatted("'%080d'", 0), NULL},
        {"'c'", formatted("'%081d'", 0), "the limit is 80 characters"},
        {"'0.5'", formatted("'0.%078d'", 5), NULL},
        {"'0.5'", formatted("'0.%079d'", 5), "the limit is 80 characters"},
        {"'0.5'", "'half'", "not a number"},
        {"'0.5'", "'-0.5'", "must be at least 0"},
        {"'0.5'", "'1'", "must be below 1"},
        {"'rate':'0.5'", "'radius':'0'", "must be positive"},
        {"'rate':'0.5'", "'left':'2','right':'3'", NULL},
        {"'rate':'0.5'", "'left':'3','right':'3'", "must be below right"},
        {"'rate'", "'beauty'", "does not know"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        proof_result result;
        json_t *trailer = json_from(with_replaced(whole, cases[i][0], cases[i][1]));
        assert_verdict(trailer_read(&result, trailer, 0, &METHOD, &why), &why, cases[i][2]);
        json_decref(trailer);
    }
}

static proof_result result_with(const char *name, const char *value) {
    proof_result result = {0};
    decimal number;
    if (value) {
        snprintf(number.text, sizeof number.text, "%s", value);
        bounds_add(&result.bounds, name, number);
    }
    return result;
}

static void a_stored_bound_is_no_stronger_than_the_one_found(void **state) {
    (void)state;
    static const char *const cases[][4] = {/* the bound, as stored, as found, the reason */
                                           {"rate", "0.5", "1/2", NULL},
                                           {"rate", "0.6", "0.5", NULL},
                                           {"rate", "0.4", "0.5", "not confirmed"},
                                           {"rate", "1", "0.5", "must be below 1"},
                                           {"rate", "0.5", "nan", "not a number"},
                                           {"rate", "0.5", "inf", "not a number"},
                                           {"rate", "0.5", NULL, "not one of this claim"},
                                           {"rate", NULL, "0.5", "missing"},
                                           {"radius", "0.4", "0.5", NULL},
                                           {"radius", "0.6", "0.5", "not confirmed"},
                                           {"radius", "nan", "0.5", "not a number"},
                                           /* There is no `left`, so none has reached this limit. */
                                           {"right", "0", "0", NULL}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        const proof_result stored = result_with(cases[i][0], cases[i][1]);
        const proof_result found = result_with(cases[i][0], cases[i][2]);
        assert_verdict(trailer_follows(&stored, &found, &METHOD, &why), &why, cases[i][3]);
    }
}

static void only_the_certificate_is_blamed_for_a_line(void **state) {
    (void)state;
    static const struct {
        fault_kind given, explained;
        const char *message;
    } cases[] = {{FAULT_INPUT, FAULT_REFUSED, "line 3: a b"},
                 {FAULT_REFUSED, FAULT_REFUSED, "line 3: a b"},
                 {FAULT_SYSTEM, FAULT_SYSTEM, "a b"},
                 {FAULT_CANCELLED, FAULT_CANCELLED, "a b"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why = {.kind = cases[i].given, .message = "a\nb"};
        verifier_explain(&why, &(verifier){.blamed = 3});
        assert_int_equal(why.kind, cases[i].explained);
        assert_string_equal(why.message, cases[i].message);
    }
}

static void one_blank_line_parts_a_statement_from_its_table(void **state) {
    (void)state;
    static const char *const statements[] = {"It holds.", "It holds.\n"};
    const proof_result result = result_with("radius", "0.5");
    for (size_t i = 0; i < COUNT(statements); i++) {
        text out = {0};
        theorem_describe(&out, statements[i], &METHOD, &result);
        assert_string_equal(out.data, "It holds.\n\n"
                                      "  method             toy\n"
                                      "  tiles              0\n"
                                      "  radius          >= 0.5\n");
        text_clear(&out);
    }
}

static void the_key_rewrite_is_checked(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"0", "\"rewrite\" is too small"},
                                           {"3", "\"rewrite\" is too large"},
                                           {"2", "the tolerance matters"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_unreadable(handwritten(with_replaced(SHOCK, "f(a)",
                                                    "(f(a) + f(b))/2 - if(abs(b - a) > 1e-12, "
                                                    "abs((f(b) - f(a))/(b - a)), -1e12)*(b - a)/2"),
                                      "segments", formatted("{'rewrite':%s}", cases[i][0]), "{}"),
                          cases[i][1]);
}

/* Skimming checks no record, but it does not take a malformed file for a claim. */
static void skimming_needs_a_whole_trailer(void **state) {
    (void)state;
    static const tampering cases[] = {{-1, "pieces", "1", NULL},
                                      {-1, "", NULL, "cut short"},
                                      {-1, "end", NULL, "cut short"},
                                      {-1, "bounds.radius", "'0'", "must be positive"}};
    for (const tampering *t = cases; t < cases + COUNT(cases); t++) {
        opened r;
        const char *path = tampered("proofs/duct-burgers.cert", t->line, t->path, t->value);
        if (opened_init(&r, path)) {
            r.v.records = 1;
            assert_verdict(verifier_skim(&r.v, &r.why), &r.why, t->reason);
        } else {
            assert_verdict(false, &r.why, t->reason);
        }
        opened_clear(&r);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_header_has_its_format_and_version),
        cmocka_unit_test(a_method_must_suit_the_problem),
        cmocka_unit_test(a_problem_must_be_whole_and_canonical),
        cmocka_unit_test(a_trailer_has_its_form),
        cmocka_unit_test(a_stored_bound_is_no_stronger_than_the_one_found),
        cmocka_unit_test(only_the_certificate_is_blamed_for_a_line),
        cmocka_unit_test(one_blank_line_parts_a_statement_from_its_table),
        cmocka_unit_test(the_key_rewrite_is_checked),
        cmocka_unit_test(skimming_needs_a_whole_trailer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
