/* Giving up the drafts of a process that is about to end. */
#include "support/harness.h"
#include "system/file.h"

#include <sys/wait.h>
#include <unistd.h>

/* Hides /proc, so that drafts have names, as they do on NFS. */
int access(const char *name, int type) {
    (void)name, (void)type;
    return -1;
}

static void abandoned_drafts_leave_nothing(void **state) {
    (void)state;
    const char *path = scratch_path("out/file");
    assert_outcome(run_script("mkdir out"), 0, "");
    pid_t child = fork();
    if (child == 0) {
        draft first, closed, last;
        fault why;
        bool ok = draft_open(&first, path, 0666, &why) && draft_open(&closed, path, 0666, &why) &&
                  draft_open(&last, path, 0666, &why) && !file_missing(first.temporary);
        if (ok)
            draft_close(&closed);
        _exit(!ok || !drafts_abandon(drafts_changes()));
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_outcome(run_script("rmdir out"), 0, "");
}

static void after_a_commit_it_is_too_late(void **state) {
    (void)state;
    fault why;
    size_t before = drafts_changes();
    assert_true(file_write(scratch_path("file"), "x", 1, &why));
    assert_false(drafts_abandon(before));
    assert_true(file_write(scratch_path("file"), "y", 1, &why));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(abandoned_drafts_leave_nothing),
                                       cmocka_unit_test(after_a_commit_it_is_too_late)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
