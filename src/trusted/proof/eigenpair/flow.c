#include "trusted/proof/eigenpair/flow.h"

#include <math.h>

enum { PRECISION = 128 };

bool flow_is_real(const problem *pr) {
    node k = pr->shock.system.wave_number;
    return k == NO_NODE || graph_get(pr->graph, k).op == OP_PI;
}

bool piece_constant(arb_t out, const problem *pr, const standing_piece *p, node n, fault *why) {
    const standing_axis *mu = p->axes + ALONG_MU;
    bool ranged = pr->shock.parameter != NULL;
    return constant_enclose(out, pr->graph, n, ranged ? mu->lo : NULL, ranged ? mu->hi : NULL,
                            PRECISION, why);
}

/* A program whose outputs are hulled over the parts of a piece. */
typedef struct {
    machine *run;
    slong lanes, width;
    vec now, all;
} sweep;

static bool sweep_init(sweep *s, vec_pool *pool, const program *code, slong lanes, slong width,
                       fault *why) {
    *s = (sweep){.lanes = lanes, .width = width};
    return pool_take(&s->now, pool, lanes * width, why) &&
           pool_take(&s->all, pool, lanes * width, why) &&
           (s->run = machine_new(code, pool->e, why));
}

static void sweep_add(const sweep *s, const engine *e, const vec *inputs, const fmpq_t mu_lo,
                      const fmpq_t mu_hi, bool first) {
    vec outputs[(MAX_SYSTEM_INPUTS + 1) * MAX_COMPONENTS];
    for (slong i = 0; i < s->lanes; i++)
        outputs[i] = vec_at(e, s->now, i * s->width);
    machine_bind(s->run, mu_lo, mu_hi);
    machine_run(s->run, outputs, inputs, (size_t)s->width);
    e->hull(e, s->all, first ? s->now : s->all, s->now, (size_t)(s->lanes * s->width));
}

static bool sweep_is_defined(const sweep *s, const engine *e) {
    double lo = 0, hi = 0;
    for (slong i = 0; i < s->lanes * s->width && isfinite(hi - lo); i++)
        e->get_doubles(e, &lo, &hi, vec_at(e, s->all, i), 1);
    return isfinite(hi - lo);
}

enum { CELLS, ACROSS, ALONG, SWEEPS }; /* U; g at the interfaces; the flux along the front */

static void add_part(linear_flow *f, const sweep *s, patch part, double share, bool first) {
    standing_view *v = &f->view;
    const engine *e = v->pool.e;
    vec inputs[MAX_SYSTEM_INPUTS];
    SCOPED(fmpq, lo, hi);
    axis_value(lo, v->piece->axes + ALONG_MU, part.lo[ALONG_MU]);
    axis_value(hi, v->piece->axes + ALONG_MU, part.hi[ALONG_MU]);
    standing_view_patch(v, part, share);
    for (slong a = 0; a < f->n; a++)
        inputs[a] = vec_at(e, v->box, a * s[CELLS].width);
    sweep_add(s + CELLS, e, inputs, lo, hi, first);
    standing_view_stencil(inputs, v, s[CELLS].now, f->p, -f->K - 1);
    sweep_add(s + ACROSS, e, inputs, lo, hi, first);
    for (slong a = 0; a < f->n; a++)
        inputs[a] = vec_at(e, s[CELLS].now, a * s[CELLS].width + f->p);
    if (s[ALONG].run)
        sweep_add(s + ALONG, e, inputs, lo, hi, first);
}

