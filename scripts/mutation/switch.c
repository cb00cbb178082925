#include "switch.h"

#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

int mutant_chosen = -1;
volatile char *mutant_seen;

/* MUTANT_SEEN names a file, so that the programs that a test starts report too. */
__attribute__((constructor)) static void read_environment(void) {
    const char *id = getenv("MUTANT"), *path = getenv("MUTANT_SEEN");
    if (id)
        mutant_chosen = (int)strtol(id, NULL, 10);
    if (!path)
        return;
    int file = open(path, O_RDWR);
    if (file < 0)
        abort();
    size_t size = (size_t)lseek(file, 0, SEEK_END);
    mutant_seen = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
}

typedef int group_runner(const char *group, const struct CMUnitTest *tests, size_t count,
                         CMFixtureFunction setup, CMFixtureFunction teardown);
group_runner run_group __asm__("__real__cmocka_run_group_tests");
group_runner run_one_case __asm__("__wrap__cmocka_run_group_tests");

/* Runs the case that MUTANT_CASE names; without it, lists the cases. */
int run_one_case(const char *group, const struct CMUnitTest *tests, size_t count,
                 CMFixtureFunction setup, CMFixtureFunction teardown) {
    const char *name = getenv("MUTANT_CASE");
    for (size_t n = 0; n < count; n++)
        if (!name)
            puts(tests[n].name);
        else if (strcmp(name, tests[n].name) == 0)
            return run_group(group, tests + n, 1, setup, teardown);
    return 0;
}
