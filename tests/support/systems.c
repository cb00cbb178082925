#include "support/systems.h"

#include "numerics/float_machine.h"

void system_fixture_init(system_fixture *f, const char *contents) {
    fault why;
    *f = (system_fixture){.ctx = {.jobs = 1}, .problem = problem_of(contents)};
    if (!system_init(&f->model, f->problem, &why) ||
        !(f->solver = system_solver_new(&f->model, 0, &f->ctx, &why)))
        fail_msg("%s\n%s", contents, why.message);
}

void system_fixture_clear(system_fixture *f) {
    system_solver_free(f->solver);
    system_clear(&f->model);
    problem_free(f->problem);
}

void system_fixture_flux(double *g, const system_fixture *f, const double *cells) {
    fault why;
    const double *inputs[MAX_SYSTEM_INPUTS];
    double *outputs[MAX_COMPONENTS];
    for (size_t i = 0; i < system_inputs(&f->model); i++)
        inputs[i] = cells + i;
    for (slong a = 0; a < f->model.n; a++)
        outputs[a] = g + a;
    float_machine *run = float_machine_new(f->model.flux, &why);
    assert_non_null(run);
    float_machine_run(run, outputs, inputs, 1);
    float_machine_free(run);
}
