/* Problem files: what they mean, how they may be typed, and how they are refused. */
#include "input/problem_file.h"
#include "support/proofs.h"
#include "trusted/base/text.h"

#include <glob.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define STATES "u_minus = 1\nu_plus = -1\n"
#define BURGERS "f(u) = u^2/2\n" STATES "lambda = 1/2\n"
#define PLAIN BURGERS "scheme = lax_wendroff\n"

static const char CANONICAL[] = "f(u) = u^2/2\n"
                                "g(a, b) = (f(a) + f(b))/2 - lambda/2*f'((a + b)/2)*(f(b) - f(a))\n"
                                "lambda = 1/2\n" STATES;

static problem *parse_bytes(const char *bytes, size_t length, const char *setting) {
    fault why;
    problem *pr = problem_parse("test", bytes, length, &setting, setting != NULL, &why);
    if (!pr)
        fail_msg("%s", why.message);
    return pr;
}

static void assert_plain(problem *pr) {
    assert_string_equal(pr->canonical, CANONICAL);
    problem_free(pr);
}

static void assert_refused(const char *name, const char *contents, const char *part) {
    fault why;
    assert_null(problem_parse(name, contents, strlen(contents), NULL, 0, &why));
    assert_int_equal(why.kind, FAULT_INPUT);
    assert_contains(why.message, part);
}

static void typed_forms_agree(void **state) {
    (void)state;
    static const char *const files[] = {
        PLAIN,
        CANONICAL,
        "\xef\xbb\xbf" PLAIN,
        "# caf\xe9 \x85 u\n" PLAIN "\x1a",
        "f(u)=u**2/2;\r\nu_minus=1.;\r\nu_plus=-1.0\r\nlambda=.5\r\nscheme=Lax-Wendroff;",
        "scheme\t=\t\"lax wendroff\" \rlambda\xa0= 5E-01\ru_plus = - 1\ru_minus = +1\rf(u) = "
        "(u)^2/2",
        "f(𝑢) = 𝑢²∕2\u2028u₋ = 1\nu₊\u00a0= −1\nλ = ½\nscheme = Lax–Wendroff\u200b\n",
        "f(u) = (u^ # a comment\n\n 2)/\n 2\n" STATES "lambda =\n 2⁻¹\nscheme = lax_wendroff",
        PLAIN "time = Euler; method = segments; model = shock\n",
        PLAIN "width = 3\nu0(x) = -x/width\nsteps = 10\ncells = 20\n",
    };
    for (size_t i = 0; i < COUNT(files); i++)
        assert_plain(problem_of(files[i]));
}

static void wide_encodings_agree(void **state) {
    (void)state;
    static const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < 2 * COUNT(encodings); i++) {
        char file[] = "\ufefff(𝑢) = u²/2\r\n" STATES "λ = 0.5\nscheme = lax_wendroff", wide[512];
        char *from = file + 3 * (i % 2), *to = wide;
        size_t left = strlen(from), room = sizeof wide;
        iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
        assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
        iconv_close(converter);
        assert_plain(parse_bytes(wide, sizeof wide - room, NULL));
    }
    assert_refused("x", "f(u) = u\xb2/2", "x:1:9: the byte 0xB2 is in an unknown encoding");
}

static void constants_are_exact(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"0.1", "1/10"},
        {"-2^2", "-4"},
        {"2^3^2", "512"},
        {"2^-2*3", "3/4"},
        {"1 - 2 - 3", "-4"},
        {"12/2/3*-4", "-8"},
        {"(4/9)^(3/2)", "8/27"},
        {"max(1, 5, 2) - min(3, abs(-2))", "3"},
        {"h'(2) + h''(1)", "18"},
        {"0.100000000000000006*1e18", "100000000000000006"},
        {"1e-400*1e400", "1"},
        {"if(1 <= 1, 2, 3) + if(1 > 1, 20, 30)", "32"},
        {"if(pi > 3, 1, 1/0)", "1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *file = formatted("h(x) = x^3\nc = %s + 0*h(0)", cases[i][0]);
        fmpq_t value, expected;
        fmpq_init(value);
        fmpq_init(expected);
        fmpq_set_str(expected, cases[i][1], 10);
        /* The second round reads the canonical text of the first. */
        for (int round = 0; round < 2; round++) {
            fault why;
            source *s = source_parse("test", file, &why);
            assert_true(s && source_rational(value, s, "c", &why));
            assert_true(fmpq_equal(value, expected));
            char *canonical = source_canonical(s);
            if (round)
                assert_string_equal(canonical, file);
            file = formatted("%s", canonical);
            free(canonical);
            source_free(s);
        }
        fmpq_clear(expected);
        fmpq_clear(value);
    }
}

