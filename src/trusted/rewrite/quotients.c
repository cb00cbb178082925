/* Quotients that are 0/0 on an end state, and the `if`s that guard them. */
#include "trusted/exact/algebra.h"
#include "trusted/exact/identity.h"
#include "trusted/expr/reach.h"
#include "trusted/rewrite/rules.h"

#include <flint/fmpq_mpoly_factor.h>
#include <stdlib.h>

enum { MAX_NESTING = 24, MAX_CASE_DEPTH = 6, WORK_OF_STEP = 2000 };

/* Anything but the four operations and powers is an atom. */
static bool to_quotient(const rewriter *r, algebra *A, quotient *out, node n, int depth) {
    graph_node x = shape_of(r, n);
    SCOPED_QUOTIENT second = quotient_zero(A);
    if (n == NO_NODE || depth == 0 || (A->work -= WORK_OF_STEP) < 0)
        return false;
    if (x.op == OP_RATIONAL) {
        fmpq_mpoly_set_fmpq(second.top, graph_value(r->g, n), A->ring);
        return quotient_set(out, &second), true;
    }
    if (x.op != OP_NEG && (x.op < OP_POW || x.op > OP_DIV))
        return algebra_opaque(A, out, OP_INPUT, n);
    if (!to_quotient(r, A, out, x.a, depth - 1))
        return false;
    if (x.op == OP_NEG)
        return algebra_binary(A, out, OP_SUB, &second, out);
    return x.op == OP_POW ? algebra_power(A, out, out, x.index)
                          : to_quotient(r, A, &second, x.b, depth - 1) &&
                                algebra_binary(A, out, x.op, out, &second);
}

static node expanded_node(const rewriter *r, const algebra *A, const fmpq_mpoly_t p) {
    node sum = r->zero;
    SCOPED(fmpq, coefficient);
    for (slong t = 0; t < fmpq_mpoly_length(p, A->ring); t++) {
        node product = r->one;
        for (slong i = 0; i < A->atom_count; i++) {
            slong power = fmpq_mpoly_get_term_var_exp_si(p, t, MAX_ATOMS - 1 - i, A->ring);
            if (power)
                product = graph_mul(r->g, product, graph_power(r->g, A->atoms[i].n, power));
        }
        fmpq_mpoly_get_term_coeff_fmpq(coefficient, p, t, A->ring);
        sum = graph_add(r->g, sum, graph_mul(r->g, graph_rational(r->g, coefficient), product));
    }
    return sum;
}

static node factored_node(const rewriter *r, const algebra *A, const fmpq_mpoly_t p) {
    fmpq_mpoly_factor_t factors;
    fmpq_mpoly_factor_init(factors, A->ring);
    bool ok = algebra_is_small(A, p) && fmpq_mpoly_factor(factors, p, A->ring);
    node product = ok ? graph_rational(r->g, factors->constant) : NO_NODE;
    for (slong i = 0; ok && i < factors->num; i++) {
        node factor = expanded_node(r, A, factors->poly + i);
        product =
            graph_mul(r->g, product, graph_power(r->g, factor, fmpz_get_si(factors->exp + i)));
    }
    fmpq_mpoly_factor_clear(factors, A->ring);
    return product;
}

/* n in lowest terms. NO_NODE if it divides by the zero polynomial. */
static node lowest_terms(const rewriter *r, node n) {
    algebra A;
    algebra_init(&A);
    quotient x = quotient_zero(&A);
    node result = NO_NODE;
    if (to_quotient(r, &A, &x, n, MAX_NESTING)) {
        result = factored_node(r, &A, x.top);
        result = graph_div(r->g, result, factored_node(r, &A, x.bottom));
    }
    quotient_clear(&x);
    algebra_clear(&A);
    return result;
}

/* The first part of n, from the leaves up, that `test` accepts; or NO_NODE. */
static node find_part(rewriter *r, node n, bool (*test)(rewriter *r, node part)) {
    size_t count = 0;
    node *parts = n == NO_NODE ? NULL : graph_reach(&count, r->g, n, USES_INPUT), found = NO_NODE;
    for (size_t i = 0; parts && found == NO_NODE && i < count; i++)
        found = test(r, parts[i]) ? parts[i] : NO_NODE;
    free(parts);
    return found;
}

