/* The command line as a user meets it. */
#include "shockcert.h"
#include "support/proofs.h"
#include "support/samples.h"

static int prepare(void **state) {
    (void)state;
    scratch_write("p.shock", SAMPLE_PROFILE);
    scratch_write("bad.shock", "f(u) = u^2/2\nlambda = (1/2))\n");
    proved("p.cert", SAMPLE_PROFILE);
    proved("one.cert", SAMPLE_SHOCK);
    proved("range.cert", with_replaced(SAMPLE_SHOCK, "lambda = 1/2", "lambda in [0.49, 0.51]"));
    return 0;
}

static void usage_errors_exit_2(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert --help", 0, "  merge "},
        {"shockcert --version", 0, "shockcert " SHOCKCERT_VERSION "\n"},
        {"for c in prove audit eval show keygen schemes merge; do shockcert $c --version && "
         "shockcert $c --help | grep \"^Usage: shockcert $c\" || exit; done",
         0, ""},
        {"shockcert", 2, "--help"},
        {"shockcert proof p.shock", 2, "unknown command proof"},
        {"shockcert prove", 2, "needs PROBLEM"},
        {"shockcert prove p.shock p.shock", 2, "unexpected argument"},
        {"shockcert prove p.shock --fast --json", 2, "{\"verdict\": \"error\", \"reason\": "},
        {"shockcert prove p.shock -o", 2, "needs a value"},
        {"shockcert prove p.shock -o a -o b", 2, "given twice"},
        {"shockcert prove p.shock --jobs=0", 2, "from 1 to"},
        {"shockcert prove p.shock -j2x", 2, "whole number"},
        {"shockcert prove p.shock --no-sign=yes", 2, "takes no value"},
        {"shockcert prove p.shock --no-sign --key k", 2, "not both"},
        {"shockcert audit p.cert --engine slow", 2, "fast or arb"},
        {"shockcert audit p.cert --set q=0", 2, "needs --problem"},
        {"shockcert prove bad.shock", 2, "bad.shock:2:15"},
        {"shockcert prove -- --absent", 2, "cannot read --absent"},
        {"shockcert prove p.shock -o ./p.shock", 2, "would overwrite"},
        {"shockcert prove p.shock --no-sign -o none/p.cert", 2, "cannot write none/p.cert"},
        {"shockcert audit absent.cert", 2, "absent.cert"},
        {"shockcert audit one.cert >/dev/full", 2, "standard output"}};
    assert_steps(steps, COUNT(steps));
}

static void results_have_their_keys_and_statuses(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert --json prove p.shock --no-sign --set q=1/4 -o x.cert && cmp x.cert one.cert", 0,
         "{\"verdict\": \"proved\", \"claim\": \"shocks\", \"method\": \"segments\", "
         "\"statement\""},
        {"shockcert prove p.shock --set u_minus=-1 --set u_plus=1 --no-sign -o x.cert --json", 1,
         "{\"verdict\": \"not-proved\""},
        {"(ulimit -f 1; shockcert prove p.shock --no-sign -o x.cert)", 2, "File too large"},
        {"cmp x.cert one.cert && ! ls -A | grep tmp", 0, ""},
        {"TERM=xterm script -qec '$SHOCKCERT audit p.cert' /dev/null", 0, "% checking"},
        {"shockcert audit p.cert 2>err && test ! -s err", 0, "contraction_max <= 0."},
        {"shockcert audit p.cert --problem p.shock --json", 0, "\"signature\": \"missing\""},
        {"shockcert audit one.cert --problem p.shock", 1, "it has `q = 1/4`"},
        {"shockcert audit one.cert --problem p.shock --set q=0.25", 0, "valid"},
        {"sed 's|lambda = 1/2|lambda = 2/5|' p.cert >false.cert; shockcert show false.cert", 0,
         "not rechecked"},
        {"shockcert audit false.cert --json", 1, "\"verdict\": \"invalid\""},
        {"shockcert eval false.cert --q 1/4 --json", 1, "\"verdict\": \"invalid\""},
        {"head -n 2 p.cert >cut.cert; shockcert show cut.cert", 1, "cut short"},
        {"shockcert schemes", 0, "\nweno3 "},
        {"shockcert schemes Lax-Wendroff --json", 0, "\"name\": \"lax_wendroff\""},
        {"shockcert schemes lax", 2, "catalogue"}};
    assert_steps(steps, COUNT(steps));
}

static void eval_encloses_only_what_is_certified(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert eval p.cert --q 0.25 --digits 24", 0, SAMPLE_CELL_0},
        {"shockcert eval one.cert --digits 24 --json", 0, "{\"j\": 0, \"lo\": \"" SAMPLE_CELL_0},
        {"shockcert eval range.cert --set lambda=1/2 --digits 24", 0, SAMPLE_CELL_0},
        {"shockcert eval range.cert", 2, "--set lambda=VALUE"},
        {"shockcert eval range.cert --set lambda=0.52", 1, "covers lambda in [49/100, 51/100]"},
        {"shockcert eval one.cert --set lambda=1/2", 2, "no range"},
        {"shockcert eval one.cert --q 1/3", 1, "q = 1/3 is not certified"},
        {"shockcert eval p.cert --q 1.5", 1, "covers q in [0, 1]"},
        {"shockcert eval p.cert", 2, "--q"},
        {"shockcert eval p.cert --q nan", 2, "must be a number"},
        {"shockcert eval p.cert --q 0 --digits 0", 2, "--digits"}};
    assert_steps(steps, COUNT(steps));
}

/* Files that an earlier release wrote must stay valid. */
static void version_1_files_are_still_read(void **state) {
    (void)state;
    assert_outcome(run_shockcert("audit", "tests/fixtures/v1/shock.cert", "--pubkey",
                                 "tests/fixtures/v1/signer.pub", "--problem",
                                 "tests/fixtures/v1/shock.shock"),
                   0, "trusted");
    assert_outcome(run_shockcert("merge", "tests/fixtures/v1/shock.1-of-2.shard",
                                 "tests/fixtures/v1/shock.0-of-2.shard", "--no-sign", "-o",
                                 scratch_path("merged.cert")),
                   0, "Proved");
}

static void eval_repeats_a_warning(void **state) {
    (void)state;
    scratch_write("fast.shock", SAMPLE_SHOCK);
    assert_outcome(run_script("$SHOCKCERT prove fast.shock --set scheme=godunov --set lambda=3/2 "
                              ">/dev/null && $SHOCKCERT eval fast.cert"),
                   0, "WARNING, far field");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(eval_repeats_a_warning),
                                       cmocka_unit_test(usage_errors_exit_2),
                                       cmocka_unit_test(results_have_their_keys_and_statuses),
                                       cmocka_unit_test(eval_encloses_only_what_is_certified),
                                       cmocka_unit_test(version_1_files_are_still_read)};
    return cmocka_run_group_tests(tests, prepare, NULL);
}
