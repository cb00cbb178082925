/* What a refusal says is so, its advice works, and a search reports progress and stops on request.
 */
#include "numerics/generator/settle.h"
#include "search/diagnosis/confirm.h"
#include "search/diagnosis/diagnosis.h"
#include "search/findings.h"
#include "support/proofs.h"
#include "support/shocks.h"
#include "tools/api/prove.h"

#include <stdatomic.h>
#include <string.h>

#define HALF STANDING_BURGERS "lambda = 1/2\n"
#define FALLING BURGERS "u_minus = 1\nu_plus = 0\n"
/* WENO-Z as Borges, Carmona, Costa and Don print it. */
#define WENO_Z                                                                                     \
    HALF "time = ssprk3\n"                                                                         \
         "b0(a, b, c) = 13/12*(a - 2*b + c)^2 + (a - 4*b + 3*c)^2/4\n"                             \
         "b1(a, b, c) = 13/12*(a - 2*b + c)^2 + (a - c)^2/4\n"                                     \
         "mix(x, y, z, a, b, c, d, e) = (x*(2*a - 7*b + 11*c) + y*(-b + 5*c + 2*d) + "             \
         "z*(2*c + 5*d - e))/(6*(x + y + z))\n"                                                    \
         "weigh(r, s, t, a, b, c, d, e) = mix(0.1*(1 + abs(r - t)/(r + tiny)), "                   \
         "0.6*(1 + abs(r - t)/(s + tiny)), 0.3*(1 + abs(r - t)/(t + tiny)), a, b, c, d, e)\n"      \
         "rec(a, b, c, d, e) = weigh(b0(a, b, c), b1(b, c, d), b0(e, d, c), a, b, c, d, e)\n"
#define SPLIT                                                                                      \
    "fp(u) = (f(u) + 1.1*u)/2\nfm(u) = (f(u) - 1.1*u)/2\ng(a, b, c, d, e, k) = "                   \
    "rec(fp(a), fp(b), fp(c), fp(d), fp(e)) + rec(fm(k), fm(e), fm(d), fm(c), fm(b))\n"
#define RUSANOV                                                                                    \
    "h(l, r) = (f(l) + f(r))/2 - max(abs(l), abs(r))*(r - l)/2\n"                                  \
    "g(a, b, c, d, e, k) = h(rec(a, b, c, d, e), rec(k, e, d, c, b))\n"

static void assert_lacks(const char *message, const char *part) {
    if (strstr(message, part))
        fail_msg("\"%s\" is in: %s", part, message);
}

