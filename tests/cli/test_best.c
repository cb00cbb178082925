/* `property = best`, and the other property that a refusal suggests. */
#include "search/reasons.h"
#include "support/proofs.h"
#include "support/samples.h"
#include "support/systems.h"

#include <stdlib.h>
#include <string.h>

#define STANDING "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define BEST "property = best\n"
#define LIMITER STANDING "lambda = 2/5\ntime = ssprk2\nscheme = muscl_minmod\n"
#define OSCILLATING STANDING "lambda = 4/5\nscheme = engquist_osher_2_naive\nq = 2/5\n"

static int prepare(void **state) {
    (void)state;
    scratch_write("smooth.shock", SAMPLE_SHOCK);
    scratch_write("limiter.shock", LIMITER "q in [1/5, 3/10]\n");
    scratch_write("oscillating.shock", OSCILLATING);
    scratch_write("gas.shock", GAS "q = 1/4\n");
    return 0;
}

static void the_claim_is_set_as_a_user_would_set_it(void **state) {
    (void)state;
    static const char *const files[] = {
        SAMPLE_SHOCK, GAS,
        STANDING "lambda = prop*property_2\nprop = 1\nproperty_2 = propert(1)\npropert(x) = x/2\n"
                 "scheme = godunov\n"};
    for (size_t i = 0; i < COUNT(files); i++)
        for (int n = 0; n < 2 * PROPERTY_RANKS; n++) {
            shock_property property = RANKED_PROPERTIES[n / 2];
            problem *given = problem_of(formatted("%s%s", files[i], n % 2 ? BEST : ""));
            problem *wanted =
                problem_of(formatted("%sproperty = %s\n", files[i], PROPERTY_WORDS[property]));
            char *canonical = canonical_claiming(given, property);
            assert_string_equal(canonical, wanted->canonical);
            free(canonical);
            problem_free(given);
            problem_free(wanted);
        }
    problem *own = problem_of(STANDING "property = 1/2\nlambda = property\nscheme = godunov\n");
    assert_false(problem_may_claim(own, PROPERTY_EXISTS));
    problem_free(own);
}

static void best_writes_the_certificate_of_the_most_that_holds(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"smooth", "stable"},
                                           {"gas", "linearly_stable"},
                                           {"limiter", "trapping"},
                                           {"oscillating", "unstable"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *given = formatted("n=%s p=%s\n", cases[i][0], cases[i][1]);
        const char *key = formatted("\"property\": \"%s\"", cases[i][1]);
        const shell_step steps[] = {
            {formatted("%sshockcert prove $n.shock --set property=best --no-sign --json", given), 0,
             key},
            {formatted("%sshockcert prove $n.shock --set property=$p --no-sign -o asked.cert && "
                       "cmp asked.cert $n.cert",
                       given),
             0, ""},
            {formatted("%sfor i in 0 1; do shockcert prove $n.shock --set property=best --shard "
                       "$i/2 --json || exit; done\n"
                       "shockcert merge $n.*.shard --no-sign -o merged.cert --problem $n.shock "
                       "--set property=best && cmp merged.cert $n.cert",
                       given),
             0, key}};
        assert_steps(steps, COUNT(steps));
    }
    static const shell_step steps[] = {
        {"shockcert audit limiter.cert --problem limiter.shock --set property=best", 0, "Trapping"},
        {"shockcert audit limiter.cert --problem limiter.shock", 1, "`property = trapping`"},
        {"shockcert audit limiter.cert --problem limiter.shock --set property=best --set time=rk3",
         1, "`time = ssprk3`"},
        {"sed '1s/property = trapping/property = best/' limiter.cert >forged.cert\n"
         "shockcert audit forged.cert",
         1, "does not prove property = best"},
        {"shockcert audit smooth.cert oscillating.cert", 0,
         "oscillating.cert: valid: property = unstable, "},
        {"shockcert prove smooth.shock --set property=best --set method=inverse --no-sign", 0,
         "Proved: property = exists"}};
    assert_steps(steps, COUNT(steps));
}

