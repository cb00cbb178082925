/* Both fluxes on sample stencils, in plain ball arithmetic. No code is shared with the rules. The
 * engines would not do, as they give an `if` no value on its switch. */
#include "trusted/scheme/comparison.h"

#include "trusted/expr/reach.h"
#include "trusted/interval/constant.h"
#include "trusted/rewrite/rewrite.h"

#include <stdlib.h>

enum { PRECISION = 128, OPERATIONS = 8000, LEAST_MIXED = 8, MOST_MIXED = 200 };
enum { FINE_PRECISION = 384, BASES = 5, PATTERNS = 4, FINEST_SCALE = 140, SCALE_STEP = 2 };

/* What is proved of a node at a point. An operation takes the last state that an operand has. */
typedef enum { FINITE, UNKNOWN, DIVIDES_BY_ZERO, OUT_OF_DOMAIN } state;

typedef struct {
    state state;
    arb_t x;
} point_value;

typedef struct {
    const problem *pr;
    const node *formulas;
    size_t count, size;
    unsigned flags;
    slong precision;
    node *nodes;
    point_value *values;
    slong *operands; /* three positions for each node; `a` stands in for those that it lacks */
    const fmpq *parameter;
    /* Input i is u+ + share[i] (u- - u+), rounded, so that equal cells are exactly equal. */
    arb_ptr share, u_plus, jump, allowed;
    bool side; /* the branch that a join takes on its switch */
} comparison;

static void harmonic_mean(arb_t out, const arb_t a, const arb_t b, slong precision) {
    SCOPED(arb, sum);
    arb_mul(out, a, b, precision);
    arb_add(sum, a, b, precision);
    if (arb_is_nonpositive(out))
        arb_zero(out);
    else if (arb_is_positive(out))
        arb_div(out, out, sum, precision), arb_mul_2exp_si(out, out, 1);
    else
        arb_indeterminate(out);
}

/* An operation on operands that are finite. */
static state operate(arb_t out, graph_node x, const arb_t a, const arb_t b, slong precision) {
    static void (*const UNARY[])(arb_t, const arb_t, slong) = {
        [OP_NEG] = arb_neg_round, [OP_SQRT] = arb_sqrt, [OP_EXP] = arb_exp,
        [OP_LOG] = arb_log,       [OP_SIN] = arb_sin,   [OP_COS] = arb_cos};
    static void (*const BINARY[])(arb_t, const arb_t, const arb_t,
                                  slong) = {[OP_ADD] = arb_add,
                                            [OP_SUB] = arb_sub,
                                            [OP_MUL] = arb_mul,
                                            [OP_DIV] = arb_div,
                                            [OP_HARMONIC] = harmonic_mean};
    if ((x.op == OP_SQRT && arb_is_negative(a)) || (x.op == OP_LOG && arb_is_nonpositive(a)))
        return OUT_OF_DOMAIN;
    if (x.op == OP_DIV && arb_is_zero(b))
        return DIVIDES_BY_ZERO;
    if (x.op == OP_ABS)
        arb_abs(out, a);
    else if (x.op == OP_POW)
        arb_pow_ui(out, a, (ulong)x.index, precision);
    else if (x.op == OP_MIN)
        arb_min(out, a, b, precision);
    else if (x.op == OP_MAX)
        arb_max(out, a, b, precision);
    else if (x.op < OP_ABS)
        UNARY[x.op](out, a, precision);
    else
        BINARY[x.op](out, a, b, precision);
    return arb_is_finite(out) ? FINITE : UNKNOWN;
}

/* The branch that an `if` or a join takes, by the file's rule on the switch; or NULL. There a
 * join needs a value of both. */
static const point_value *branch_taken(graph_node x, point_value *const *at, bool side) {
    if (arb_is_zero(at[0]->x) && x.op == OP_BRANCH)
        return at[2 - side]->state ? at[2 - side] : at[1 + side];
    if (arb_is_zero(at[0]->x) && x.index != TIE_UNKNOWN)
        return at[x.index == TIE_FIRST ? 1 : 2];
    return arb_is_negative(at[0]->x) ? at[1] : arb_is_positive(at[0]->x) ? at[2] : NULL;
}

