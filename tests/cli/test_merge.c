/* Shards, and what `merge` makes of them. */
#include "support/proofs.h"
#include "support/samples.h"
#include "tools/store/shard.h"

#define MERGE "rm -f m.cert; shockcert merge --no-sign -o m.cert "
#define SAME_BYTES " && cmp m.cert p.cert"

static int prepare(void **state) {
    (void)state;
    scratch_write("p.shock", SAMPLE_PROFILE);
    scratch_write("one.shock", SAMPLE_SHOCK);
    proved("p.cert", SAMPLE_PROFILE);
    return run_script("for i in 0 1 2; do $SHOCKCERT prove p.shock --shard $i/3 -o s$i || exit; "
                      "done; test ! -e config")
        .status;
}

static void any_order_gives_the_unsharded_bytes(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {MERGE "s2 s0 s1 --problem p.shock" SAME_BYTES, 0, "Proved"},
        {MERGE "s1 s2 s0 --workers 3 --engine arb --json", 0, "\"proved\""},
        {MERGE "s1 s0 s2 --workers 2 --launcher 'echo started >&2; env'" SAME_BYTES, 0, "started"},
        {"shockcert prove p.shock --shard 0/1 && shockcert audit p.0-of-1.shard", 1, "shard"},
        {MERGE "p.0-of-1.shard" SAME_BYTES, 0, "Proved"},
        {"set -- p.shock --set method=jiang_yu --set samples=5 --no-sign\n"
         "shockcert prove \"$@\" -o j.cert && shockcert prove \"$@\" --shard 0/1 -o j0 && " MERGE
         "j0 --workers 2 && cmp m.cert j.cert",
         0, "jiang_yu"},
        {"for i in $(seq 0 24); do shockcert prove one.shock --shard $i/25 || exit; done\n"
         "shockcert prove one.shock --no-sign; ulimit -n 16\n" MERGE
         "one.*.shard && cmp m.cert one.cert",
         0, "Proved"}};
    assert_steps(steps, COUNT(steps));
}

static void faulty_shards_are_named(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {MERGE "s1", 1, "missing shards 0, 2 of 3"},
        {"cp s1 again; " MERGE "s0 s1 again s2", 1, "again is a duplicate of shard 1, s1"},
        {"shockcert prove p.shock --set lambda=2/5 --shard 0/3 -o stray; " MERGE "stray s1 s2", 1,
         "stray is foreign"},
        {"shockcert prove p.shock --shard 1/2 -o half; " MERGE "s0 half s2", 1, "half is foreign"},
        {"head -c -1 s2 >cut; " MERGE "s0 s1 cut", 1, "cut: the file is cut short"},
        {"head -n -1 s2 >cut; " MERGE "s0 cut", 1, "cut short; missing shards 1, 2"},
        {"sed '3s/1/2/' s0 >worn; " MERGE "worn s1 s2", 1, "worn: the file is damaged"},
        {"cat s0 s0 >twice; " MERGE "twice s1 s2", 1, "more after"},
        {MERGE "s0 s1 p.cert", 1, "p.cert: this is a whole certificate"},
        {MERGE "s0 s1 absent", 2, "absent"},
        {MERGE "s0 s1 s2 --problem one.shock", 1, "another problem"},
        {MERGE "s0 s1 s2 --workers 2 --launcher false", 2, "a worker failed"},
        {MERGE "s0 s1 s2 --workers 1 --launcher 'echo hello;'", 2, "a worker failed"},
        {"test ! -e m.cert && shockcert merge s0 s1 s2 -o s0", 2, "would overwrite"},
        {"shockcert prove p.shock --shard 3/3", 2, "0 <= I < N"}};
    assert_steps(steps, COUNT(steps));
}

/* A checksum is no proof: these shards are whole, and state a problem that they do not solve. */
static void relabelled_shards_are_not_believed(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"for i in 0 1 2; do sed '$d; s|lambda = 1/2|lambda = 2/5|' s$i >f$i\n"
         "printf '{\"blake2b\":\"%s\"}\\n' $(b2sum <f$i | cut -d' ' -f1) >>f$i; done\n" MERGE
         "f2 f1 f0",
         1, "f0, tile 0: "},
        {MERGE "f2 f1 f0 --workers 2", 1, "f0, tile 0: "},
        {"test ! -e m.cert", 0, ""}};
    assert_steps(steps, COUNT(steps));
}

static void a_killed_run_leaves_the_old_certificate(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"shockcert keygen -p k.pub -s k.key && shockcert prove one.shock --key k.key -o k.cert", 0,
         "signed"},
        {"shockcert merge s0 s1 s2 --no-sign -o k.cert --workers 1 --launcher 'kill -9 $PPID; :'",
         137, ""},
        {"shockcert audit k.cert --pubkey k.pub --problem one.shock", 0, "trusted"}};
    assert_steps(steps, COUNT(steps));
}

static void a_shard_knows_its_place(void **state) {
    (void)state;
    problem *pr = problem_of(SAMPLE_PROFILE), *other = problem_of(SAMPLE_SHOCK);
    fault why;
    assert_true(shard_is_whole(scratch_path("s1"), pr, 1, 3, &why));
    assert_false(shard_is_whole(scratch_path("s1"), pr, 0, 3, &why));
    assert_false(shard_is_whole(scratch_path("s1"), pr, 1, 4, &why));
    assert_false(shard_is_whole(scratch_path("s1"), other, 1, 3, &why));
    problem_free(pr);
    problem_free(other);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_order_gives_the_unsharded_bytes),
                                       cmocka_unit_test(faulty_shards_are_named),
                                       cmocka_unit_test(relabelled_shards_are_not_believed),
                                       cmocka_unit_test(a_killed_run_leaves_the_old_certificate),
                                       cmocka_unit_test(a_shard_knows_its_place)};
    return cmocka_run_group_tests(tests, prepare, NULL);
}