static void when_nothing_holds_each_reason_is_given(void **state) {
    (void)state;
    const char *inconsistent = STANDING "lambda = 1/2\ng(a, b) = a\n" BEST;
    for (int rank = 0; rank < PROPERTY_RANKS; rank++)
        assert_not_proved(inconsistent, formatted(" %s", PROPERTY_WORDS[RANKED_PROPERTIES[rank]]));
    assert_not_proved(inconsistent, "g is inconsistent with f");
}

static void long_reasons_share_the_room(void **state) {
    (void)state;
    fault each[PROPERTY_RANKS] = {0}, all;
    for (int rank = 0; rank < 3; rank++) {
        fault_write(each + rank, FAULT_REFUSED, "cause %d. Try --set property=stable", rank);
        for (int i = 0; i < 100; i++)
            fault_append(each + rank, ". More on that");
    }
    fault_write(each + 3, FAULT_REFUSED, "short. Try --set property=unstable --set q=0");
    each[4] = each[3];
    reasons_join(&all, each);
    assert_contains(all.message, "\n- stable: cause 0. More");
    assert_contains(all.message, "that. [...]\n- trapping: cause 2. More");
    assert_contains(all.message,
                    "\n- unstable, exists: short. Try --set property=unstable --set q=0\nAsk");
}

/* The test of `best` above shows that this advice is right. */
static void a_refusal_names_what_looks_provable(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert prove limiter.shock --no-sign", 1, "With --set property=trapping"},
        {"shockcert prove oscillating.shock --no-sign", 1, "With --set property=unstable"},
        {"shockcert prove smooth.shock --set property=unstable --no-sign", 1,
         "With --set property=stable"},
        {"shockcert prove gas.shock --set property=trapping --no-sign", 1,
         "With --set property=linearly_stable"},
        {"shockcert prove smooth.shock --set 'g(a, b) = a' --no-sign | grep -c property=", 1, "0"},
        {"shockcert prove limiter.shock --set property=best --no-sign --timeout 0.000001", 2,
         "stopped by --timeout"}};
    assert_steps(steps, COUNT(steps));
}

static void a_batch_shows_which_property_holds_where(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert batch smooth.shock limiter.shock oscillating.shock gas.shock --set "
         "property=best --shards 2 --no-sign -o all",
         0, "4 proved; property stable in 1, linearly_stable in 1, trapping in 1, unstable in 1"},
        {"grep '^limiter.shock *proved *trapping ' all/summary.txt", 0, ""},
        {"grep -c '^2,oscillating.*,unstable,[a-z]*,[a-z]*$' all/summary.csv", 0, "1"},
        /* The map believes the audit, and not the summary. */
        {"sed -i 's/\"trapping\"/\"stable\"/g' all/summary.jsonl\n"
         "shockcert report all -o map.html && cat map.html",
         0, "stable in 1, linearly_stable in 1, trapping in 1, unstable in 1"},
        {"shockcert report all -o map.svg >/dev/null && grep -c 'fill=\"#009e73\"' map.svg", 0,
         "2"}};
    assert_steps(steps, COUNT(steps));
}

/* As if one shard had met a failure that the common sample missed. */
static void a_batch_gets_past_shards_that_disagree(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert batch smooth.shock --set property=best --shards 2 -o split --list &&\n"
         "shockcert batch -o split --task 0-1 && shockcert prove smooth.shock --set "
         "property=exists --shard 1/2 -o split/work/*/*.1-of-2.shard &&\n"
         "shockcert merge split/work/*/*.shard --no-sign -o m.cert",
         1, "search every shard again with --set property=exists"},
        {"shockcert batch -o split --merge --no-sign --json", 0, "\"property\": \"stable\""}};
    assert_steps(steps, COUNT(steps));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_claim_is_set_as_a_user_would_set_it),
        cmocka_unit_test(best_writes_the_certificate_of_the_most_that_holds),
        cmocka_unit_test(when_nothing_holds_each_reason_is_given),
        cmocka_unit_test(long_reasons_share_the_room),
        cmocka_unit_test(a_refusal_names_what_looks_provable),
        cmocka_unit_test(a_batch_shows_which_property_holds_where),
        cmocka_unit_test(a_batch_gets_past_shards_that_disagree)};
    return cmocka_run_group_tests(tests, prepare, NULL);
}
