/* Kinks and ifs are taken case by case. A case fixes the signs of some polynomials, as >= 0 or
 * <= 0, so the two halves of a split cover everything. */
#include "trusted/exact/identity.h"

#include "trusted/exact/locus.h"
#include "trusted/expr/reach.h"

#include <flint/fmpq_mpoly_factor.h>
#include <stdlib.h>

enum { MAX_SPLITS = 24, WORK_OF_NODE = 20, WORK_OF_FACTORING = 2000, REMEMBERED = 128 };

/* Ordered so that an operation's state is the worst of its operands'. */
typedef enum { KNOWN, OPEN, UNDEFINED } state;

/* A node's value in the present case. If it is OPEN, x.top is a polynomial to split on. */
typedef struct {
    state state;
    quotient x;
} value;

typedef struct {
    fmpq_mpoly_t whole;
    fmpq_mpoly_factor_t factors;
    bool found;
} factored;

typedef struct {
    graph *g;
    parameter_range range;
    slong sign_budget;
    algebra A;
    node *nodes;
    value *values;
    size_t count;
    node goal;
    const node *given; /* NULL for identity_decide */
    int given_count;
    fmpq_mpoly_struct splits[MAX_SPLITS]; /* monic */
    int signs[MAX_SPLITS], split_count;
    factored memory[REMEMBERED]; /* case after case asks about the same polynomials */
    int asked;
} decision;

/* The factors of p, valid until the next call; or NULL. */
static const fmpq_mpoly_factor_struct *factors_of(decision *d, const fmpq_mpoly_t p) {
    const fmpq_mpoly_ctx_struct *ring = d->A.ring;
    for (factored *f = d->memory; f < d->memory + FLINT_MIN(d->asked, REMEMBERED); f++)
        if (fmpq_mpoly_equal(f->whole, p, ring))
            return f->found ? f->factors : NULL;
    factored *f = d->memory + d->asked % REMEMBERED;
    if (d->asked++ < REMEMBERED)
        fmpq_mpoly_init(f->whole, ring), fmpq_mpoly_factor_init(f->factors, ring);
    fmpq_mpoly_set(f->whole, p, ring);
    f->found = fmpq_mpoly_factor(f->factors, p, ring);
    return f->found ? f->factors : NULL;
}

/* The sign of the monic `p` in the present case; 0 if the case does not fix it. */
static int known_sign(decision *d, const fmpq_mpoly_t p) {
    const fmpq_mpoly_ctx_struct *ring = d->A.ring;
    int sign = algebra_is_nonnegative(&d->A, p);
    fmpq_mpoly_t gap;
    fmpq_mpoly_init(gap, ring);
    for (int i = 0; !sign && i < d->split_count; i++) {
        fmpq_mpoly_sub(gap, p, d->splits + i, ring);
        if (fmpq_mpoly_is_fmpq(gap, ring) && fmpq_sgn(gap->content) * d->signs[i] >= 0)
            sign = d->signs[i];
    }
    fmpq_mpoly_clear(gap, ring);
    return sign;
}

/* The sign of p, which is not the zero polynomial, from those of its factors; or 0, with a
 * factor to split on in `open`. */
static int polynomial_sign(decision *d, fmpq_mpoly_t open, const fmpq_mpoly_t p) {
    const fmpq_mpoly_ctx_struct *ring = d->A.ring;
    int sign = fmpq_sgn(p->content); /* that of the leading coefficient */
    slong degree = polynomial_degree(&d->A, p);
    d->A.work -= WORK_OF_FACTORING * FLINT_MIN(fmpq_mpoly_length(p, ring) * degree, 50);
    const fmpq_mpoly_factor_struct *factors =
        degree != 1 && algebra_is_small(&d->A, p) ? factors_of(d, p) : NULL;
    for (slong i = 0; sign && i < (factors ? factors->num : 1); i++) {
        if (factors && fmpz_is_even(factors->exp + i))
            continue;
        fmpq_mpoly_make_monic(open, factors ? factors->poly + i : p, ring);
        sign *= known_sign(d, open);
    }
    return sign;
}

static const value *value_of(const decision *d, node n) {
    return n == NO_NODE ? NULL : d->values + graph_position(d->nodes, d->count, n);
}

static void pass_on(value *out, const value *from) {
    out->state = from->state;
    quotient_set(&out->x, &from->x);
}

/* The sign of the node `condition`, whose value is `c`; or 0, and then `out` is OPEN. */
static int condition_sign(decision *d, value *out, node condition, const quotient *c) {
    int sign = 0;
    if (d->sign_budget > 0 && condition != NO_NODE &&
        !(graph_get(d->g, condition).uses & USES_INPUT))
        sign = sign_within(&d->sign_budget, d->g, condition, d->range);
    if (!sign && (sign = polynomial_sign(d, out->x.top, c->top)))
        sign *= polynomial_sign(d, out->x.top, c->bottom);
    out->state = sign ? KNOWN : OPEN;
    return sign;
}