static void settings_override(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"f(u) = u^2/2\n" STATES "k = 3\nlambda = 1/k\nscheme = lax_wendroff", "λ=0.5"},
        {BURGERS "scheme = weno3\nmax_speed = 1.1", "scheme=lax_wendroff"},
        {BURGERS "nu = 1\ng(a, b) = f(a) + nu*(a - b)", "scheme=lax_wendroff"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_plain(parse_bytes(cases[i][0], strlen(cases[i][0]), cases[i][1]));
    problem *pr = parse_bytes(PLAIN, strlen(PLAIN), "lambda=[0.4,3/5]");
    assert_string_equal(pr->shock.parameter, "lambda");
    assert_contains(pr->canonical, "\nlambda in [2/5, 3/5]\n");
    problem_free(pr);
    fault why;
    assert_null(problem_parse("x", PLAIN, strlen(PLAIN), (const char *[]){"lamda=1"}, 1, &why));
    assert_contains(why.message, "--set lamda=1: lamda is unused");
}

static void claims_and_hints_are_read(void **state) {
    (void)state;
    problem *pr = problem_of(PLAIN "q in [1/4, 1/2]\ntime = SSP-RK3\nmethod = Jiang-Yu\n"
                                   "alpha = 1.7\nbeta = alpha\nsigma = 1e-3\nJ = 30\nM = 6e4");
    const shock_problem *sh = &pr->shock;
    assert_true(sh->claim == CLAIM_RANGE && !sh->parameter && sh->time == TIME_SSPRK3);
    assert_true(fmpq_get_d(sh->q_lo) == 0.25 && fmpq_get_d(sh->q_hi) == 0.5);
    assert_true(sh->J == 30 && sh->M == 60000 && fmpq_cmp_ui(sh->beta, 1) > 0);
    assert_string_equal(pr->method, "jiang_yu");
    problem_free(pr);
    pr = problem_of(BURGERS "alpha = 1/2\ng(a, b) = f(a) - alpha*(b - a)\nsamples = 10");
    assert_true(fmpq_is_zero(pr->shock.alpha) && pr->shock.claim == CLAIM_SAMPLES);
    problem_free(pr);
}

static void certificates_need_canonical_text(void **state) {
    (void)state;
    fault why;
    assert_plain(problem_parse_canonical(CANONICAL, &why));
    const char *const others[] = {PLAIN, formatted("%s# proved\n", CANONICAL), "f(u) = ", ""};
    for (size_t i = 0; i < COUNT(others); i++) {
        assert_null(problem_parse_canonical(others[i], &why));
        assert_int_equal(why.kind, FAULT_REFUSED);
    }
}

/* The first line of each file is a comment that holds the message it must get. */
static void bad_files_are_explained(void **state) {
    (void)state;
    glob_t files;
    assert_int_equal(glob("tests/lang/bad/*.shock", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *contents = contents_of(files.gl_pathv[i]);
        assert_refused(files.gl_pathv[i], contents,
                       formatted("%.*s", (int)strcspn(contents, "\n") - 2, contents + 2));
    }
    globfree(&files);
}

static void limits_are_named(void **state) {
    (void)state;
    /* A start, a piece to repeat with its number and the next, and an end with the last number. */
    static const struct {
        const char *start, *piece;
        int count;
        const char *end, *message;
    } cases[] = {
        {"", "# .......\n", 110000, "", "too large: the limit is 1048576 bytes"},
        {"f(u) = u", "+u", 110000, "", "too large: the limit is 200000 characters"},
        {"f(u) = ", "(", 100000, "u", "nested too deeply: the limit is 200"},
        {"f(u) = ", "-", 100000, "u", "nested too deeply: the limit is 200"},
        {"f(u) = u", "^u", 50000, "", "nested too deeply: the limit is 200"},
        {"", "x", 100, " = 1", "too large: the limit is 64 characters"},
        {"f(u) = max(u", ", u", 40, ")", "too large: the limit is 32 arguments"},
        {"f(u) = h", "'", 9, "(u)", "too large: the limit is 8"},
        {"", "c%1$d = 1\n", 1001, "", "too large: the limit is 1000 definitions"},
        {"f(u) = c0\n", "c%1$d = 1 + 2*-c%2$d\n", 900, "c%d = 1",
         "nested too deeply: the limit is 2000"},
        {"f(u) = h0(u)\n", "h%1$d(u) = h%2$d(h%2$d(u))\n", 60, "h%d(u) = sin(u)",
         "too large to expand"},
        {"f(u) = c0\n", "c%1$d = c%2$d*c%2$d\n", 60, "c%d = 3",
         "too large: the limit is 8192 bits"},
        {"f(u) = u", "+1e2000", 9000, "", "too large: the limit is 2^25 bits"},
        {"f(u) = h''''''''(u)\nh(u) = u", "/sin(u+%1$d)", 400, "", "too large: the limit is 50000"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        text file = {0};
        text_format(&file, "%s", cases[i].start);
        for (int k = 0; k < cases[i].count; k++)
            text_format(&file, cases[i].piece, k, k + 1);
        text_format(&file, cases[i].end, cases[i].count);
        assert_refused("x", file.data, cases[i].message);
        text_clear(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typed_forms_agree),
        cmocka_unit_test(wide_encodings_agree),
        cmocka_unit_test(constants_are_exact),
        cmocka_unit_test(settings_override),
        cmocka_unit_test(claims_and_hints_are_read),
        cmocka_unit_test(certificates_need_canonical_text),
        cmocka_unit_test(bad_files_are_explained),
        cmocka_unit_test(limits_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
