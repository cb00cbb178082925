#include "support/shocks.h"
#include "input/problem_file.h"

#include <stdlib.h>
#include <string.h>

void fixture_init(shock_fixture *f, const char *contents, slong J) {
    fault why;
    *f = (shock_fixture){.ctx = {.jobs = 1}, .J = J};
    f->problem = problem_parse("test", contents, strlen(contents), NULL, 0, &why);
    if (!f->problem || !model_init(&f->model, f->problem, f->problem->shock.tableau, &why) ||
        !(f->generator = generator_new(&f->model, J, &f->ctx, &why)))
        fail_msg("%s: %s", contents, why.message);
    f->x = calloc((size_t)(f->model.frame.phases * (2 * J + 1)), sizeof(double));
    assert_non_null(f->x);
}

void fixture_clear(shock_fixture *f) {
    free(f->x);
    generator_free(f->generator);
    model_clear(&f->model);
    problem_free(f->problem);
}