static void refusals_blame_the_real_cause(void **state) {
    (void)state;
    static const struct {
        const char *contents, *said, *unsaid;
    } cases[] = {
        /* This epsilon is not positive by its form, so the weights are not rewritten. */
        {WENO_Z SPLIT "tiny = 1e-40*(3 - sqrt(3))", "a larger epsilon", "unstable"},
        {HALF "scheme = weno5\ntime = ssprk3\nepsilon = 1e-36", "Try a single q", "pole"},
        {HALF "g(a, b) = (f(a) + f(b))/2 - (b - a)*(2/3 + 1e-401/(1e-400 + (b - a)^2))", "overflow",
         "undefined"},
        {STANDING_BURGERS "lambda = 1e-400\nscheme = godunov", "a larger lambda", "sonic"},
        {BURGERS "u_minus = -1\nu_plus = 1\nlambda = 1e-400\nscheme = force", "expansion", "sonic"},
        {BURGERS "u_minus = 1 + 1e-20\nu_plus = 1 - 1e-20\nlambda = 1/2\nscheme = force",
         "only about 5e-21 cells a step", "sonic"},
        {FALLING "lambda = 0.37\nscheme = godunov\nmethod = segments", "speed is 37/200",
         "jump condition"},
        {STANDING_BURGERS "lambda = 1/5\ntime = ssprk2\nscheme = muscl_minmod\nq = 1/4",
         "smooth limiter", "unstable"},
        {FALLING "lambda = 4/5\ng(a, b) = if(a + b > 0, f(a), f(b) + (a - b)/8)",
         "exactly at its switch", "divides"},
        {FALLING "lambda = 4/5\ng(a, b) = if(a + b > 0, f(a), f(b) + (a - b)/8)",
         "exactly at its switch", "epsilon"},
        {HALF "s(x, y) = if(abs(x) < abs(y), x, y)\ng(a, b, c, d) = (f(b + s(b - a, c - b)/2) + "
              "f(c))/2 - (c - b)*2/3",
         "smooth limiter", "off the switch"},
        {HALF "s(a, b) = if(abs(b - a) > 1e-12, (sin(b) - sin(a))/(b - a), cos(a))\n"
              "g(a, b) = (f(a) + f(b))/2 - (1/2 + s(a, b)^2/4)*(b - a)",
         "guards a quotient", "WENO"},
        {"f(u) = u^3\nu_minus = 1\nu_plus = -1/2\nlambda = 0.37\nscheme = force", "u_plus is sonic",
         "Try lambda"},
        {STANDING_BURGERS "lambda = 8/5\nscheme = engquist_osher\nq = 1/4",
         "seems unstable (unproved)", "alpha"},
        {STANDING_BURGERS "lambda = 1/5\nscheme = weno3\nq = 1/4\nalpha = 1.0001",
         "leaving alpha to the search", "beta"},
        {HALF "scheme = lax_wendroff\nq = 1/4\nJ = 2", "leaving J to the search", "alpha"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        assert_false(prove_text(NULL, cases[i].contents, scratch_path("refused.cert"), &why));
        assert_int_equal(why.kind, FAULT_REFUSED);
        assert_contains(why.message, cases[i].said);
        assert_contains(why.message, "Try ");
        assert_lacks(why.message, cases[i].unsaid);
        assert_lacks(why.message, "Y/r");
    }
}

static void the_advised_lambda_is_proved(void **state) {
    (void)state;
    static const char *const problems[] = {FALLING, "f(u) = exp(u)\nu_minus = 1\nu_plus = 0\n"};
    for (size_t i = 0; i < COUNT(problems); i++) {
        fault why;
        const char *rest =
            formatted("%sscheme = rusanov\nq = 1/4\nmethod = segments\n", problems[i]);
        assert_false(
            prove_text(NULL, formatted("%slambda = 0.31", rest), scratch_path("a.cert"), &why));
        const char *advice = strstr(why.message, "lambda = ");
        assert_non_null(advice);
        assert_valid(
            proved("a.cert", formatted("%s%.*s", rest, (int)strcspn(advice, ","), advice)));
    }
}

static void a_diagnosis_looks_at_the_whole_claim(void **state) {
    (void)state;
    shock_fixture f;
    fault why = {.kind = FAULT_REFUSED, .message = "failed"};
    fixture_init(&f, WENO_Z RUSANOV "tiny = 1e-6", 16);
    diagnosis_append(&why, f.generator, 0, 1.5, 1.5);
    assert_contains(why.message, "at q = 0 settles");
    assert_contains(why.message, "The way g is written");
    assert_contains(why.message, "But at q = 0.5 the march oscillates");
    assert_contains(why.message, "unproved");
    assert_int_equal(why.findings, FINDING_UNSETTLED);
    fixture_clear(&f);
}

/* At q = 1/4 the layer's eigenvalue is 1 - lambda sqrt(7)/2, which passes -1 at lambda = 1.51. */
static void more_bits_confirm_only_what_is_so(void **state) {
    (void)state;
    for (int unstable = 0; unstable < 2; unstable++) {
        shock_fixture f;
        fixture_init(&f,
                     formatted(STANDING_BURGERS "lambda = %s\nscheme = engquist_osher",
                               unstable ? "1.55" : "1.45"),
                     8);
        generator *g = f.generator;
        opinion truth = unstable ? CONFIRMED : REFUTED;
        assert_int_not_equal(generator_find(g, 0.25), FOUND_NONE);
        assert_int_equal(confirm_instability(g, 0.25), truth);
        march_report seen = march_observe(g, 0.25);
        seen.change = unstable ? seen.change : 1e-6;
        assert_int_equal(confirm_march(g, &seen, 0.25), truth);
        seen.end = MARCH_BLEW_UP;
        assert_int_not_equal(confirm_march(g, &seen, 0.25), CONFIRMED);
        fixture_clear(&f);
    }
}

typedef struct {
    const char *stage; /* stop once it is this far */
    double fraction, last;
    int moves;
    atomic_bool stop;
} watcher;

static void watch(void *user, const char *stage, double fraction) {
    watcher *w = user;
    if (!strcmp(stage, "planning")) {
        assert_true(fraction >= w->last && fraction <= 1);
        w->moves += fraction > w->last;
        w->last = fraction;
    }
    if (!strcmp(stage, w->stage) && fraction >= w->fraction)
        w->stop = true;
}

static bool stopped(void *user) {
    return ((watcher *)user)->stop;
}

static fault prove_until(watcher *w, const char *contents) {
    context ctx = {.jobs = 1, .cancelled = stopped, .progress = watch, .user = w};
    problem *pr = problem_of(contents);
    theorem out;
    fault why;
    assert_false(prove_file(&out, pr, scratch_path("stopped.cert"), NULL, &ctx, &why));
    problem_free(pr);
    return why;
}

static void planning_moves_and_a_stop_is_no_refusal(void **state) {
    (void)state;
    static const char *const problems[] = {HALF "scheme = lax_wendroff", HALF "scheme = richtmyer",
                                           HALF
                                           "scheme = modified_lax_friedrichs\nmethod = jiang_yu"};
    for (size_t i = 0; i < COUNT(problems); i++)
        for (int tenths = 1; tenths <= 3; tenths++) {
            watcher w = {.stage = "planning", .fraction = tenths / 10.0};
            assert_int_equal(prove_until(&w, problems[i]).kind, FAULT_CANCELLED);
            assert_true(w.moves >= (tenths == 3 ? 2 : 1));
        }
}

static void a_stopped_search_says_how_far_it_got(void **state) {
    (void)state;
    watcher w = {.stage = "searching", .fraction = 0.25};
    fault why = prove_until(&w, HALF "scheme = lax_wendroff");
    assert_int_equal(why.kind, FAULT_CANCELLED);
    assert_contains(why.message, "had got through `q in [0, ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(refusals_blame_the_real_cause),
        cmocka_unit_test(the_advised_lambda_is_proved),
        cmocka_unit_test(a_diagnosis_looks_at_the_whole_claim),
        cmocka_unit_test(more_bits_confirm_only_what_is_so),
        cmocka_unit_test(planning_moves_and_a_stop_is_no_refusal),
        cmocka_unit_test(a_stopped_search_says_how_far_it_got),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
