/* Random formulas in the shapes that the rules look for, with hostile parts, before and after.
 * SHOCKCERT_ROUNDS and SHOCKCERT_SEED give a longer or another run. */
#include "input/problem_file.h"
#include "rewrite/sample.h"
#include "trusted/scheme/rewritten.h"

/* In a form, X, Y and Z stand for three formulas, O for one that is nearly 0, I for one that is
 * nearly 1, and T for a comparison. */
static const char *const FORMS[] = {
    "X + Y", "X - Y", "X*Y", "X/Y", "abs(X)", "min(X, Y)", "max(X, Y)", "X + O", "X*I", "sgn(X)*Y",
    /* joins */
    "if(X T Y, X, Y + O)", "if(X T Y, Y*Z, X*Z*I)", "if(X T 0, X*Y, O)", "if(X*Y T 0, Z, 0)",
    "if(X T 0, Z, if(Y T 0, Z + X*Y, Z + O))", "if(X T 0, 7, if(Y T 0, Y^2, O))",
    "sgn(X)*(X*Y + O)", "if(X T 0, I, 1)*Y",
    /* quotients */
    "(X^2 - Y*Y*I + O)/(X - Y)", "(X*I - Y)/(X - Y)", "(X - Y)*Z/((X - Y + O)*Z)",
    "if(X == Y, 2*X + O, (X^2 - Y^2)/(X - Y)*I)", "if(abs(X) T 0, Y + O, Y*I + X*Z)",
    "if(abs(X - Y) T 1e-12, (f(X) - f(Y))/(X - Y), X + O)", "three(X, Y, min(X, Y), max(X, Y))",
    "fan(X, Y, min(X, Y, O), max(X, Y, 0))",
    /* limiters */
    "if(X*Y T 0, 2*X*Y/(X + Y), O)", "if(X*Y T 0, 2*I/(1/X + 1/Y), 0)",
    "(X*Y + abs(X*Y) + O)/(X + Y)", "if(X + Y == 0, O, (X*Y + abs(X*Y))/(X + Y))",
    "if(X*Y T 0, O, if(abs(X) T abs(Y), X, Y))", "max(O, min(I, X/Y))*Y", "max(0, min(3, X/Y))*Y*Z",
    "(Z + max(0, min(1, if(Y == 0, Z, X/Y))))*Y", "(X/Y + abs(X/Y))/(1 + abs(X/Y))*(Y + O)",
    "(O*(X/Y))*Y",
    /* means and squares */
    "mean(1/r(X), r(Y)*I, 2, X, Z + O, a)", "(r(X)*Y + Z*c)/(r(X) + Z)",
    "mean(r(X)/(r(X) + r(a))*Y, r(a)/(r(X) + r(a))*Z, r(c)/(r(c) + 1), a, O, c)",
    "share(a, Y)/(share(a, Y) + share(b, Z))*X + share(b, Z)/(share(a, Y) + share(b, Z))*c",
    "share(a, Y)/(share(a, Y) + share(b, 1))", "X*(X - 2*Y + O) + Y*Y"};
static const char *const ZEROS[] = {
    "0",
    "0",
    "0*sqrt(X)",
    "0/X",
    "0/max(X, 0)",
    "0/(X - Y)",
    "0*(X/Y)",
    "if(X == 0, 7, 0)",
    "if(X^2 <= 0, Y, 0)",
    "if(X^4 <= 0, O, 0)",
    "if(X == 0, 7, 0/X)",
    "if(X < 0, 0, O)",
    "if(X T 0, 7, Y) - if(X T 0, 7, Y)",
    "if(X T 0, 7, if(Y < 0, Y^2, 0)) - if(X T 0, 7, if(Y < 0, Y^2, 0))",
    "min(sqrt(X), -1) + 1",
    "I - 1",
    "if(abs(X) <= 0, 0/max(Y, 0), X*min(Y, 0))",
    "0/max(-pi, 0)"};
static const char *const ONES[] = {
    "1",
    "1",
    "X/X",
    "1 + O",
    "if(X == 0, 7, X/X)",
    "sgn(X)^2",
    "abs(X)/max(X, -X)",
    "part(X, Y, 7) + part(Y, X, 0)",
    "share(a, X)/(share(a, X) + share(b, 1)) + share(b, 1)/(share(a, X) + share(b, 1))"};
static const char *const TESTS[] = {"<", "<=", ">", ">="};
static const char *const LEAVES[] = {"a",     "b",     "c",     "a",     "b",       "-a",
                                     "b - a", "c - b", "b - a", "c - b", "a + b",   "a*b",
                                     "b + 1", "c - 1", "2",     "r(a)",  "b^2 - 1", "max(c, 0)"};

