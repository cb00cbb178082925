/* Files and threads. */
#include "support/harness.h"
#include "system/file.h"
#include "system/parallel.h"

#include <dirent.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static int entries_in(const char *folder) {
    DIR *listing = opendir(folder);
    assert_non_null(listing);
    int count = -2;
    while (readdir(listing))
        count++;
    closedir(listing);
    return count;
}

static void reading_stops_at_the_limit(void **state) {
    (void)state;
    fault why;
    size_t length = 0;
    assert_null(file_read(&length, scratch_write("five", "12345"), 4, &why));
    assert_contains(why.message, "too large: the limit is 4");
    assert_null(file_read(&length, "/dev/zero", 100000, &why));
    assert_int_equal(why.kind, FAULT_INPUT);
    assert_null(file_read(&length, scratch_path(""), 5, &why));
    assert_int_equal(why.kind, FAULT_SYSTEM);
}

static void a_draft_changes_nothing_until_committed(void **state) {
    (void)state;
    fault why;
    assert_true(file_make_folder(scratch_path("a/b"), 0777, &why));
    const char *path = scratch_write("a/b/file", "old");
    for (int commit = 0; commit < 3; commit++) {
        draft d;
        assert_true(draft_open(&d, path, 0666, &why));
        fputs("new", d.stream);
        assert_true(draft_sync(&d, &why));
        if (commit > 0)
            assert_int_equal(draft_commit(&d, commit == 2, &why), commit == 2);
        draft_close(&d);
        assert_string_equal(contents_of(path), commit == 2 ? "new" : "old");
        assert_int_equal(entries_in(scratch_path("a/b")), 1);
    }
    assert_false(file_make_folder(path, 0777, &why));
}

static void a_failed_write_keeps_the_old_file(void **state) {
    (void)state;
    fault why;
    assert_true(file_make_folder(scratch_path("full"), 0777, &why));
    const char *path = scratch_write("full/file", "old");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    bool ok = file_write(path, "too long", 8, &why);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(ok);
    assert_contains(why.message, "File too large");
    assert_string_equal(contents_of(path), "old");
    assert_int_equal(entries_in(scratch_path("full")), 1);
}

static void links_are_followed_and_special_files_spared(void **state) {
    (void)state;
    fault why;
    const char *target = scratch_write("target", "old"), *link = scratch_path("link");
    assert_int_equal(symlink(target, link), 0);
    assert_true(file_write(link, "new", 3, &why));
    assert_string_equal(contents_of(target), "new");
    assert_int_equal(mkfifo(scratch_path("pipe"), 0600), 0);
    assert_false(file_write(scratch_path("pipe"), "new", 3, &why));
    assert_contains(why.message, "not a regular file");
}

enum { ITEMS = 500, NEVER = ITEMS + 1 };

typedef struct {
    size_t bad_next, bad_work, bad_take, cancel_at; /* work fails from its item on */
    size_t made, taken, most_alive;
    atomic_int busy[8];
    atomic_bool shared;
} trial;

static bool trial_next(void *item, bool *end, size_t index, void *user, fault *why) {
    trial *t = user;
    *(size_t *)item = index;
    *end = index == ITEMS;
    t->most_alive = ++t->made - t->taken > t->most_alive ? t->made - t->taken : t->most_alive;
    return index != t->bad_next || fault_refuse(why, "next %zu", index);
}

static bool trial_work(void *item, int worker, void *user, fault *why) {
    trial *t = user;
    size_t index = *(size_t *)item;
    if (t->busy[worker]++)
        t->shared = true;
    if (index == t->bad_work || index % 97 == 0)
        usleep(2000); /* lets later items finish first */
    t->busy[worker]--;
    return index < t->bad_work || fault_refuse(why, "work %zu", index);
}

static bool trial_take(void *item, void *user, fault *why) {
    trial *t = user;
    assert_int_equal(*(size_t *)item, t->taken);
    return t->taken++ != t->bad_take || fault_refuse(why, "take %zu", t->bad_take);
}

static bool trial_cancelled(void *user) {
    const trial *t = user;
    return t->taken == t->cancel_at;
}

static void results_are_ordered_and_the_first_failure_wins(void **state) {
    (void)state;
    static const struct {
        size_t next, work, take, cancel, taken;
        const char *message;
    } cases[] = {
        {NEVER, NEVER, NEVER, NEVER, ITEMS, NULL}, {NEVER, 40, NEVER, NEVER, 40, "work 40"},
        {42, 40, NEVER, NEVER, 40, "work 40"},     {39, 40, NEVER, NEVER, 39, "next 39"},
        {NEVER, 40, 38, NEVER, 39, "take 38"},     {NEVER, NEVER, NEVER, 7, 7, "cancelled"}};
    const pipeline line = {sizeof(size_t), trial_next, trial_work, trial_take, NULL};
    for (size_t i = 0; i < COUNT(cases); i++)
        for (int jobs = 1; jobs <= 8; jobs *= 2) {
            trial t = {.bad_next = cases[i].next,
                       .bad_work = cases[i].work,
                       .bad_take = cases[i].take,
                       .cancel_at = cases[i].cancel};
            fault why;
            context ctx = {.jobs = jobs, .cancelled = trial_cancelled, .user = &t};
            assert_int_equal(parallel_run(&line, &t, &ctx, &why), !cases[i].message);
            if (cases[i].message)
                assert_string_equal(why.message, cases[i].message);
            assert_int_equal(t.taken, cases[i].taken);
            assert_true(t.most_alive <= 8 * (size_t)jobs);
            assert_false(t.shared);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_stops_at_the_limit),
        cmocka_unit_test(a_draft_changes_nothing_until_committed),
        cmocka_unit_test(a_failed_write_keeps_the_old_file),
        cmocka_unit_test(links_are_followed_and_special_files_spared),
        cmocka_unit_test(results_are_ordered_and_the_first_failure_wins)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