static bool is_switch(rewriter *r, node n) {
    graph_op op = shape_of(r, n).op;
    return op == OP_ABS || op >= OP_MIN;
}

static bool is_singular(rewriter *r, node n) {
    return shape_of(r, n).op == OP_DIV && vanishes_at_an_end(r, shape_of(r, n).b);
}

/* A formula in the letters of a cut. */
typedef struct {
    const cut *cut;
    node whole;
} spelled;

static int count_quotients(const rewriter *r, node first, node second) {
    size_t size = 0;
    node *parts = graph_reach_all(&size, r->g, (node[]){first, second}, 2, 0);
    int count = parts ? 0 : graph_fail(r->g, "out of memory");
    for (size_t i = 0; parts && i < size; i++)
        count += shape_of(r, parts[i]).op == OP_DIV;
    free(parts);
    return count;
}

/* Whether n, a part of some case, may have a hole that the rule in hand could fill. A quotient that
 * the case has changed counts as one, since its divisor is no longer known by its name. */
static bool has_named_hole(rewriter *r, spelled s, node n) {
    return n == NO_NODE || count_quotients(r, s.whole, n) != count_quotients(r, s.whole, s.whole) ||
           may_fill(r, graph_substitute(r->g, n, s.cut->letter, s.cut->atom, (size_t)s.cut->count));
}

/* Whether a side that lies within its switch may be left out. The sides of a kink are equal there.
 * A branch must not be taken, or have no hole, since the other branch would fill it. */
static bool may_drop(rewriter *r, spelled s, graph_node k, int side) {
    return k.op < OP_IF || (k.op == OP_IF && k.index == (side ? TIE_FIRST : TIE_SECOND)) ||
           !has_named_hole(r, s, side ? k.c : k.b);
}

/* The value, in the letters of the cut, as nested `if`s over quotients in lowest terms. A case that
 * lies within its own switch is left out. The result must still be proved to agree. */
static node by_cases(rewriter *r, spelled s, region x) {
    graph *g = r->g;
    node kink = find_part(r, x.value, is_switch);
    if (kink == NO_NODE || x.count == MAX_CASE_DEPTH)
        return kink == NO_NODE ? lowest_terms(r, x.value) : NO_NODE;
    graph_node k = shape_of(r, kink);
    node test = k.op == OP_MIN || k.op == OP_MAX ? graph_sub(g, k.a, k.b) : k.a;
    node sides[] = {k.op == OP_ABS   ? graph_unary(g, OP_NEG, k.a)
                    : k.op == OP_MIN ? k.a
                                     : k.b,
                    k.op >= OP_IF    ? k.c
                    : k.op == OP_MIN ? k.b
                                     : k.a};
    if (has_named_hole(r, s, test))
        return NO_NODE;
    region half[] = {x, x};
    for (int side = 0; side < 2; side++) {
        half[side].value = graph_substitute(g, x.value, &kink, sides + side, 1);
        half[side].given[half[side].count++] = side ? test : graph_unary(g, OP_NEG, test);
    }
    for (int side = 0; side < 2; side++)
        if (r->trials-- > 0 && identity_decide_given(g, test, half[side].given, x.count + 1,
                                                     r->setting.range) == IDENTITY_HOLDS) {
            x.value = half[!side].value;
            return may_drop(r, s, k, side) ? by_cases(r, s, x) : NO_NODE;
        }
    node first = r->trials > 0 ? by_cases(r, s, half[0]) : NO_NODE;
    node second = first == NO_NODE ? first : by_cases(r, s, half[1]);
    return first == second ? first : graph_ternary(g, OP_IF, test, first, second);
}

/* Whether the atoms of a cut are not built from each other. */
static bool is_free(const rewriter *r, const cut *c) {
    for (int i = 0; i < c->count; i++) {
        cut others = *c;
        others.atom[i] = others.atom[--others.count];
        for (int j = 0; j < others.count; j++)
            others.letter[j] = r->one;
        if (graph_substitute(r->g, c->atom[i], others.atom, others.letter, (size_t)others.count) !=
            c->atom[i])
            return false;
    }
    return true;
}