static const char *filled(unsigned short *random, const char *form, int depth);

static const char *random_part(unsigned short *random, int depth) {
    return depth <= 0 || nrand48(random) % 3
               ? one_of(random, LEAVES, COUNT(LEAVES))
               : filled(random, one_of(random, FORMS, COUNT(FORMS)), depth - 1);
}

static const char *filled(unsigned short *random, const char *form, int depth) {
    const char *parts[3], *text = "";
    for (int k = 0; k < 3; k++)
        parts[k] = random_part(random, depth);
    for (const char *c = form; *c; c++) {
        bool plain = depth < -1 || nrand48(random) % 3 == 0;
        const char *part = *c == 'O' && !plain   ? one_of(random, ZEROS, COUNT(ZEROS))
                           : *c == 'I' && !plain ? one_of(random, ONES, COUNT(ONES))
                                                 : NULL;
        text = part                     ? formatted("%s(%s)", text, filled(random, part, depth - 1))
               : *c == 'O' || *c == 'I' ? formatted("%s%d", text, *c == 'I')
               : *c == 'T'              ? formatted("%s%s", text, one_of(random, TESTS, 4))
               : *c >= 'X' && *c <= 'Z' ? formatted("%s(%s)", text, parts[*c - 'X'])
                                        : formatted("%s%c", text, *c);
    }
    return text;
}

static long setting(const char *name, long otherwise) {
    return getenv(name) ? strtol(getenv(name), NULL, 10) : otherwise;
}

/* The language itself refuses a plain division by zero. */
static bool is_accepted(const char *text) {
    fault why;
    source *s = source_parse("test", formatted("%se(a, b, c) = %s\n", HELPERS, text), &why);
    assert_non_null(s);
    graph *g = source_graph(s);
    const node inputs[] = {graph_input(g, 0), graph_input(g, 1), graph_input(g, 2)};
    bool accepted = source_call(s, "e", inputs, VARIABLES, &why) != NO_NODE;
    return source_free(s), accepted;
}

static void random_formulas_keep_their_values_and_holes(void **state) {
    (void)state;
    unsigned short random[3] = {3, 1, (unsigned short)setting("SHOCKCERT_SEED", 4)};
    long changed = 0, extended = 0, count = setting("SHOCKCERT_ROUNDS", 2 * COUNT(FORMS));
    for (long i = 0; i < count; i++) {
        const char *text = filled(random, FORMS[(size_t)i % COUNT(FORMS)], i >= 100);
        if (!is_accepted(text))
            continue;
        sample x = rewritten(text, nrand48(random) % 4 ? 1 : 3);
        changed += x.flags != SAME, extended += (x.flags & LIMIT) == LIMIT;
        source_free(x.source);
    }
    print_message("%ld formulas: %ld changed, %ld extended\n", count, changed, extended);
    assert_true(changed > count / 4 && extended > count / 20);
}

/* Here roots and logarithms are the real ones, and a constant has a range. */
static void the_comparison_accepts_random_fluxes(void **state) {
    (void)state;
    unsigned short random[3] = {2, 7, (unsigned short)setting("SHOCKCERT_SEED", 1)};
    long changed = 0, count = setting("SHOCKCERT_ROUNDS", COUNT(FORMS) / 2);
    for (long i = 0; i < count; i++) {
        static const char *const thirds[] = {"z", "sqrt(z)", "log(z)", "k*z", "z^2/k", "f'(z)"};
        const char *e = filled(random, one_of(random, FORMS, COUNT(FORMS)), i >= 100);
        const char *text = formatted(
            "%se(a, b, c) = %s\nu_minus = 1\nu_plus = 0\nlambda = 1/4\nk in [0, 1]\n"
            "g(x, y, z, w) = e(x, y, %s) + 0*k*sgn(part(1, 1, 1))*mean(1, 1, 1, 1, share(1, 1), "
            "map(1, 0))*three(0, 1, -1, 1)\n",
            HELPERS, e, one_of(random, thirds, COUNT(thirds)));
        fault why;
        problem *pr = problem_parse("test", text, strlen(text), NULL, 0, &why);
        unsigned flags = 0;
        if (pr && !problem_rewrite(&flags, pr, KEEP_TOLERANCES, &why))
            fail_msg("%s: %s", text, why.message);
        changed += flags & REWRITE_CHANGED;
        problem_free(pr);
    }
    print_message("%ld fluxes: %ld changed\n", count, changed);
    assert_true(changed > count / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_formulas_keep_their_values_and_holes),
        cmocka_unit_test(the_comparison_accepts_random_fluxes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
