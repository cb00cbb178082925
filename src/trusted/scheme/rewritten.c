#include "trusted/scheme/rewritten.h"

#include "trusted/interval/program.h"

#include <string.h>

enum { MAX_INPUTS = 2 * MAX_HALF_STENCIL * MAX_COMPONENTS, PRECISION = 384 };
enum { BASES = 5, PATTERNS = 4, FINEST_SCALE = 140, SCALE_STEP = 2 };

/* The largest of lambda |old - new| GUARD_RATIO - |jump|, over the formulas. Input l is the share
 * of the way from u+ to u- at which cell l stands. */
static node excess_of(const problem *pr, const node *old, const node *new, size_t count) {
    const shock_system *s = &pr->shock.system;
    graph *g = pr->graph;
    node from[MAX_INPUTS], to[MAX_INPUTS], size[MAX_COMPONENTS] = {0}, most = NO_NODE;
    int inputs = 2 * pr->shock.p * s->n;
    for (int i = 0; i < inputs; i++) {
        node jump = graph_sub(g, s->u_minus[i % s->n], s->u_plus[i % s->n]);
        size[i % s->n] = graph_unary(g, OP_ABS, jump);
        from[i] = graph_input(g, i);
        to[i] = graph_add(g, s->u_plus[i % s->n], graph_mul(g, jump, graph_input(g, i / s->n)));
    }
    node scale = graph_mul(g, pr->shock.lambda, graph_fraction(g, GUARD_RATIO, 1));
    for (size_t i = 0; i < count; i++) {
        node change = graph_unary(g, OP_ABS, graph_mul(g, scale, graph_sub(g, old[i], new[i])));
        node jump = graph_binary(g, OP_MAX, size[0], size[i % (size_t)s->n]);
        most = i ? graph_binary(g, OP_MAX, most, graph_sub(g, change, jump))
                 : graph_sub(g, change, jump);
    }
    return graph_substitute(g, most, from, to, (size_t)inputs);
}

/* Whether the output is positive on one of some irregular stencils, of every size, around the end
 * states and three states between them. */
static bool is_seen_positive(machine *m, const engine *e, vec slots, int cells) {
    vec at[2 * MAX_HALF_STENCIL + 1];
    for (int l = 0; l <= cells; l++)
        at[l] = vec_at(e, slots, l);
    SCOPED(arb, x);
    for (int scale = 0; scale <= FINEST_SCALE; scale += SCALE_STEP)
        for (int k = 0; k < BASES * PATTERNS; k++) {
            for (int l = 0; l < cells; l++) {
                arb_set_si(x, (7 * (l + 1) * (l + k + 2) + k) % 23 - 11);
                arb_mul_2exp_si(x, x, -2 - scale);
                arb_add_si(x, x, k % BASES, PRECISION);
                arb_mul_2exp_si(x, x, -2);
                vec_fill_arb(e, at[l], x, 1);
            }
            machine_run(m, at + cells, at, 1);
            vec_get_arb(e, x, at[cells]);
            if (arb_is_positive(x))
                return true;
        }
    return false;
}

/* A tolerance may be small only because of its units, or hide a large change. The statement claims
 * nothing of the written g, so samples are enough. */
static bool check_harmless(const problem *pr, node excess, fault *why) {
    int cells = 2 * pr->shock.p;
    program *code = program_compile(pr->graph, &excess, 1, (size_t)cells, why);
    engine e = engine_arb(PRECISION);
    machine *m = code ? machine_new(code, &e, why) : NULL;
    vec slots = e.create(&e, (size_t)cells + 1);
    bool ok = m && (slots.lo || fault_memory(why)), matters = false;
    parameter_range range = source_parameter(pr->source);
    for (int end = 0; ok && end <= !!range.name; end++) {
        const fmpq *value = end ? range.hi : range.lo;
        if (range.name)
            machine_bind(m, value, value);
        matters = matters || is_seen_positive(m, &e, slots, cells);
    }
    e.destroy(&e, slots, (size_t)cells + 1), machine_free(m), program_free(code);
    return ok &&
           (!matters ||
            fault_refuse(
                why,
                "the tolerance matters: to drop it changes lambda g by more than 1/%d of the jump",
                GUARD_RATIO));
}

bool problem_rewrite(unsigned *flags, problem *pr, rewrite_mode mode, fault *why) {
    *flags = 0;
    /* Jiang and Yu's witness names parts of g as it is written. */
    if (pr->model != MODEL_SHOCK || !strcmp(pr->method, "jiang_yu"))
        return true;
    shock_system *s = &pr->shock.system;
    size_t n = (size_t)s->n, across = s->wave_number == NO_NODE ? 0 : n;
    node written[2 * MAX_COMPONENTS] = {0}, formulas[2 * MAX_COMPONENTS];
    memcpy(written, s->g, n * sizeof(node));
    memcpy(written + n, s->g_transverse, across * sizeof(node));
    memcpy(formulas, written, sizeof written);
    rewrite_setting setting = {pr->graph,
                               source_parameter(pr->source),
                               s->n,
                               {s->u_minus, s->u_plus},
                               mode == DROP_TOLERANCES};
    *flags = rewrite_formulas(formulas, n + across, setting);
    memcpy(s->g, formulas, n * sizeof(node));
    memcpy(s->g_transverse, formulas + n, across * sizeof(node));
    pr->shock.g = n == 1 ? s->g[0] : NO_NODE;
    if (!(*flags & REWRITE_UNGUARDED))
        return graph_ok(pr->graph, why);
    node excess = excess_of(pr, written, formulas, n + across);
    return graph_ok(pr->graph, why) && check_harmless(pr, excess, why);
}
