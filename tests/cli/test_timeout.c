/* Commands that are stopped. */
#include "search/tracker.h"
#include "support/harness.h"
#include "support/samples.h"
#include "tools/batch/milestone.h"

/* slow.cert is a few hundred bytes, and its one record takes minutes. */
static int prepare(void **state) {
    (void)state;
    scratch_write("p.shock", SAMPLE_SHOCK);
    scratch_write("slow.shock",
                  with_replaced(contents_of("proofs/p-system.shock"), "T = 1/2", "T = 500"));
    const char *longer = with_replaced(contents_of("proofs/p-system.cert"), "T = 1/2", "T = 500");
    scratch_write("slow.cert", with_replaced(longer, "\"precision\":192", "\"precision\":4096"));
    return run_script("mkdir out && $SHOCKCERT prove p.shock -o out/old.csv && cp -r out kept")
        .status;
}

static void each_command_stops_and_changes_nothing(void **state) {
    (void)state;
    static const char *const commands[] = {
        "audit slow.cert",
        "audit slow.cert -j1",
        "eval slow.cert",
        "report slow.cert -o out/old.csv",
        "merge slow.cert -o out/old.csv",
        "merge slow.cert -o out/old.csv --workers 2",
        "prove slow.shock -o out/old.csv",
        "prove slow.shock --shard 0/1 -o out/old.csv",
        "simulate p.shock --steps 1000000 --cells 1000 -o out/old.csv"};
    for (size_t i = 0; i < COUNT(commands); i++) {
        /* `cat` ends only when every worker has. */
        outcome result = run_script(
            formatted("{ $SHOCKCERT %s --timeout 0.1 --json; echo status $?; } 2>&1 | cat\n"
                      "diff -r out kept",
                      commands[i]));
        assert_outcome(result, 0,
                       "\"verdict\": \"timed-out\", \"reason\": \"stopped by --timeout at ");
        assert_contains(result.out, "\"fraction\": ");
        assert_contains(result.out, "status 2");
    }
}

static void a_stopped_command_says_how_far_it_got(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert prove p.shock --timeout 1e-9", 2, "at 0% of the stage \"planning\""},
        {"shockcert audit slow.cert --timeout 0.1", 2,
         "slow.cert: timed-out: stopped by --timeout"},
        {"shockcert audit slow.cert --timeout 0.1 --json", 2, "{\"file\": \"slow.cert\""},
        /* The launcher runs only once the merge is under way. */
        {"shockcert merge slow.cert -o out/old.csv --workers 1 --launcher 'kill $PPID; cat "
         ">/dev/null; :'",
         143, "stopped by a signal at 0% of the stage \"checking\""},
        {"diff -r out kept", 0, ""}};
    assert_steps(steps, COUNT(steps));
}

/* Two of four tiles belong to this run, and half of one is done. */
static void a_stopped_search_names_what_it_covered(void **state) {
    (void)state;
    milestone reached = {0};
    context ctx = {.progress = milestone_note, .covered = milestone_cover, .user = &reached};
    tracker *t = tracker_new(4, 2, &ctx);
    tracker_advance(t, 0, 0.5);
    tracker_hold(t, 2, "q", 0.5, 0.625);
    tracker_hold(t, 0, "q", 0, 0.0625);
    tracker_hold(t, 0, "q", 0.0625, 0.125);
    tracker_advance(t, 0, 0.25);
    tracker_free(t);
    json_t *record = milestone_record(&reached, "--timeout");
    assert_string_equal(value_string(record, "reason"),
                        "stopped by --timeout at 25% of the stage \"searching\", which had got "
                        "through `q in [0, 0.125]`, `q in [0.5, 0.625]`");
    json_decref(record);
    milestone_note(&reached, "checking", 0);
    record = milestone_record(&reached, "a signal");
    assert_string_equal(value_string(record, "reason"),
                        "stopped by a signal at 0% of the stage \"checking\"");
    json_decref(record);
}

static void a_limit_that_is_not_reached_changes_nothing(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert prove p.shock --timeout 1000 && cmp p.cert kept/old.csv", 0, "Proved"},
        {"shockcert audit p.cert >plain && shockcert audit p.cert --timeout 1000 | cmp - plain", 0,
         ""},
        {"shockcert merge p.cert -o p.cert --workers 2 --timeout 1000", 0, "Proved"},
        {"shockcert show p.cert --timeout 1000", 0, "not rechecked"},
        {"shockcert prove p.shock --timeout 0", 2, "above 0"},
        {"shockcert eval p.cert --timeout soon", 2, "number of seconds"}};
    assert_steps(steps, COUNT(steps));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_stops_and_changes_nothing),
        cmocka_unit_test(a_stopped_command_says_how_far_it_got),
        cmocka_unit_test(a_stopped_search_names_what_it_covered),
        cmocka_unit_test(a_limit_that_is_not_reached_changes_nothing)};
    return cmocka_run_group_tests(tests, prepare, NULL);
}
