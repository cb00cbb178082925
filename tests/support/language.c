#include "support/language.h"

#include "input/problem_file.h"
#include "numerics/float_machine.h"
#include "trusted/interval/program.h"

#include <math.h>
#include <string.h>

problem *problem_with(const char *contents, const char *setting) {
    fault why;
    problem *pr =
        problem_parse("test", contents, strlen(contents), &setting, setting != NULL, &why);
    if (!pr)
        fail_msg("%s\n%s", contents, why.message);
    return pr;
}

problem *canonical_problem_of(const char *contents) {
    fault why;
    problem *pr = problem_with(contents, NULL);
    problem *again = problem_parse_canonical(pr->canonical, &why);
    if (!again)
        fail_msg("%s\n%s", pr->canonical, why.message);
    problem_free(pr);
    return again;
}

void assert_bad_problem(const char *contents, const char *part) {
    fault why;
    if (problem_parse("test", contents, strlen(contents), NULL, 0, &why))
        fail_msg("accepted: %s", contents);
    assert_int_equal(why.kind, FAULT_INPUT);
    assert_contains(why.message, part);
}

double value_at(const problem *pr, node n, const double *inputs, size_t count) {
    fault why;
    const double *columns[2 * MAX_HALF_STENCIL * MAX_COMPONENTS];
    for (size_t i = 0; i < count; i++)
        columns[i] = inputs + i;
    program *code = program_compile(pr->graph, &n, 1, count, &why);
    float_machine *machine = float_machine_new(code, &why);
    double result = NAN;
    float_machine_run(machine, (double *[]){&result}, columns, 1);
    float_machine_free(machine);
    program_free(code);
    return result;
}