/* Selects the branch of abs, min, max, if or a join that holds in the present case. */
static bool select_branch(decision *d, value *out, node n) {
    graph_node x = graph_get(d->g, n);
    const value *a = value_of(d, x.a), *b = value_of(d, x.b), *c = value_of(d, x.c);
    bool extreme = x.op == OP_MIN || x.op == OP_MAX;
    SCOPED_QUOTIENT gap = quotient_zero(&d->A);
    quotient_set(&gap, &a->x);
    bool ok = !extreme || algebra_binary(&d->A, &gap, OP_SUB, &gap, &b->x);
    /* An `if` whose condition is always zero must be right in both branches. */
    if (x.op == OP_IF && fmpq_mpoly_is_zero(gap.top, d->A.ring))
        ok = algebra_opaque(&d->A, &gap, OP_INPUT, x.a);
    int sign = !ok || fmpq_mpoly_is_zero(gap.top, d->A.ring)
                   ? 1
                   : condition_sign(d, out, extreme ? graph_sub(d->g, x.a, x.b) : x.a, &gap);
    if (sign && x.op >= OP_IF)
        pass_on(out, sign < 0 ? b : c);
    else if (sign)
        pass_on(out, extreme && (sign < 0) == (x.op == OP_MAX) ? b : a);
    if (sign < 0 && x.op == OP_ABS)
        fmpq_mpoly_neg(out->x.top, out->x.top, d->A.ring);
    return ok;
}

static bool is_zero(const decision *d, const value *v) {
    return v->state == KNOWN && fmpq_mpoly_is_zero(v->x.top, d->A.ring);
}

/* With something given, the verdict must hold on a switch too, whichever branch is taken there. */
static bool is_opaque(const decision *d, node n) {
    graph_node x = graph_get(d->g, n);
    if (x.op == OP_BRANCH)
        return x.index != BRANCH_JOIN || (d->given && !graph_is_total(d->g, n));
    return x.a == NO_NODE || x.op == OP_ROOT || (x.op == OP_IF && d->given);
}

/* Works out the value of `n` from its operands'. False if it is to be an atom instead. */
static bool evaluate(decision *d, value *out, node n) {
    graph_node x = graph_get(d->g, n);
    out->state = KNOWN;
    if (x.op == OP_RATIONAL) {
        fmpq_mpoly_set_fmpq(out->x.top, graph_value(d->g, n), d->A.ring);
        fmpq_mpoly_one(out->x.bottom, d->A.ring);
        return true;
    }
    if (is_opaque(d, n))
        return false;
    const value *a = value_of(d, x.a), *b = x.op >= OP_IF || x.b == NO_NODE ? a : value_of(d, x.b);
    const value *worst = b->state > a->state ? b : a;
    if (x.op == OP_DIV && is_zero(d, b)) {
        out->state = UNDEFINED;
        return true;
    }
    if (worst->state == OPEN && (x.op == OP_MUL || x.op == OP_DIV))
        worst = is_zero(d, a) ? a : is_zero(d, b) ? b : worst;
    if (a->state != KNOWN || b->state != KNOWN) {
        pass_on(out, worst);
        return true;
    }
    switch (x.op) {
    case OP_NEG:
        pass_on(out, a);
        fmpq_mpoly_neg(out->x.top, out->x.top, d->A.ring);
        return true;
    case OP_POW:
        return algebra_power(&d->A, &out->x, &a->x, x.index);
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_DIV:
        return algebra_binary(&d->A, &out->x, x.op, &a->x, &b->x);
    case OP_HARMONIC:
        /* It is 0 if an operand is. Otherwise it is an atom, as no quotient gives it at the origin.
         */
        pass_on(out, is_zero(d, a) ? a : b);
        return is_zero(d, out);
    case OP_ABS:
    case OP_MIN:
    case OP_MAX:
    case OP_IF:
    case OP_BRANCH:
        return select_branch(d, out, n);
    default:
        return algebra_function(&d->A, &out->x, x.op, &a->x);
    }
}

/* Whether the goal vanishes on the part of the present case where all that is given is >= 0. A goal
 * that is undefined throughout passes only if that part is thin. If not, `open` may become OPEN. */
