/* Sweeps, CSV cells, and the pool of child processes. */
#include "support/harness.h"
#include "system/csv.h"
#include "tools/batch/pool.h"
#include "tools/batch/sweep.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static void sweeps_are_exact(void **state) {
    (void)state;
    const char *cases[][2] = {
        {"a=0.1:0.4:4", "[\"1/10\",\"1/5\",\"3/10\",\"2/5\"]"},
        {"a = 1 : -1 : 4, 7", "[\"1\",\"1/3\",\"-1/3\",\"-1\",\"7\"]"},
        {"a=conjugate(-2, 0), force", "[\"conjugate(-2, 0)\",\"force\"]"},
        {"f(u)=u^2/2,max(u, 0)^2", "[\"u^2/2\",\"max(u, 0)^2\"]"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *sweep = sweep_parse(cases[i][0], &(fault){0});
        char *values = json_dumps(json_object_get(sweep, "values"), JSON_COMPACT);
        assert_non_null(values);
        assert_string_equal(values, cases[i][1]);
        free(values);
        json_decref(sweep);
    }
}

static void bad_sweeps_name_the_cause(void **state) {
    (void)state;
    const char *cases[][2] = {{"lambda", "NAME=VALUE"}, {"=1", "NAME=VALUE"},
                              {"a=", "empty"},          {"a=1,,2", "empty"},
                              {"a=0:1", "COUNT"},       {"a=0:1:1", "COUNT"},
                              {"a=0:0.1:2.5", "COUNT"}, {"a=0:x:3", "COUNT"},
                              {"a=0:1:3:4", "COUNT"},   {"a=0:1:1e30", "too large"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fault why;
        assert_null(sweep_parse(cases[i][0], &why));
        assert_int_equal(why.kind, FAULT_INPUT);
        assert_contains(why.message, cases[i][1]);
    }
}

static void cells_are_never_formulas(void **state) {
    (void)state;
    const char *cases[][2] = {{"1/2", "1/2"},        {"-1.5e-3", "-1.5e-3"},
                              {"-1/2", "\"'-1/2\""}, {"=A1", "\"'=A1\""},
                              {"  @x", "\"'  @x\""}, {"+1", "\"'+1\""},
                              {"\t=1", "\"'\t=1\""}, {"a,\"b\"\n", "\"a,\"\"b\"\"\n\""},
                              {"a;=1", "\"a;=1\""},  {"", ""}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        text out = {0};
        csv_cell(&out, cases[i][0]);
        assert_string_equal(out.data, cases[i][1]);
        text_clear(&out);
    }
}

enum { HANGS, KILLED, EXITS, STOPPED, NEEDS_NOTHING, SAYS_MUCH, FATES };
enum { LONG_REPLY = 70000 };

static json_t *prepare(bool *needs_work, size_t index, void *user) {
    (void)user;
    *needs_work = index != NEEDS_NOTHING;
    return json_pack("{si}", "item", (int)index);
}

static json_t *meet_fate(size_t index, const context *ctx, void *user) {
    (void)ctx;
    (void)user;
    if (index == HANGS)
        pause();
    if (index == EXITS)
        _exit(0);
    if (index == KILLED || index == STOPPED)
        raise(index == KILLED ? SIGKILL : SIGTERM);
    return json_pack("{ss so}", "verdict", "proved", "long", json_sprintf("%*s", LONG_REPLY, ""));
}

static bool collect(json_t *record, size_t index, bool worked, void *user, fault *why) {
    (void)why;
    assert_int_equal(json_integer_value(json_object_get(record, "item")), index);
    assert_int_equal(worked, index != NEEDS_NOTHING);
    return json_array_insert(user, index, record) == 0;
}

static void one_failure_costs_one_item(void **state) {
    (void)state;
    json_t *records = json_array();
    pool_tasks tasks = {.end = KILLED,
                        .width = 2,
                        .timeout = 0.01,
                        .prepare = prepare,
                        .work = meet_fate,
                        .take = collect};
    assert_true(pool_run(&tasks, records, &(context){.jobs = 2}, &(fault){0}));
    tasks.first = KILLED;
    tasks.end = FATES;
    tasks.timeout = 0;
    assert_true(pool_run(&tasks, records, &(context){.jobs = 2}, &(fault){0}));
    const char *expected[FATES] = {"timed-out", "crashed", "crashed", "not-run", "", "proved"};
    for (size_t i = 0; i < FATES; i++)
        assert_string_equal(value_string(json_array_get(records, i), "verdict"), expected[i]);
    assert_int_equal(
        json_string_length(json_object_get(json_array_get(records, SAYS_MUCH), "long")),
        LONG_REPLY);
    json_decref(records);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sweeps_are_exact), cmocka_unit_test(bad_sweeps_name_the_cause),
        cmocka_unit_test(cells_are_never_formulas), cmocka_unit_test(one_failure_costs_one_item)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
