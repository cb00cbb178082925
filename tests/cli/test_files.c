/* Certificates and shards that were re-saved, and outputs that name an input. */
#include "support/harness.h"
#include "support/samples.h"

static int prepare(void **state) {
    (void)state;
    scratch_write("p.shock", SAMPLE_SHOCK);
    scratch_write("whole.shock", SAMPLE_PROFILE);
    return run_script(
               "set -e; $SHOCKCERT keygen -p a.pub -s a.key; echo word >password\n"
               "$SHOCKCERT prove p.shock --key a.key\n"
               "$SHOCKCERT prove p.shock --shard 0/1 -o only.shard\n"
               "$SHOCKCERT prove whole.shock\n"
               "for i in 0 1; do $SHOCKCERT prove whole.shock --shard $i/2 -o $i.shard; done")
        .status;
}

static void resaved_proofs_hold_and_a_broken_signature_is_explained(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"sed '1s/^/\\xef\\xbb\\xbf/'", "re-saved with a byte-order mark"},
        {"sed 's/$/\\r/'", "from LF to CRLF"},
        {"tr '\\n' '\\r'", "from LF to CR,"},
        {"sed 's/$/\\r/' | iconv -t UTF-16", "as UTF-16 and its line ends"},
        {"sed 's/$/ /'", "spaces were added"},
        {"iconv -t UTF-16BE", "as UTF-16,"},
        {"iconv -t UTF-32", "as UTF-32"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const shell_step steps[] = {
            {formatted("(%s) <p.cert >e.cert; rm -f e.cert.minisig; shockcert audit e.cert",
                       cases[i][0]),
             0, ": valid"},
            {"head -c -1 e.cert >cut.cert; shockcert audit cut.cert", 1, "cut short"},
            {"cp p.cert.minisig e.cert.minisig; shockcert audit e.cert -p a.pub", 1, cases[i][1]},
            {"minisign -S -s a.key -m e.cert; shockcert audit e.cert -p a.pub", 0, "trusted"},
            {"shockcert merge e.cert -o e.cert --no-sign && cmp e.cert p.cert", 0, "Proved"},
            {formatted("(cat 1.shard; echo) | (%s) >e.shard\n"
                       "shockcert merge 0.shard e.shard -o m.cert && cmp m.cert whole.cert",
                       cases[i][0]),
             0, "Proved"},
            {formatted("sed '3s/^/ /' 1.shard | (%s) >e.shard\n"
                       "shockcert merge 0.shard e.shard -o m.cert",
                       cases[i][0]),
             1, "damaged"}};
        assert_steps(steps, COUNT(steps));
    }
}

static void a_nul_is_no_white_space(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"sed 's/\"version\":1/&\\x00/' p.cert >n.cert; shockcert audit n.cert", 1, "a NUL byte"},
        {"sed 's/\"end\":1/&\\x00/' p.cert >n.cert; shockcert show n.cert", 1, "a NUL byte"}};
    assert_steps(steps, COUNT(steps));
}

static void no_command_overwrites_an_input(void **state) {
    (void)state;
    /* An input, and a command whose output is a link to it. */
    static const char *const cases[][2] = {
        {"p.shock", "simulate p.shock -o l.csv"},
        {"p.shock", "prove p.shock -o l.csv"},
        {"p.shock", "prove p.shock -o l"},
        {"p.shock", "prove p.shock --shard 0/2 -o l.csv"},
        {"a.key", "prove p.shock --key a.key -o l"},
        {"password", "prove p.shock --password-file password -o l.csv"},
        {"password", "prove p.shock -o l.csv <password"},
        {"config/shockcert/shockcert.key", "prove p.shock -o l.csv"},
        {"config/shockcert/shockcert.pub", "report p.cert -o l.csv"},
        {"p.cert", "report p.cert -o l.csv"},
        {"p.cert", "report . -o l.csv"},
        {"p.cert.minisig", "report p.cert -o l.csv"},
        {"a.pub", "report p.cert -p a.pub -o l.csv"},
        {"only.shard", "merge only.shard -o l.csv"},
        {"1.shard", "merge 0.shard 1.shard -o l"},
        {"p.shock", "merge p.cert --problem p.shock -o l.csv"},
        {"password", "keygen -f -p l.csv -s new.key --password-file password"},
        {"password", "keygen -f -p new.pub -s l.csv --password-file password"}};
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        const char *input = cases[i / 2][0];
        const shell_step steps[] = {
            {formatted("cp %s kept; for l in l.csv l.minisig; do rm -f $l; ln %s %s $l; done\n"
                       "shockcert %s",
                       input, i % 2 ? "-s" : "", input, cases[i / 2][1]),
             2, "would overwrite"},
            {formatted("cmp kept %s", input), 0, ""}};
        assert_steps(steps, COUNT(steps));
    }
    assert_outcome(run_script("cp p.shock x.csv; $SHOCKCERT simulate x.csv -o x.csv"), 2,
                   "would overwrite x.csv");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resaved_proofs_hold_and_a_broken_signature_is_explained),
        cmocka_unit_test(a_nul_is_no_white_space),
        cmocka_unit_test(no_command_overwrites_an_input)};
    return cmocka_run_group_tests(tests, prepare, NULL);
}
