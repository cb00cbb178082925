#include "trusted/interval/formula.h"

#include "trusted/interval/instruction.h"

#include <stdlib.h>

static term copy_term(const formula *f, const graph *g, node n, const node *position) {
    graph_node x = graph_get(g, n);
    term t = {.op = x.op, .operand = {x.a, x.b, x.c}, .index = x.index};
    t.parametric = x.op == OP_PARAMETER;
    t.variable = x.op == OP_INPUT || x.op == OP_UNKNOWN;
    for (int k = 0; k < 3 && t.operand[k] != NO_NODE; k++) {
        t.operand[k] = position[t.operand[k]];
        t.parametric |= f->terms[t.operand[k]].parametric;
        t.variable |= f->terms[t.operand[k]].variable && !(x.op == OP_ROOT && k == 0);
    }
    fmpq_init(&t.value);
    if (x.op == OP_RATIONAL)
        fmpq_set(&t.value, graph_value(g, n));
    return t;
}

bool formula_extract(formula *f, const graph *g, const node *outputs, size_t count) {
    *f = (formula){.outputs = calloc(count + 1, sizeof(node)), .output_count = count};
    node *position = calloc(graph_size(g) + 1, sizeof(node)), end = 0;
    size_t needed = 0;
    for (size_t k = 0; position && k < count; k++)
        position[outputs[k]] = 1, end = FLINT_MAX(end, outputs[k] + 1);
    for (node n = end - 1; n >= 0; n--) {
        if (!position[n])
            continue;
        graph_node x = graph_get(g, n);
        const node operand[] = {x.a, x.b, x.c};
        for (int k = 0; k < 3 && operand[k] != NO_NODE; k++)
            position[operand[k]] = 1;
        needed++;
    }
    f->terms = calloc(needed + 1, sizeof(term));
    bool ok = position && f->terms && f->outputs;
    for (node n = 0; ok && n < end; n++) {
        if (position[n]) {
            f->terms[f->count] = copy_term(f, g, n, position);
            position[n] = (node)f->count++;
        }
    }
    for (size_t k = 0; ok && k < count; k++)
        f->outputs[k] = position[outputs[k]];
    free(position);
    return ok;
}

void formula_clear(formula *f) {
    for (size_t i = 0; i < f->count; i++)
        fmpq_clear(&f->terms[i].value);
    free(f->terms), free(f->outputs);
}

void evaluation_apply(evaluation *v, node i) {
    const term *t = &v->f->terms[i];
    vec operand[3];
    for (int k = 0; k < 3; k++)
        operand[k] = vec_at(&v->e, v->values, FLINT_MAX(t->operand[k], 0));
    instruction x = instruction_make((int)t->op, t->index, vec_at(&v->e, v->values, i), operand[0],
                                     operand[1], operand[2]);
    v->e.run(&v->e, &x, 1, 1);
}