static state enclose(arb_t out, const comparison *c, node n) {
    fault ignored;
    if (constant_enclose(out, c->pr->graph, n, c->parameter, c->parameter, c->precision, &ignored))
        return FINITE;
    return arb_indeterminate(out), UNKNOWN;
}

static state evaluate(arb_t out, const comparison *c, size_t i) {
    graph_node x = graph_get(c->pr->graph, c->nodes[i]);
    if (x.op == OP_INPUT) {
        int component = x.index % c->pr->shock.system.n;
        arb_set(out, c->u_plus + component);
        arb_addmul(out, c->share + x.index, c->jump + component, c->precision);
        return arb_is_finite(out) ? (mag_zero(arb_radref(out)), FINITE) : UNKNOWN;
    }
    if (x.op == OP_RATIONAL)
        return arb_set_fmpq(out, graph_value(c->pr->graph, c->nodes[i]), c->precision), FINITE;
    if (x.op <= OP_ROOT)
        return x.op == OP_UNKNOWN ? UNKNOWN : enclose(out, c, c->nodes[i]);
    const slong *place = c->operands + 3 * i;
    point_value *const at[] = {c->values + place[0], c->values + place[1], c->values + place[2]};
    if (x.op < OP_IF) {
        state worst = FLINT_MAX(at[0]->state, at[1]->state);
        return worst ? worst : operate(out, x, at[0]->x, at[1]->x, c->precision);
    }
    const point_value *taken = at[0]->state ? at[0] : branch_taken(x, at, c->side);
    return taken ? (arb_set(out, taken->x), taken->state) : UNKNOWN;
}

/* Works out the nodes that read a cell, or the others. */
static void evaluate_all(const comparison *c, bool moving) {
    for (size_t i = 0; i < c->size; i++)
        if (moving == (graph_get(c->pr->graph, c->nodes[i]).uses & USES_INPUT))
            c->values[i].state = evaluate(c->values[i].x, c, i);
}

static point_value *value_of(const comparison *c, node n) {
    return c->values + graph_position(c->nodes, c->size, n);
}

/* Refuses if the fluxes provably differ on the present stencil. */
static bool check_stencil(comparison *c, fault *why) {
    SCOPED(arb, gap);
    c->side = !c->side;
    evaluate_all(c, true);
    for (size_t k = 0; k < c->count; k++) {
        const point_value *old = value_of(c, c->formulas[k]);
        const point_value *new = value_of(c, c->formulas[c->count + k]);
        arb_sub(gap, old->x, new->x, c->precision), arb_abs(gap, gap);
        bool differs = !old->state && arb_gt(gap, c->allowed + k % (size_t)c->pr->shock.system.n);
        bool fills = old->state > (c->flags & REWRITE_EXTENDED ? DIVIDES_BY_ZERO : UNKNOWN);
        if (!new->state && differs && c->flags &REWRITE_UNGUARDED)
            return fault_refuse(
                why,
                "the tolerance matters: to drop it changes lambda g by more than 1/%d of the jump",
                GUARD_RATIO);
        if (!new->state && (differs || fills))
            return fault_refuse(why,
                                "g was rewritten wrongly: on a sample stencil the written g has %s "
                                "value. That is a defect of shockcert: please report this problem",
                                fills ? "no" : "another");
    }
    return true;
}

/* Constant data and sharp steps both ways, then mixtures of a few states, which often tie. In every
 * fourth mixture the components of a cell go their own ways. */
static bool check_coarse(comparison *c, int cells, int n, fault *why) {
    static const int QUARTERS[] = {0, 0, 0, 4, 4, 4, 2, 2, 1, 3, -1, 5};
    int mixed = FLINT_MAX(LEAST_MIXED, FLINT_MIN(MOST_MIXED, OPERATIONS / (1 + (int)c->size)));
    unsigned short random[3] = {0};
    bool ok = true;
    for (int k = 0; ok && k < 2 * cells + mixed; k++) {
        for (int i = 0, quarters = 0; i < cells * n; i++) {
            if (k < 2 * cells)
                quarters = 4 * ((i / n < k / 2) ^ k % 2);
            else if (i % n == 0 || k % 4 == 0)
                quarters = QUARTERS[(size_t)nrand48(random) % (sizeof QUARTERS / sizeof(int))];
            arb_set_d(c->share + i, quarters / 4.0);
        }
        ok = check_stencil(c, why);
    }
    return ok;
}

