#include "trusted/proof/standing/piece.h"

#include <stdlib.h>

enum { FALLBACK_PRECISION = 128 };

static bool compile_slopes(standing_setup *setup, fault *why) {
    const system_model *m = &setup->model;
    graph *g = m->problem->graph;
    int inputs = (int)system_inputs(m), all = inputs * (int)(1 + setup->directions);
    size_t count = system_outputs(m, 2 * m->p + 1);
    node outputs[(MAX_SYSTEM_INPUTS + MAX_COMPONENTS + 3) * MAX_COMPONENTS];
    node leaves[MAX_SYSTEM_INPUTS + 1], rates[MAX_SYSTEM_INPUTS + 1];
    system_jacobian_nodes(outputs, m);
    leaves[inputs] = graph_leaf(g, OP_PARAMETER);
    rates[inputs] = graph_input(g, all);
    for (int d = 0; d < setup->directions; d++) {
        for (int i = 0; i < inputs; i++) {
            leaves[i] = graph_input(g, i);
            rates[i] = graph_input(g, (1 + d) * inputs + i);
        }
        for (slong a = 0; a < m->n; a++)
            outputs[count++] =
                graph_tangent(g, m->G[a], leaves, rates, (size_t)inputs + (d == ALONG_MU));
    }
    return graph_ok(g, why) &&
           (setup->slopes = program_compile(g, outputs, count, (size_t)all + 1, why));
}

bool standing_setup_init(standing_setup *setup, const problem *pr, const context *ctx, fault *why) {
    *setup = (standing_setup){.directions = pr->shock.parameter ? 2 : 1, .ctx = ctx};
    fmpq_init(setup->alpha);
    fmpq_init(setup->beta);
    setup->arb = engine_arb(FALLBACK_PRECISION);
    setup->e = !ctx->arb_only && engine_fast() ? engine_fast() : &setup->arb;
    return system_init(&setup->model, pr, why) && compile_slopes(setup, why);
}

void standing_setup_clear(standing_setup *setup) {
    if (!setup->ctx)
        return;
    system_clear(&setup->model);
    program_free(setup->slopes);
    fmpq_clear(setup->alpha);
    fmpq_clear(setup->beta);
    *setup = (standing_setup){0};
}

void standing_piece_init(standing_piece *p) {
    *p = (standing_piece){0};
    for (int d = 0; d < 2; d++) {
        fmpq_init(p->axes[d].lo);
        fmpq_init(p->axes[d].hi);
    }
}

bool standing_piece_allocate(standing_piece *p, const system_model *m, fault *why) {
    slong size = layout_size(system_layout(m, p->J));
    if (size * standing_terms(p) > MAX_STANDING_COEFFICIENTS)
        return fault_refuse(why, "the piece is too large: %ld coefficients, and the limit is %d",
                            size * standing_terms(p), MAX_STANDING_COEFFICIENTS);
    free(p->radius);
    free(p->path);
    p->radius = calloc((size_t)size, sizeof(double));
    p->path = calloc((size_t)(size * standing_terms(p)), sizeof(double));
    return (p->radius && p->path) || fault_memory(why);
}

void standing_piece_clear(standing_piece *p) {
    for (int d = 0; d < 2; d++) {
        fmpq_clear(p->axes[d].lo);
        fmpq_clear(p->axes[d].hi);
        free(p->axes[d].blocks);
    }
    free(p->radius);
    free(p->path);
}

double axis_place(slong tick) {
    return 2 * (double)FLINT_MIN(tick, AXIS_TICKS) / AXIS_TICKS - 1;
}

/* value = (lo + hi + place (hi - lo))/2 */
void axis_value(fmpq_t value, const standing_axis *a, double place) {
    SCOPED(arf, exact);
    SCOPED(fmpq, length);
    arf_set_d(exact, place);
    arf_get_fmpq(value, exact);
    fmpq_sub(length, a->hi, a->lo);
    fmpq_mul(value, value, length);
    fmpq_add(value, value, a->lo);
    fmpq_add(value, value, a->hi);
    fmpq_div_2exp(value, value, 1);
}

void axis_place_of(fmpq_t place, const standing_axis *a, const fmpq_t value) {
    SCOPED(fmpq, length);
    fmpq_sub(length, a->hi, a->lo);
    if (fmpq_is_zero(length)) {
        fmpq_zero(place);
        return;
    }
    fmpq_mul_2exp(place, value, 1);
    fmpq_sub(place, place, a->lo);
    fmpq_sub(place, place, a->hi);
    fmpq_div(place, place, length);
}
