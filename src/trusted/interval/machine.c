/* Runs a program on an engine, a chunk of elements at a time. */
#include <stdlib.h>

#include "trusted/interval/schedule.h"

struct machine {
    const program *code;
    const engine *e;
    size_t chunk;
    vec registers, constants;
    instruction *list; /* one for each step */
    size_t *transfers; /* the steps that load or store */
    size_t transfer_count;
    evaluation exact;
};

static size_t register_elements(const machine *m) {
    return (m->code->registers + 1) * m->chunk;
}

static vec view(const machine *m, step_operand p, bool constant) {
    vec a = constant ? vec_at(m->e, m->constants, p.slot)
                     : vec_at(m->e, m->registers, p.slot * (slong)m->chunk);
    return p.negated ? vec_negated(a) : a;
}

static void translate(machine *m) {
    for (size_t i = 0; i < m->code->count; i++) {
        const program_step *s = &m->code->steps[i];
        bool transfer = s->code == DO_LOAD || s->code == DO_STORE;
        m->list[i] = instruction_make(
            transfer ? DO_COPY : s->code, s->index, view(m, (step_operand){s->out, false}, false),
            view(m, s->operand[0], false), view(m, s->operand[1], instruction_broadcasts(s->code)),
            view(m, s->operand[2], false));
        m->list[i].padded = !transfer;
        if (transfer)
            m->transfers[m->transfer_count++] = i;
    }
}

static void load_constants(machine *m, bool parametric) {
    const formula *f = &m->code->constants;
    const engine *precise = &m->exact.e;
    SCOPED(arf, lo, hi);
    for (slong k = 0; k < (slong)f->output_count; k++) {
        if (f->terms[f->outputs[k]].parametric != parametric)
            continue;
        precise->get(precise, lo, hi, vec_at(precise, m->exact.results, k));
        arf_set_round(lo, lo, m->e->precision, ARF_RND_FLOOR);
        arf_set_round(hi, hi, m->e->precision, ARF_RND_CEIL);
        m->e->fill(m->e, vec_at(m->e, m->constants, k), lo, hi, 1);
    }
}

machine *machine_new(const program *code, const engine *e, fault *why) {
    machine *m = calloc(1, sizeof *m);
    if (m) {
        m->code = code, m->e = e;
        m->chunk = e->element_size <= 2 * sizeof(double) ? program_chunk(code, 2 * e->element_size)
                                                         : WIDEST_VECTOR;
        m->registers = e->create(e, register_elements(m));
        m->constants = e->create(e, code->constants.output_count);
        m->list = calloc(code->count + 1, sizeof *m->list);
        m->transfers = calloc(code->count + 1, sizeof *m->transfers);
    }
    if (!m || !evaluation_init(&m->exact, &code->constants, e->precision) || !m->registers.lo ||
        !m->constants.lo || !m->list || !m->transfers) {
        machine_free(m);
        (void)fault_memory(why);
        return NULL;
    }
    translate(m);
    load_constants(m, false);
    machine_bind(m, NULL, NULL);
    return m;
}

void machine_free(machine *m) {
    if (!m)
        return;
    m->e->destroy(m->e, m->registers, register_elements(m));
    m->e->destroy(m->e, m->constants, m->code->constants.output_count);
    evaluation_clear(&m->exact);
    free(m->list), free(m->transfers), free(m);
}

void machine_bind(machine *m, const fmpq *lo, const fmpq *hi) {
    evaluation_bind(&m->exact, lo, hi);
    load_constants(m, true);
}

void machine_run(machine *m, const vec *outputs, const vec *inputs, size_t n) {
    for (size_t done = 0; done < n; done += m->chunk) {
        for (size_t k = 0; k < m->transfer_count; k++) {
            const program_step *s = &m->code->steps[m->transfers[k]];
            instruction *x = &m->list[m->transfers[k]];
            if (s->code == DO_LOAD)
                x->a = vec_at(m->e, inputs[s->index], (slong)done);
            else
                x->out = vec_at(m->e, outputs[s->index], (slong)done);
        }
        m->e->run(m->e, m->list, m->code->count, FLINT_MIN(m->chunk, n - done));
    }
}
