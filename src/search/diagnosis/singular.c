#include "search/diagnosis/singular.h"

#include "numerics/doubles.h"
#include "search/diagnosis/prober.h"

#include <math.h>
#include <stdlib.h>

enum { POLE_BUDGET = 2000, MOST_CELLS = 100 };

/* Lists the conditions of h's `if`s, or else its divisors and what it takes roots and logs of. */
static slong list_guards(node *guards, const model *m, bool conditions) {
    const graph *formulas = m->problem->graph;
    size_t count = 0;
    slong found = 0;
    node *parts = graph_reach(&count, formulas, m->h, USES_INPUT);
    for (size_t i = 0; parts && i < count && found < PROBER_OUTPUTS; i++) {
        graph_node part = graph_get(formulas, parts[i]);
        bool partial = part.op == OP_DIV || part.op == OP_SQRT || part.op == OP_LOG;
        node guard = part.op == OP_DIV ? part.b : part.a;
        if ((conditions ? part.op == OP_IF : partial) &&
            graph_get(formulas, guard).uses & USES_INPUT)
            guards[found++] = guard;
    }
    free(parts);
    return found;
}

bool singular_has_switch(const generator *g) {
    node guards[PROBER_OUTPUTS];
    return list_guards(guards, g->model, true) > 0;
}

static bool may_vanish(prober *probe, const double *z, double radius) {
    prober_run(probe, z, NULL, radius);
    for (arb_srcptr value = probe->value; value < probe->value + probe->outputs; value++)
        if (arb_is_finite(value) && arb_contains_zero(value))
            return true;
    return false;
}

/* Whether an output is zero at z, or changes sign as one cell, or all, move by `radius`. */
static bool does_vanish(prober *probe, const double *z, double radius) {
    if (may_vanish(probe, z, 0))
        return true;
    bool positive[PROBER_OUTPUTS] = {0}, negative[PROBER_OUTPUTS] = {0};
    for (slong trial = 0; trial < 2 * probe->inputs + 2; trial++) {
        double move = trial % 2 ? radius : -radius;
        flux_cells offset = constant_cells(trial / 2 == probe->inputs ? move : 0);
        if (trial / 2 < probe->inputs)
            offset.z[trial / 2] = move;
        prober_run(probe, z, offset.z, 0);
        for (slong k = 0; k < probe->outputs; k++) {
            positive[k] |= arb_is_positive(probe->value + k) != 0;
            negative[k] |= arb_is_negative(probe->value + k) != 0;
            if (positive[k] && negative[k])
                return true;
        }
    }
    return false;
}

static bool meets_guard(const generator *g, bool conditions, const double *z, double radius) {
    node guards[PROBER_OUTPUTS];
    slong count = list_guards(guards, g->model, conditions);
    if (count == 0)
        return false;
    fault ignored;
    program *code = program_compile(g->model->problem->graph, guards, (size_t)count,
                                    (size_t)(2 * g->model->p), &ignored);
    prober probe;
    bool met = prober_init(&probe, g, code, count) &&
               (conditions ? may_vanish : does_vanish)(&probe, z, radius);
    prober_clear(&probe);
    program_free(code);
    return met;
}

static singularity classify(prober *probe, const generator *g, const double *z, double radius) {
    double width = prober_run(probe, z, NULL, radius);
    if (isinf(width))
        return meets_guard(g, true, z, radius)    ? SWITCH
               : meets_guard(g, false, z, radius) ? POLE
                                                  : SMALL_DIVISOR;
    /* Smooth slopes vary in proportion to the box; across a kink they differ however small it is.
     */
    bool kinked = graph_get(g->model->problem->graph, g->model->h).uses & USES_KINK;
    return kinked && width > 100 * radius && width > prober_run(probe, z, NULL, 4 * radius) / 2
               ? KINK
               : SMOOTH;
}

singularity singular_at_end(const generator *g, int side) {
    prober probe;
    singularity found = prober_init_slopes(&probe, g)
                            ? classify(&probe, g, constant_cells(-0.5 * side).z, VANISHING)
                            : SMOOTH;
    prober_clear(&probe);
    return found == SWITCH && meets_guard(g, true, constant_cells(0.1371).z, VANISHING)
               ? LIMITER_SWITCH
               : found;
}

/* By how much the branches differ, of an `if` that may switch within `radius` of z. It is 0 unless
 * they differ throughout. */
