#include "search/diagnosis/prober.h"

#include "numerics/doubles.h"

#include <math.h>

static size_t slot_count(const prober *probe) {
    return (size_t)(2 * probe->inputs + probe->outputs);
}

bool prober_init(prober *probe, const generator *g, const program *code, slong outputs) {
    fault ignored;
    *probe = (prober){.inputs = 2 * g->model->p, .outputs = outputs};
    probe->engine = engine_arb(PROBER_BITS);
    probe->slots = probe->engine.create(&probe->engine, slot_count(probe));
    probe->machine = code ? machine_new(code, &probe->engine, &ignored) : NULL;
    probe->value = _arb_vec_init(outputs + 1);
    fmpq_init(probe->parameter);
    if (!probe->slots.lo || !probe->machine)
        return false;
    rational_of_double(probe->parameter, g->stepper.flux.parameter);
    machine_bind(probe->machine, probe->parameter, probe->parameter);
    return true;
}

bool prober_init_slopes(prober *probe, const generator *g) {
    return prober_init(probe, g, g->model->jacobian, 2 * g->model->p + 2);
}

void prober_clear(prober *probe) {
    machine_free(probe->machine);
    probe->engine.destroy(&probe->engine, probe->slots, slot_count(probe));
    _arb_vec_clear(probe->value, probe->outputs + 1);
    fmpq_clear(probe->parameter);
}

static void add_to_inputs(prober *probe, const double *lo, const double *hi) {
    const engine *e = &probe->engine;
    vec term = vec_at(e, probe->slots, probe->inputs);
    e->set_doubles(e, term, lo, hi, (size_t)probe->inputs);
    e->add(e, probe->slots, probe->slots, term, (size_t)probe->inputs);
}

double prober_run(prober *probe, const double *z, const double *offset, double radius) {
    const engine *e = &probe->engine;
    vec inputs[2 * MAX_HALF_STENCIL], outputs[PROBER_OUTPUTS] = {{0}};
    for (slong l = 0; l < probe->inputs; l++)
        inputs[l] = vec_at(e, probe->slots, l);
    for (slong k = 0; k < probe->outputs; k++)
        outputs[k] = vec_at(e, probe->slots, 2 * probe->inputs + k);
    e->set_doubles(e, probe->slots, z, z, (size_t)probe->inputs);
    if (offset)
        add_to_inputs(probe, offset, offset);
    add_to_inputs(probe, constant_cells(-radius).z, constant_cells(radius).z);
    machine_run(probe->machine, outputs, inputs, 1);
    double width = 0;
    for (slong k = 0; k < probe->outputs; k++) {
        arb_ptr value = probe->value + k;
        vec_get_arb(e, value, outputs[k]);
        width = arb_is_finite(value) ? fmax(width, 2 * mag_get_d(arb_radref(value))) : INFINITY;
    }
    return width;
}
