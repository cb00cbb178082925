/* Locating the kinks, jumps and poles of g for a diagnosis. Intervals see what samples miss. */
#include "search/generator/workspace.h"

#include <math.h>
#include <stdlib.h>

enum { SLOTS = 4 * MAX_HALF_STENCIL + 2, POLE_BUDGET = 2000 };

/* Encloses h and its slopes on one stencil at a time. */
typedef struct {
    slong p;
    engine engine;
    machine *machine;
    vec slots;
    fmpq_t parameter;
} prober;

static bool prober_init(prober *probe, const generator *g) {
    fault ignored;
    *probe = (prober){.p = g->model->p, .engine = engine_arb(64)};
    probe->slots = probe->engine.create(&probe->engine, SLOTS);
    probe->machine = machine_new(g->model->jacobian, &probe->engine, &ignored);
    fmpq_init(probe->parameter);
    if (!probe->slots.lo || !probe->machine)
        return false;
    mpq_t value;
    mpq_init(value);
    mpq_set_d(value, g->parameter);
    fmpq_set_mpq(probe->parameter, value);
    mpq_clear(value);
    machine_bind(probe->machine, probe->parameter, probe->parameter);
    return true;
}

static void prober_clear(prober *probe) {
    machine_free(probe->machine);
    probe->engine.destroy(&probe->engine, probe->slots, SLOTS);
    fmpq_clear(probe->parameter);
}

/* The widest enclosure of a slope within `radius` of z; INFINITY if anything is undefined. */
static double slope_width(prober *probe, const double *z, double radius) {
    const engine *e = &probe->engine;
    slong inputs = 2 * probe->p;
    vec slot[SLOTS];
    double lo[SLOTS], hi[SLOTS], width = 0;
    for (slong i = 0; i < SLOTS; i++) {
        slot[i] = vec_at(e, probe->slots, i);
        lo[i] = i < inputs ? z[i] - radius : 0;
        hi[i] = i < inputs ? z[i] + radius : 0;
    }
    e->set_doubles(e, probe->slots, lo, hi, (size_t)inputs);
    machine_run(probe->machine, slot + inputs, slot, 1);
    e->get_doubles(e, lo, hi, slot[inputs], (size_t)inputs + 2);
    for (slong k = 0; k < inputs + 2; k++)
        width = fmax(width, hi[k] - lo[k]);
    return width;
}

/* Whether h holds an `if` that depends on the cells. */
static bool has_switch(const model *m) {
    size_t count = 0;
    node *parts = graph_reach(&count, m->problem->graph, m->h, USES_INPUT);
    bool found = false;
    for (size_t i = 0; parts && i < count; i++)
        found = found || graph_get(m->problem->graph, parts[i]).op == OP_IF;
    free(parts);
    return found;
}

/* What g has within `radius` of the stencil z, or NULL. */
static const char *classify(prober *probe, const model *m, const double *z, double radius) {
    double width = slope_width(probe, z, radius);
    if (isinf(width))
        return has_switch(m) ? "a jump (an `if` that switches)" : "a pole, or its domain's edge,";
    /* Smooth slopes vary in proportion to the box; across a kink they differ however small it is.
     */
    bool kinked = graph_get(m->problem->graph, m->h).uses & USES_KINK;
    if (kinked && width > 100 * radius && width > slope_width(probe, z, 4 * radius) / 2)
        return "a kink (abs, min or max)";
    return NULL;
}

bool gen_kink_at_end(generator *g, int side) {
    prober probe;
    bool found =
        prober_init(&probe, g) && classify(&probe, g->model, gen_constant(-0.5 * side).z, 1e-8);
    prober_clear(&probe);
    return found;
}

/* Looks outwards from the middle of the shock, whose cells are in g->z. */
static bool search_cells(fault *why, prober *probe, const generator *g, double radius) {
    for (slong i = 0; i < FLINT_MIN((slong)g->rows, 100); i++) {
        slong j = i % 2 ? -(i + 1) / 2 : i / 2;
        const char *kind = classify(probe, g->model, g->z + j - probe->p + 1, radius);
        if (kind) {
            fault_append(why, ". At this q, g has %s on the shock, between cells %ld and %ld", kind,
                         j, j + 1);
            return true;
        }
    }
    return false;
}

bool gen_find_singularity(fault *why, generator *g, const double *x, double q) {
    const double radii[] = {1e-8, 1e-5};
    prober probe;
    bool found = false, ready = prober_init(&probe, g);
    for (size_t i = 0; ready && i < sizeof radii / sizeof *radii; i++)
        for (slong phase = 0; phase < g->model->phases && !found; phase++) {
            gen_load(g, x, phase);
            gen_cells(g, q + (double)phase / (double)g->model->phases);
            found = search_cells(why, &probe, g, radii[i]);
        }
    prober_clear(&probe);
    return found;
}

/* A constant state between the end states around which g is undefined on every box, or NAN. */
static double find_undefined_state(prober *probe) {
    double from = -0.5, length = 1.0 / 16;
    for (int i = 0; i < POLE_BUDGET && from < 0.5; i++) {
        if (isfinite(slope_width(probe, gen_constant(from + length / 2).z, length / 2))) {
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
    arb_t value;
    arb_init(value);
    constant_enclose(value, m->problem->graph, n, probe->parameter, probe->parameter, 64, &ignored);
    double estimate = arf_get_d(arb_midref(value), ARF_RND_NEAR);
    arb_clear(value);
    return estimate;
}

bool gen_find_pole(fault *why, generator *g) {
    const model *m = g->model;
    prober probe;
    double z = prober_init(&probe, g) && !has_switch(m) ? find_undefined_state(&probe) : NAN;
    if (!isnan(z)) {
        double u = constant_value(&probe, m, m->middle) +
                   constant_value(&probe, m, m->jump) * round(z * 1e9) / 1e9;
        fault_append(why,
                     ". Between the end states, g has a pole or is undefined near u = %s, which "
                     "the profile must cross",
                     gen_estimate(u).text);
    }
    prober_clear(&probe);
    return !isnan(z);
}