static bool follows(decision *d, value *open, const value *goal) {
    const fmpq_mpoly_ctx_struct *ring = d->A.ring;
    fmpq_mpoly_struct rows[MAX_SPLITS + 2 * MAX_GIVEN];
    int count = 0;
    for (int i = 0; i < d->split_count; i++, count++) {
        fmpq_mpoly_init(rows + count, ring);
        fmpq_mpoly_scalar_mul_si(rows + count, d->splits + i, d->signs[i], ring);
    }
    value wanted = {KNOWN, quotient_zero(&d->A)};
    for (int i = 0; i < d->given_count; i++) {
        const value *v = value_of(d, d->given[i]);
        if (v->state == OPEN && open->state != OPEN)
            pass_on(open, v);
        if (v->state != KNOWN || is_zero(d, v))
            continue;
        /* sign(bottom) top >= 0; and if the case makes top of one sign, that is a row too */
        const fmpq_mpoly_struct *parts[] = {v->x.bottom, v->x.top};
        for (int k = 0; k < 2; k++) {
            int sign = polynomial_sign(d, wanted.x.top, parts[k]);
            if (sign) {
                fmpq_mpoly_init(rows + count, ring);
                fmpq_mpoly_scalar_mul_si(rows + count++, v->x.top, sign, ring);
            } else if (open->state != OPEN && (!k || polynomial_degree(&d->A, v->x.top) > 1)) {
                pass_on(open, &wanted);
                open->state = OPEN;
            }
        }
    }
    bool holds = locus_vanishes(&d->A, goal->state == KNOWN ? goal->x.top : NULL, rows, count);
    quotient_clear(&wanted.x);
    while (count)
        fmpq_mpoly_clear(rows + --count, ring);
    return holds;
}

/* IDENTITY_HOLDS only if the goal is zero throughout the present case. */
static identity_verdict decide_case(decision *d) {
    for (size_t i = 0; i < d->count; i++) {
        graph_node x = graph_get(d->g, d->nodes[i]);
        value *v = d->values + i;
        if ((d->A.work -= WORK_OF_NODE) <= 0)
            return IDENTITY_TOO_LARGE;
        if (x.uses & USES_UNKNOWN || evaluate(d, v, d->nodes[i]))
            continue;
        v->state = KNOWN;
        if (!algebra_opaque(&d->A, &v->x, x.op, d->nodes[i]))
            return IDENTITY_TOO_LARGE;
    }
    value *last = d->values + d->count;
    const value *goal = value_of(d, d->goal);
    pass_on(last, goal);
    if (d->given && goal->state != OPEN && !is_zero(d, goal) && follows(d, last, goal))
        return IDENTITY_HOLDS;
    if (last->state != OPEN)
        return is_zero(d, last)       ? IDENTITY_HOLDS
               : last->state == KNOWN ? IDENTITY_UNKNOWN
                                      : IDENTITY_UNDEFINED;
    if (d->split_count == MAX_SPLITS)
        return IDENTITY_TOO_LARGE;
    int k = d->split_count++;
    fmpq_mpoly_init(d->splits + k, d->A.ring);
    fmpq_mpoly_set(d->splits + k, last->x.top, d->A.ring);
    identity_verdict verdict = IDENTITY_HOLDS;
    for (d->signs[k] = -1; verdict == IDENTITY_HOLDS && d->signs[k] <= 1; d->signs[k] += 2)
        verdict = decide_case(d);
    fmpq_mpoly_clear(d->splits + --d->split_count, d->A.ring);
    return verdict;
}

identity_verdict identity_decide_given(graph *g, node n, const node *given, int count,
                                       parameter_range range) {
    if (graph_is(g, n, 0))
        return IDENTITY_HOLDS;
    node roots[MAX_GIVEN + 1] = {n};
    for (int i = 0; i <= count; i++)
        if (count > MAX_GIVEN || (roots[i] = i ? given[i - 1] : n) == NO_NODE ||
            graph_get(g, roots[i]).uses & USES_UNKNOWN)
            return IDENTITY_TOO_LARGE;
    decision d = {.g = g, .range = range, .sign_budget = SIGN_BUDGET, .goal = n};
    d.given = given, d.given_count = count;
    d.nodes = graph_reach_all(&d.count, g, roots, (size_t)count + 1, 0);
    /* One more value holds what a case is to split on. */
    d.values = d.nodes ? calloc(d.count + 1, sizeof *d.values) : NULL;
    identity_verdict verdict = IDENTITY_TOO_LARGE;
    if (d.values) {
        algebra_init(&d.A);
        for (size_t i = 0; i <= d.count; i++)
            d.values[i].x = quotient_zero(&d.A);
        verdict = decide_case(&d);
        for (size_t i = 0; i <= d.count; i++)
            quotient_clear(&d.values[i].x);
        for (factored *f = d.memory; f < d.memory + FLINT_MIN(d.asked, REMEMBERED); f++)
            fmpq_mpoly_clear(f->whole, d.A.ring), fmpq_mpoly_factor_clear(f->factors, d.A.ring);
        algebra_clear(&d.A);
    }
    free(d.values);
    free(d.nodes);
    return verdict;
}

identity_verdict identity_decide(graph *g, node n, parameter_range range) {
    return identity_decide_given(g, n, NULL, 0, range);
}
