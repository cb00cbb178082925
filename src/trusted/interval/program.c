/* Compiles a graph: drops unused nodes, folds negations into operands, sets constants apart, and
 * hands a register on as soon as its last reader has run. */
#include <stdlib.h>

#include "trusted/interval/schedule.h"

enum { NONE = -1 };

typedef struct {
    int32_t readers; /* that have yet to run */
    int32_t slot;    /* its register, or NONE */
    int32_t constant;
    int32_t first_output;
} node_schedule;

typedef struct {
    const graph *g;
    const node *outputs;
    program *code;
    node_schedule *nodes;
    int32_t *next_output; /* chains the outputs that are one node */
    int32_t *spare;       /* a stack of free registers */
    node *constants;
    size_t spare_count, constant_count;
} compiler;

static bool is_constant(const compiler *c, node n) {
    return !(graph_get(c->g, n).uses & USES_INPUT);
}

/* The node under any negations. */
static node strip(const compiler *c, node n, bool *negated) {
    for (*negated = false; graph_get(c->g, n).op == OP_NEG; *negated = !*negated)
        n = graph_get(c->g, n).a;
    return n;
}

static node_schedule *usage_of(const compiler *c, node n) {
    bool negated;
    return &c->nodes[strip(c, n, &negated)];
}

static int32_t emit(compiler *c, program_step step) {
    if (step.code != DO_STORE)
        step.out = c->spare_count ? c->spare[--c->spare_count] : (int32_t)c->code->registers++;
    c->code->steps[c->code->count++] = step;
    return step.out;
}

static step_operand constant_place(const compiler *c, node n) {
    step_operand p;
    p.slot = c->nodes[strip(c, n, &p.negated)].constant;
    return p;
}

/* Inputs and constants enter a register when they are first needed there. */
static step_operand register_place(compiler *c, node n) {
    step_operand p;
    n = strip(c, n, &p.negated);
    node_schedule *u = &c->nodes[n];
    if (u->slot == NONE && is_constant(c, n))
        u->slot = emit(c, (program_step){.code = DO_REPEAT, .operand[1] = constant_place(c, n)});
    else if (u->slot == NONE)
        u->slot = emit(c, (program_step){.code = DO_LOAD, .index = graph_get(c->g, n).index});
    p.slot = u->slot;
    return p;
}

static void release(compiler *c, node n) {
    node_schedule *u = usage_of(c, n);
    if (--u->readers == 0 && u->slot != NONE)
        c->spare[c->spare_count++] = u->slot;
}

/* x is a sum, difference or product with one constant operand. */
static program_step broadcast_step(compiler *c, graph_node x) {
    bool first = is_constant(c, x.a);
    program_step step = {.code = x.op == OP_MUL ? DO_SCALE : DO_SHIFT};
    step.operand[0] = register_place(c, first ? x.b : x.a);
    step.operand[1] = constant_place(c, first ? x.a : x.b);
    step.operand[first ? 0 : 1].negated ^= x.op == OP_SUB;
    return step;
}

static void emit_operation(compiler *c, node n) {
    graph_node x = graph_get(c->g, n);
    const node operand[] = {x.a, x.b, x.c};
    program_step step = {.code = (int)x.op, .index = x.index};
    if ((x.op == OP_POW && x.index == 2) || (x.op == OP_MUL && x.a == x.b))
        step.code = DO_SQR;
    if ((x.op == OP_ADD || x.op == OP_SUB || x.op == OP_MUL) &&
        (is_constant(c, x.a) || is_constant(c, x.b)))
        step = broadcast_step(c, x);
    else
        for (int k = 0; k < 3 && operand[k] != NO_NODE; k++)
            step.operand[k] = register_place(c, operand[k]);
    for (int k = 0; k < 3 && operand[k] != NO_NODE; k++)
        release(c, operand[k]);
    c->nodes[n].slot = emit(c, step);
}

/* Counts each node's readers and numbers the constants. Adds to `steps` a bound on their number. */
static bool survey(compiler *c, size_t *steps, size_t output_count, size_t input_count,
                   fault *why) {
    node end = (node)graph_size(c->g);
    for (node n = 0; n < end; n++)
        c->nodes[n] = (node_schedule){0, NONE, NONE, NONE};
    for (size_t k = 0; k < output_count; k++) {
        if (c->outputs[k] < 0 || c->outputs[k] >= end)
            return graph_ok(c->g, why) && fault_set(why, FAULT_INPUT, "an expression is missing");
        node_schedule *u = usage_of(c, c->outputs[k]);
        c->next_output[k] = u->first_output;
        u->first_output = (int32_t)k, u->readers++;
    }
    for (node n = end - 1; n >= 0; n--) {
        if (!c->nodes[n].readers)
            continue;
        ++*steps;
        graph_node x = graph_get(c->g, n);
        const node operand[] = {x.a, x.b, x.c};
        if (is_constant(c, n)) {
            c->nodes[n].constant = (int32_t)c->constant_count;
            c->constants[c->constant_count++] = n;
            continue;
        }
        if (x.op == OP_ROOT || (x.op == OP_INPUT && (size_t)x.index >= input_count))
            return fault_set(why, FAULT_INPUT, "an expression uses a variable that has no value");
        for (int k = 0; k < 3 && operand[k] != NO_NODE; k++)
            usage_of(c, operand[k])->readers++;
    }
    return true;
}

static bool schedule(compiler *c, size_t output_count, size_t input_count, fault *why) {
    size_t steps = output_count + 1;
    if (!survey(c, &steps, output_count, input_count, why))
        return false;
    c->code->steps = calloc(steps, sizeof(program_step));
    if (!c->code->steps ||
        !formula_extract(&c->code->constants, c->g, c->constants, c->constant_count))
        return fault_memory(why);
    for (node n = 0; n < (node)graph_size(c->g); n++) {
        if (c->nodes[n].readers && !is_constant(c, n) && graph_get(c->g, n).op != OP_INPUT)
            emit_operation(c, n);
        for (int32_t k = c->nodes[n].first_output; k != NONE; k = c->next_output[k]) {
            step_operand from = register_place(c, c->outputs[k]);
            emit(c, (program_step){.code = DO_STORE, .index = k, .operand[0] = from});
            release(c, n);
        }
    }
    return true;
}

program *program_compile(const graph *g, const node *outputs, size_t output_count,
                         size_t input_count, fault *why) {
    size_t size = graph_size(g) + 1;
    compiler c = {.g = g, .outputs = outputs, .code = calloc(1, sizeof(program))};
    c.nodes = calloc(size, sizeof(node_schedule));
    c.next_output = calloc(output_count + 1, sizeof(int32_t));
    c.spare = calloc(size, sizeof(int32_t));
    c.constants = calloc(size, sizeof(node));
    bool ok = c.code && c.nodes && c.next_output && c.spare && c.constants
                  ? schedule(&c, output_count, input_count, why)
                  : fault_memory(why);
    free(c.nodes), free(c.next_output), free(c.spare), free(c.constants);
    if (ok)
        return c.code;
    program_free(c.code);
    return NULL;
}

void program_free(program *code) {
    if (!code)
        return;
    formula_clear(&code->constants);
    free(code->steps), free(code);
}

size_t program_length(const program *code) {
    return code->count;
}

size_t program_chunk(const program *code, size_t element_bytes) {
    enum { CACHE_BYTES = 32768, FEWEST = 64, MOST = 256 };
    size_t fitting = CACHE_BYTES / ((code->registers + 1) * element_bytes);
    return FLINT_MAX(FEWEST, FLINT_MIN(MOST, fitting / WIDEST_VECTOR * WIDEST_VECTOR));
}