static double size_of_jump(const generator *g, const double *z, double radius) {
    graph *formulas = g->model->problem->graph;
    node pairs[PROBER_OUTPUTS];
    size_t count = 0;
    slong found = 0;
    node *parts = graph_reach(&count, formulas, g->model->h, USES_INPUT);
    for (size_t i = 0; parts && i < count && found + 3 <= PROBER_OUTPUTS; i++) {
        graph_node x = graph_get(formulas, parts[i]);
        if (x.op == OP_IF)
            pairs[found++] = x.a, pairs[found++] = x.b, pairs[found++] = x.c;
    }
    free(parts);
    fault ignored;
    program *code =
        program_compile(formulas, pairs, (size_t)found, (size_t)(2 * g->model->p), &ignored);
    prober probe;
    double size = 0;
    SCOPED(arb, gap);
    if (prober_init(&probe, g, code, found)) {
        prober_run(&probe, z, NULL, radius);
        for (arb_srcptr x = probe.value; x < probe.value + found; x += 3) {
            arb_sub(gap, x + 1, x + 2, PROBER_BITS);
            if (arb_is_finite(x) && arb_contains_zero(x) && !arb_contains_zero(gap))
                size = fmax(size, fabs(middle_of(gap)));
        }
    }
    prober_clear(&probe);
    program_free(code);
    return size;
}

/* Looks outwards from the middle of the shock, whose cells are z. */
static singularity search_cells(fault *why, prober *probe, const generator *g, const double *z,
                                double radius) {
    static const char *const names[] = {
        [KINK] = "a kink (abs, min or max)",
        [SWITCH] = "an `if` that switches, which the proof must treat as a jump,",
        [POLE] = "a pole, or its domain's edge,",
        [SMALL_DIVISOR] = "a divisor, root or logarithm too near zero to bound"};
    for (slong i = 0; i < FLINT_MIN((slong)g->rows, MOST_CELLS) && generator_running(g); i++) {
        slong j = i % 2 ? -(i + 1) / 2 : i / 2;
        singularity kind = classify(probe, g, z + j - g->model->p + 1, radius);
        double size = kind == SWITCH ? size_of_jump(g, z + j - g->model->p + 1, radius) : 0;
        if (size > 0) {
            fault_append(why,
                         ". At this q, an `if` in g switches on the shock, between cells %ld and "
                         "%ld, and its branches do not meet: it makes a jump of about %s",
                         j, j + 1, about(size, 2).text);
            return JUMP;
        }
        if (kind != SMOOTH) {
            fault_append(why, ". At this q, g has %s on the shock, between cells %ld and %ld",
                         names[kind], j, j + 1);
            return kind;
        }
    }
    return SMOOTH;
}

singularity singular_on_shock(fault *why, generator *g, const double *x, double q) {
    const double radii[] = {1e-8, 1e-5};
    prober probe;
    singularity found = SMOOTH;
    bool ready = prober_init_slopes(&probe, g);
    for (size_t i = 0; ready && i < sizeof radii / sizeof *radii; i++)
        for (slong phase = 0; phase < g->model->frame.phases && found == SMOOTH; phase++) {
            const double *z = float_stepper_cells(&g->stepper, x, phase, q);
            if (isfinite(sup_norm(z - g->window.half, g->rows)))
                found = search_cells(why, &probe, g, z, radii[i]);
        }
    prober_clear(&probe);
    return found;
}

/* A constant state between the end states around which g is undefined on every box, or NAN. */
static double find_undefined_state(prober *probe, const generator *g) {
    double from = -0.5, length = 1.0 / 16;
    for (int i = 0; i < POLE_BUDGET && from < 0.5 && generator_running(g); i++) {
        if (isfinite(prober_run(probe, constant_cells(from + length / 2).z, NULL, length / 2))) {
            from += length;
            length = fmin(2 * length, 0.5 - from);
        } else if ((length /= 2) < 1e-12) {
            return from;
        }
    }
    return NAN;
}

static double constant_value(const prober *probe, const model *m, node n) {
    fault ignored;
    SCOPED(arb, value);
    constant_enclose(value, m->problem->graph, n, probe->parameter, probe->parameter, 64, &ignored);
    return middle_of(value);
}

bool singular_between_ends(fault *why, generator *g) {
    const model *m = g->model;
    prober probe;
    double z = prober_init_slopes(&probe, g) && !singular_has_switch(g)
                   ? find_undefined_state(&probe, g)
                   : NAN;
    bool found = !isnan(z) && meets_guard(g, false, constant_cells(z).z, 1e-9);
    if (found) {
        double u = constant_value(&probe, m, m->middle) +
                   constant_value(&probe, m, m->jump) * round(z * 1e9) / 1e9;
        fault_append(why,
                     ". Between the end states, g has a pole or is undefined near u = %s, "
                     "which the profile must cross",
                     about(u, 4).text);
    }
    prober_clear(&probe);
    return found;
}