/* D1: common factors cancel, case by case, if the cases join and their divisors no
 * longer vanish on an end state. */
node quotient_cancelled(rewriter *r, node n) {
    graph *g = r->g;
    leaves all = {0};
    bool more = leaves_add(r, &all, (region){.value = n});
    cut c = cut_of(r, all.leaf, all.count);
    for (; more && r->trials-- > 0; more = cut_deepen(r, &c)) {
        if (!is_free(r, &c))
            continue;
        node plain = graph_substitute(g, n, c.atom, c.letter, (size_t)c.count);
        node cases = by_cases(r, (spelled){&c, plain}, (region){.value = plain});
        node result = graph_substitute(g, cases, c.letter, c.atom, (size_t)c.count);
        if (result == NO_NODE || find_part(r, result, is_singular) != NO_NODE)
            continue;
        cases = shape_of(r, cases).op == OP_IF ? rule_extreme(r, cases) : cases;
        cases = shape_of(r, cases).op == OP_IF ? rule_join(r, cases) : cases;
        if (shape_of(r, cases).op == OP_IF || !agrees_by_cases(r, plain, cases))
            return NO_NODE;
        return graph_substitute(g, cases, c.letter, c.atom, (size_t)c.count);
    }
    return NO_NODE;
}

node rule_cancel(rewriter *r, node n) {
    leaves all = {0};
    bool singular = false, listed = leaves_add(r, &all, (region){.value = n});
    for (int i = 0; listed && i < all.count; i++)
        if (is_singular(r, all.leaf[i].value))
            singular = true, name_divisor(r, shape_of(r, all.leaf[i].value).b);
    node result = singular ? quotient_cancelled(r, n) : NO_NODE;
    return result == NO_NODE ? n : result;
}

/* Whether 0 < tolerance < |jump| / GUARD_RATIO, or the same of its square root. */
static bool is_tiny(const rewriter *r, node tolerance, bool squared) {
    return sign_of(r->g, tolerance, r->setting.range) > 0 &&
           room_above(r, tolerance, 1 + squared) > 0;
}

/* D2: if(|d| > tolerance, usual, fallback) is `usual`, if the two agree where d = 0 and the
 * tolerance is 0, or if they agree everywhere. A tolerance that alone is in the way is noted. */
node rule_guard(rewriter *r, node n) {
    graph *g = r->g;
    graph_node x = shape_of(r, n);
    linear test = {0};
    if (!linear_add(r, &test, x.a, r->one) || test.count < 1 || test.count > 2)
        return n;
    int at = test.count == 2 && !moves(r, test.of[0]);
    graph_node size = shape_of(r, test.of[at]);
    bool squared = size.op == OP_POW && size.index == 2;
    if (!moves(r, test.of[at]) || (size.op != OP_ABS && !squared) || test.by[at] == r->zero)
        return n;
    node slope = test.by[at];
    node usual = fmpq_sgn(graph_value(g, slope)) > 0 ? x.c : x.b, gap = graph_sub(g, x.b, x.c);
    node rest = test.count == 1 ? r->zero : graph_mul(g, test.by[!at], test.of[!at]);
    node tolerance = graph_div(g, rest, graph_unary(g, OP_NEG, slope));
    if (moves(r, tolerance) || (tolerance != r->zero && !(r->account.notes & REWRITE_EXTENDED &&
                                                          is_tiny(r, tolerance, squared))))
        return n;
    region on_zero = {gap, {size.a, graph_unary(g, OP_NEG, size.a)}, 2};
    /* Only a formula that has a value at d = 0 can stand for the fallback there. */
    if (find_part(r, usual, is_singular) != NO_NODE || !region_vanishes(r, &on_zero, size.a))
        return n;
    if (tolerance != r->zero && !region_vanishes(r, &(region){.value = gap}, NO_NODE))
        return r->guarded = true, n;
    return usual;
}