/* Irregular stencils of every size, around the end states and three states between them. */
static bool check_fine(comparison *c, int cells, int n, fault *why) {
    bool ok = true;
    for (int scale = 0; scale <= FINEST_SCALE; scale += SCALE_STEP)
        for (int k = 0; ok && k < BASES * PATTERNS; k++) {
            for (int i = 0; i < cells * n; i++) {
                arb_ptr x = c->share + i;
                arb_set_si(x, (7 * (i / n + 1) * (i / n + k + 2) + k) % 23 - 11);
                arb_mul_2exp_si(x, x, -2 - scale);
                arb_add_si(x, x, k % BASES, c->precision);
                arb_mul_2exp_si(x, x, -2);
            }
            ok = check_stencil(c, why);
        }
    return ok;
}

/* All stencils, at one value of the parameter. Without its tolerance, component a may change by
 * max(|jump_0|, |jump_a|)/(lambda GUARD_RATIO); otherwise not at all. */
static bool check_all(comparison *c, const fmpq *parameter, fault *why) {
    const shock_system *s = &c->pr->shock.system;
    bool loose = c->flags & REWRITE_UNGUARDED;
    SCOPED(arb, lambda, size);
    c->parameter = parameter;
    enclose(lambda, c, c->pr->shock.lambda);
    for (int a = 0; a < s->n; a++) {
        enclose(c->u_plus + a, c, s->u_plus[a]), enclose(c->jump + a, c, s->u_minus[a]);
        arb_sub(c->jump + a, c->jump + a, c->u_plus + a, c->precision);
        if (!loose)
            continue;
        arb_abs(size, c->jump), arb_abs(c->allowed + a, c->jump + a);
        arb_max(size, size, c->allowed + a, c->precision);
        arb_div(size, size, lambda, c->precision);
        arb_div_ui(c->allowed + a, size, GUARD_RATIO, c->precision);
    }
    evaluate_all(c, false);
    int cells = 2 * c->pr->shock.p;
    return check_coarse(c, cells, s->n, why) && (!loose || check_fine(c, cells, s->n, why));
}

bool fluxes_compare(const problem *pr, const node *formulas, size_t count, unsigned flags,
                    fault *why) {
    comparison c = {pr, formulas, count, .flags = flags};
    c.precision = flags & REWRITE_UNGUARDED ? FINE_PRECISION : PRECISION;
    c.nodes = graph_reach_all(&c.size, pr->graph, formulas, 2 * count, 0);
    c.values = calloc(c.size + 1, sizeof *c.values);
    c.operands = calloc(3 * c.size + 1, sizeof *c.operands);
    if (!c.nodes || !c.values || !c.operands)
        return free(c.nodes), free(c.values), free(c.operands), fault_memory(why);
    for (size_t i = 0; i < c.size; i++) {
        graph_node x = graph_get(pr->graph, c.nodes[i]);
        const node operands[] = {x.a, x.b, x.c};
        arb_init(c.values[i].x);
        for (size_t k = 0; k < 3; k++) {
            node operand = operands[k] == NO_NODE ? x.a : operands[k];
            c.operands[3 * i + k] = graph_position(c.nodes, c.size, operand);
        }
    }
    slong n = pr->shock.system.n, numbers = (3 + 2 * pr->shock.p) * n;
    c.u_plus = _arb_vec_init(numbers);
    c.jump = c.u_plus + n, c.allowed = c.jump + n, c.share = c.allowed + n;
    parameter_range range = source_parameter(pr->source);
    bool ok = check_all(&c, range.lo, why) && (!range.name || check_all(&c, range.hi, why));
    _arb_vec_clear(c.u_plus, numbers);
    for (size_t i = 0; i < c.size; i++)
        arb_clear(c.values[i].x);
    free(c.nodes), free(c.values), free(c.operands);
    return ok;
}
