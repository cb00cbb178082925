#include "trusted/proof/bounded/stencil.h"

#include "trusted/interval/budget.h"
#include "trusted/proof/bounded/arrays.h"

#include <stdlib.h>

static program *compile(const stencil *s, node (*derivative)(graph *, node, node), fault *why) {
    graph *g = s->problem->graph;
    node outputs[MAX_OUTPUTS];
    size_t count = 0;
    for (int field = 0; field < s->fields; field++) {
        outputs[count++] = s->equations[field];
        for (int slot = 0; slot < s->live; slot++)
            outputs[count++] = derivative(g, s->equations[field], graph_input(g, slot));
    }
    return graph_ok(g, why) ? program_compile(g, outputs, count, (size_t)s->slots, why) : NULL;
}

bool stencil_compile(stencil *s, fault *why) {
    s->points = s->columns * s->rows;
    s->size = s->n = s->points * s->fields;
    for (int d = 0; d < MAX_DATA; d++)
        s->size += s->data[d].count;
    if (!(s->at = calloc((size_t)(s->slots * s->points), sizeof *s->at)))
        return fault_memory(why);
    s->below = s->above = 1;
    for (slong point = 0; point < s->points; point++)
        for (int slot = 0; slot < s->slots; slot++) {
            slong at = s->reads(s, point / s->rows + 1, point % s->rows, slot);
            s->at[slot * s->points + point] = at;
            if (at < s->n) {
                s->below = FLINT_MAX(s->below, (point + 1) * s->fields - 1 - at);
                s->above = FLINT_MAX(s->above, at - point * s->fields);
            }
        }
    return (s->slopes = compile(s, graph_derivative, why)) &&
           (s->derivatives = compile(s, graph_strict_derivative, why));
}

void stencil_clear(stencil *s) {
    free(s->at);
    program_free(s->slopes);
    program_free(s->derivatives);
}

stencil_place stencil_where(const stencil *s, slong i) {
    stencil_place out;
    slong point = i / s->fields;
    int used = snprintf(out.text, sizeof out.text, "j = %ld", point / s->rows + 1);
    if (s->rows > 1)
        snprintf(out.text + used, sizeof out.text - (size_t)used, ", k = %ld", point % s->rows);
    return out;
}

static slong band_size(const stencil *s) {
    return s->n * (s->below + s->above + 1);
}

static bool enclose_data(assembly *w, fault *why) {
    const engine *e = w->e;
    vec out = vec_at(e, w->state, w->stencil->n);
    for (const stencil_data *d = w->stencil->data; d < w->stencil->data + MAX_DATA; d++) {
        if (d->count == 0)
            continue;
        vec_count(e, w->spare, d->first, d->count);
        if (!vec_apply(e, out, w->stencil->problem->graph, d->formula, w->spare, d->count, why))
            return false;
        slong run = vec_defined_run(e, out, d->count);
        if (run != d->count)
            return fault_refuse(
                why, "%s is undefined at j = %ld, or jumps there: keep jumps between mesh points",
                d->name, d->first + run);
        out = vec_at(e, out, d->count);
    }
    return true;
}

static vec take(const assembly *w, vec *rest, slong count) {
    vec part = *rest;
    *rest = vec_at(w->e, part, count);
    return part;
}

bool assembly_init(assembly *w, const stencil *s, const engine *e, fault *why) {
    int outputs = s->fields * (s->live + 1);
    *w = (assembly){.stencil = s, .e = e};
    w->length = (size_t)(s->size + 3 * s->n + band_size(s) + (s->slots + outputs) * s->points);
    if (!budget_allows(e, w->length, "system", why))
        return false;
    vec rest = w->all = e->create(e, w->length);
    if (!rest.lo)
        return fault_memory(why);
    w->state = take(w, &rest, s->size), w->A = take(w, &rest, band_size(s));
    w->F = take(w, &rest, s->n), w->centre = take(w, &rest, s->n), w->spare = take(w, &rest, s->n);
    for (int slot = 0; slot < s->slots; slot++)
        w->inputs[slot] = take(w, &rest, s->points);
    for (int output = 0; output < outputs; output++)
        w->outputs[output] = take(w, &rest, s->points);
    return (w->slopes = machine_new(s->slopes, e, why)) &&
           (w->derivatives = machine_new(s->derivatives, e, why)) && enclose_data(w, why);
}

void assembly_clear(assembly *w) {
    machine_free(w->slopes);
    machine_free(w->derivatives);
    if (w->e)
        w->e->destroy(w->e, w->all, w->length);
    *w = (assembly){0};
}

/* Two slots may read one unknown, whose slope is then their sum. */
static void scatter(assembly *w, const vec *outputs, slong point, slong row) {
    const stencil *s = w->stencil;
    const engine *e = w->e;
    e->copy(e, vec_at(e, w->F, row), vec_at(e, outputs[0], point), 1);
    for (int slot = 0; slot < s->live; slot++) {
        slong column = s->at[slot * s->points + point];
        if (column < s->n) {
            vec entry = assembly_entry(w, row, column);
            e->add(e, entry, entry, vec_at(e, outputs[slot + 1], point), 1);
        }
    }
}

static bool refuse_point(const assembly *w, slong point, fault *why) {
    const stencil *s = w->stencil;
    (void)fault_refuse(why,
                       "at %s the scheme or its slope is undefined, or may jump, on the values",
                       stencil_where(s, point * s->fields).text);
    for (int slot = 0; slot < s->live; slot++)
        fault_append(why, " %s", vec_show(w->e, vec_at(w->e, w->inputs[slot], point)).text);
    return false;
}

bool assembly_evaluate(assembly *w, bool smooth, fault *why) {
    const stencil *s = w->stencil;
    const engine *e = w->e;
    for (int slot = 0; slot < s->slots; slot++)
        for (slong point = 0; point < s->points; point++)
            e->copy(e, vec_at(e, w->inputs[slot], point),
                    vec_at(e, w->state, s->at[slot * s->points + point]), 1);
    machine_run(smooth ? w->derivatives : w->slopes, w->outputs, w->inputs, (size_t)s->points);
    for (int output = 0; output < s->fields * (s->live + 1); output++) {
        slong run = vec_defined_run(e, w->outputs[output], s->points);
        if (run != s->points)
            return refuse_point(w, run, why);
    }
    vec_count(e, w->A, 0, 1);
    e->repeat(e, vec_at(e, w->A, 1), w->A, (size_t)band_size(s) - 1);
    for (slong row = 0; row < s->n; row++)
        scatter(w, w->outputs + row % s->fields * (s->live + 1), row / s->fields, row);
    return true;
}
