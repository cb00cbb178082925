#include "trusted/proof/p_system/theorem.h"

#include "trusted/proof/bounded/arrays.h"
#include "trusted/proof/bounded/finite.h"
#include "trusted/proof/p_system/energy.h"
#include "trusted/proof/p_system/region.h"

#include <math.h>
#include <stdlib.h>

enum { MESH_PRECISION = 256, FINE_PARTS = 64 };

static slong reads(const stencil *s, slong j, slong k, int slot) {
    (void)k;
    slong cells = s->columns + 1, cell = (j + slot % 6 / 2 - 1) % cells, field = slot % 2;
    return slot < s->live && cell != 0 ? 2 * (cell - 1) + field : s->n + field * cells + cell;
}

bool p_system_stencil(stencil *s, const problem *pr, fault *why) {
    const p_system_problem *ps = pr->bounded;
    graph *g = pr->graph;
    node j = graph_input(g, 0), x = graph_mul(g, j, ps->dx);
    *s = (stencil){.problem = pr, .columns = ps->cells - 1, .rows = 1, .fields = 2, .reads = reads};
    s->slots = 12, s->live = 6, s->equations = ps->equations;
    s->data[0] = (stencil_data){graph_fraction(g, 0, 1), 0, 1, "u"};
    s->data[1] = (stencil_data){graph_substitute(g, ps->u0, &j, &x, 1), 1, s->columns, "u0(x)"};
    s->data[2] = (stencil_data){ps->v_b, 0, 1, "v_b"};
    s->data[3] = (stencil_data){graph_substitute(g, ps->v0, &j, &x, 1), 1, s->columns, "v0(x)"};
    return stencil_compile(s, why);
}

/* Equal rationals cancel in the graph, so a mesh exactly on its limit passes. */
static bool within(graph *g, node step, node limit, const char *name, fault *why) {
    graph_node top = graph_get(g, limit);
    if (top.op == OP_MIN)
        return within(g, step, top.a, name, why) && within(g, step, top.b, name, why);
    node gap = graph_sub(g, limit, step);
    SCOPED(arb, x);
    bool defined = graph_ok(g, why) && constant_enclose(x, g, gap, NULL, NULL, MESH_PRECISION, why);
    bool holds = defined && arb_is_nonnegative(x);
    if (!defined)
        fault_prepend(why, "the limit on %s is undefined: ", name);
    else if (!holds && constant_enclose(x, g, limit, NULL, NULL, MESH_PRECISION, why))
        (void)fault_refuse(why, "%s = %s exceeds its limit %s", name,
                           decimal_of_rational(graph_value(g, step)).text,
                           decimal_of_arb(x, 6, ROUND_NEAREST).text);
    return holds;
}

bool p_system_mesh(const problem *pr, fault *why) {
    const p_system_problem *ps = pr->bounded;
    if ((ps->dx_limit == NO_NODE || within(pr->graph, ps->dx, ps->dx_limit, "dx", why)) &&
        within(pr->graph, ps->dt, ps->dt_limit, "dt", why))
        return true;
    fault_prepend(why, "the mesh does not meet %s: ", ps->conditions);
    return false;
}

void run_bounds_init(run_bounds *b) {
    *b = (run_bounds){.margin = INFINITY};
    arf_init(&b->drop), arf_init(&b->energy);
    arf_pos_inf(&b->drop);
}

void run_bounds_clear(run_bounds *b) {
    arf_clear(&b->drop), arf_clear(&b->energy);
}

typedef struct {
    assembly *w;
    slong cells;
    vec now, other; /* states as the data hold them; `now` is the data */
    region *S;
    energy E;
} run;

static bool inside(run_bounds *out, const run *x, fault *why) {
    const engine *e = x->w->e;
    return region_holds(&out->margin, x->S, e, x->now, vec_at(e, x->now, x->cells), x->cells, why);
}

/* Moves the data one step on, and leaves the state before in `other`. */
static bool advance(run *x, const fmpq_t r, const context *ctx, fault *why) {
    const engine *e = x->w->e;
    slong n = x->w->stencil->n;
    for (slong i = 0; i < n; i++)
        e->copy(e, vec_at(e, x->w->state, i), vec_at(e, x->now, i % 2 * x->cells + i / 2 + 1), 1);
    if (!finite_centre(x->w, ctx, why) || !finite_prove(x->w, r, ctx, why))
        return false;
    e->copy(e, x->other, x->now, 2 * (size_t)x->cells);
    for (slong i = 0; i < n; i++)
        e->copy(e, vec_at(e, x->now, i % 2 * x->cells + i / 2 + 1), vec_at(e, x->w->state, i), 1);
    return true;
}

static bool energy_falls(run_bounds *out, const run *x, fault *why) {
    const engine *e = x->w->e;
    vec drop = energy_change(&x->E, x->now, x->other, 1);
    if (!vec_sign(e, drop))
        drop = energy_change(&x->E, x->now, x->other, FINE_PARTS);
    if (vec_sign(e, drop) != 1)
        return fault_refuse(why, "the energy is not shown to fall: it changes by %s",
                            vec_show(e, vec_negated(drop)).text);
    SCOPED(arf, lo, hi);
    e->get(e, lo, hi, drop);
    arf_min(&out->drop, &out->drop, lo);
    return true;
}

/* The energy is the change from the state that has the boundary values everywhere. */
static bool last_energy(run_bounds *out, const run *x, fault *why) {
    const engine *e = x->w->e;
    for (slong at = 0; at < 2 * x->cells; at += x->cells)
        e->repeat(e, vec_at(e, x->other, at), vec_at(e, x->now, at), (size_t)x->cells);
    SCOPED(arf, lo);
    bool finite = e->get(e, lo, &out->energy, energy_change(&x->E, x->other, x->now, FINE_PARTS));
    return finite || fault_refuse(why, "the last energy is undefined");
}

static bool follow(run_bounds *out, run *x, const fmpq_t r, const context *ctx, fault *why) {
    const p_system_problem *ps = x->w->stencil->problem->bounded;
    if (!inside(out, x, why)) {
        fault_prepend(why, "initial data: ");
        return false;
    }
    for (; out->steps < ps->steps; out->steps++) {
        if (!advance(x, r, ctx, why) || !inside(out, x, why) || !energy_falls(out, x, why)) {
            fault_prepend(why, "step %ld: ", out->steps + 1);
            return false;
        }
        if (ctx->progress)
            ctx->progress(ctx->user, "enclosing the run", (double)out->steps / (double)ps->steps);
    }
    return last_energy(out, x, why);
}

bool p_system_prove(run_bounds *out, assembly *w, const fmpq_t r, const fmpq_t v_max,
                    const context *ctx, fault *why) {
    const engine *e = w->e;
    const problem *pr = w->stencil->problem;
    slong cells = w->stencil->columns + 1;
    run x = {.w = w, .cells = cells, .now = vec_at(e, w->state, w->stencil->n)};
    x.other = e->create(e, 2 * (size_t)cells);
    x.S = malloc(sizeof *x.S);
    bool proved = ((x.other.lo && x.S) || fault_memory(why)) && p_system_mesh(pr, why) &&
                  region_init(x.S, pr, v_max, why) && energy_init(&x.E, pr, e, cells, why) &&
                  follow(out, &x, r, ctx, why);
    energy_clear(&x.E);
    free(x.S);
    e->destroy(e, x.other, 2 * (size_t)cells);
    return proved;
}
