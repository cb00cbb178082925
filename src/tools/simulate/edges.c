#include "tools/simulate/edges.h"

#include <stdlib.h>

bool edges_init(edge_formulas *e, const problem *pr, const node *formulas, slong count, slong cells,
                fault *why) {
    *e = (edge_formulas){.n = pr->shock.system.n, .p = pr->shock.p, .cells = cells, .count = count};
    slong width = cells + 2 * e->p;
    e->lanes = calloc((size_t)((e->n + count) * width), sizeof *e->lanes);
    e->values = calloc((size_t)count, sizeof *e->values);
    if (!e->lanes || !e->values)
        return fault_memory(why);
    for (slong k = 0; k < count; k++)
        e->values[k] = e->lanes + (e->n + k) * width;
    return graph_ok(pr->graph, why) &&
           (e->code = program_compile(pr->graph, formulas, (size_t)count, (size_t)(2 * e->p * e->n),
                                      why)) &&
           (e->run = float_machine_new(e->code, why));
}

void edges_clear(edge_formulas *e) {
    float_machine_free(e->run);
    program_free(e->code);
    free(e->lanes);
    free(e->values);
    *e = (edge_formulas){0};
}

void edges_run(edge_formulas *e, const double *state) {
    const double *inputs[2 * MAX_HALF_STENCIL * MAX_COMPONENTS];
    slong width = e->cells + 2 * e->p;
    for (slong a = 0; a < e->n; a++) {
        for (slong i = 0; i < width; i++)
            e->lanes[a * width + i] = state[(i - e->p) * e->n + a];
        for (slong l = 0; l < 2 * e->p; l++)
            inputs[l * e->n + a] = e->lanes + a * width + l;
    }
    float_machine_run(e->run, e->values, inputs, (size_t)e->cells + 1);
}
