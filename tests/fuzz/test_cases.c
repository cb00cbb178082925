/* Replays inputs that once showed a defect, and sound ones, through the fuzz targets. */
#include "fuzz/targets.h"
#include "support/harness.h"
#include "system/file.h"

#include <stdlib.h>

#define CASE(name) "tests/fuzz/cases/" name

static void each_input_gets_its_answer(void **state) {
    (void)state;
    static const struct {
        fuzz_target *target;
        const char *path, *complaint; /* NULL if the input is sound */
    } cases[] = {
        {fuzz_problem, "proofs/weno3.shock", NULL},
        {fuzz_problem, CASE("overflow-blamed-on-lambda.shock"), "a number is too large"},
        {fuzz_certificate, "tests/fixtures/v1/shock.cert", NULL},
        {fuzz_certificate, CASE("long-exponent-called-no-number.cert"), "the limit is 8192 bits"},
        {fuzz_keys, "tests/fixtures/v1/signer.pub", NULL},
        {fuzz_keys, "tests/fixtures/v1/shock.cert.minisig", NULL},
        {fuzz_keys, "proofs/weno3.shock", "not in minisign's format"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        size_t length = 0;
        char *bytes = file_read(&length, cases[i].path, 1 << 20, &why);
        assert_non_null(bytes);
        bool accepted = cases[i].target(bytes, length, &why);
        free(bytes);
        if (accepted != !cases[i].complaint)
            fail_msg("%s: %s", cases[i].path, accepted ? "accepted" : why.message);
        if (!accepted)
            assert_contains(why.message, cases[i].complaint);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_input_gets_its_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