static bool add_parts(linear_flow *f, const sweep *s, double share, slong cuts, const context *ctx,
                      fault *why) {
    const standing_axis *axes = f->view.piece->axes;
    const slong parts[] = {axes[0].degree ? cuts : 1, axes[1].degree ? cuts : 1};
    for (slong i = 0; i < parts[0] * parts[1]; i++) {
        const slong index[] = {i % parts[0], i / parts[0]};
        patch part;
        for (int d = 0; d < 2; d++) {
            part.lo[d] = axis_place(index[d] * AXIS_TICKS / parts[d]);
            part.hi[d] = axis_place((index[d] + 1) * AXIS_TICKS / parts[d]);
        }
        if (!context_continue(ctx, why))
            return false;
        add_part(f, s, part, share, i == 0);
    }
    const engine *e = f->view.pool.e;
    return (sweep_is_defined(s + ACROSS, e) && sweep_is_defined(s + ALONG, e)) ||
           fault_refuse(why, "a flux or one of its slopes is undefined on the shock");
}

/* (L w)_j = dg_{j-1} - dg_j, where dg_j = sum_l D_l w_{j-p+1+l}. */
static void add_across(linear_flow *f, const sweep *s) {
    const engine *e = f->view.pool.e;
    size_t width = (size_t)(2 * f->K + 1);
    for (slong i = 0; i < 2 * f->p * f->n * f->n; i++) {
        vec D = vec_at(e, s->all, (f->n + i) * s->width);
        vec behind = flow_lane(f, f->re, i), ahead = flow_lane(f, f->re, i + f->n * f->n);
        e->add(e, behind, behind, D, width);
        e->sub(e, ahead, ahead, vec_at(e, D, 1), width);
    }
}

/* The mode w_j exp(i k row) adds sum_l E_l (exp(i k (l - p)) - exp(i k (l - p + 1))) w_j. */
static void add_along(linear_flow *f, const sweep *s, const arb_t k) {
    const engine *e = f->view.pool.e;
    slong block = f->n * f->n;
    SCOPED(arb, angle, sine, cosine);
    for (slong l = 0; l < 2 * f->p; l++)
        for (int far = 0; far < 2; far++) {
            arb_mul_si(angle, k, l - f->p + far, PRECISION);
            arb_sin_cos(sine, cosine, angle, PRECISION);
            for (int part = 0; part < 2; part++) {
                vec lanes = part ? f->im : flow_lane(f, f->re, f->p * block);
                vec_fill_arb(e, s->now, part ? sine : cosine, (size_t)(block * s->width));
                e->addmul(e, lanes, vec_at(e, s->all, (f->n + l * block) * s->width),
                          far ? vec_negated(s->now) : s->now, (size_t)(block * s->width));
            }
        }
}

bool flow_init(linear_flow *f, const standing_setup *setup, const standing_piece *p, double share,
               slong cuts, fault *why) {
    const system_model *m = &setup->model;
    /* Row K reads only cells whose boxes hold those further out. */
    *f = (linear_flow){.n = m->n, .p = m->p, .K = p->J + m->p + 2};
    slong width = 2 * f->K + 1, lanes = (slong)system_outputs(m, 2 * m->p);
    vec_pool *pool = &f->view.pool;
    sweep s[SWEEPS] = {{0}};
    SCOPED(arb, k);
    bool ok = standing_view_init(&f->view, setup, p, f->K + m->p, why) &&
              pool_take(&f->re, pool, (2 * m->p + 1) * m->n * m->n * width, why) &&
              pool_take(&f->im, pool, m->n * m->n * width, why) &&
              sweep_init(s + CELLS, pool, m->cell, m->n, width + 2 * m->p, why) &&
              sweep_init(s + ACROSS, pool, m->flux_jacobian, lanes, width + 1, why) &&
              (!m->transverse ||
               (sweep_init(s + ALONG, pool, m->transverse, lanes, width, why) &&
                piece_constant(k, m->problem, p, m->problem->shock.system.wave_number, why))) &&
              add_parts(f, s, share, cuts, setup->ctx, why);
    if (ok)
        add_across(f, s + ACROSS);
    if (ok && m->transverse)
        add_along(f, s + ALONG, k);
    for (int i = 0; i < SWEEPS; i++)
        machine_free(s[i].run);
    return ok;
}

void flow_clear(linear_flow *f) {
    standing_view_clear(&f->view);
}
