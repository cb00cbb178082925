/* What the rules share. A rule takes a node whose operands are rewritten already, and returns that
 * node if it does not apply. The labels are those of docs/theory/rewriting.md. */
#ifndef TRUSTED_REWRITE_RULES_H
#define TRUSTED_REWRITE_RULES_H

#include "trusted/rewrite/rewrite.h"

enum { MAX_TERMS = 48, MAX_WEIGHTS = 8, MAX_FAMILIES = 256, MAX_PATH = 12, MAX_LEAVES = 32 };
enum { MAX_INPUTS = 128 }; /* a flux reads no input from this one on */

/* What follows from a node's form. Signs hold wherever it is defined. */
typedef struct {
    enum { ANY_SIGN, NONNEGATIVE, POSITIVE } sign;
    uint32_t cells;    /* a bit for each cell that it reads */
    uint64_t families; /* bit k % 64 if it seems linear in the weights of family k */
    bool weighted;     /* a weight occurs in it */
    uint64_t weight;   /* the bit of the family whose weight it is */
    bool written;      /* the pass has met it, so its holes may be the written formula's */
    node image;        /* once rewritten; else NO_NODE */
    unsigned notes;    /* REWRITE_ flags of that image */
} facts;

/* weight[k] = term[k] / sum, where the terms add up to the sum. */
typedef struct {
    node sum, term[MAX_WEIGHTS], weight[MAX_WEIGHTS];
    int count, splits;
    bool plain; /* nothing is divided by a term */
    bool holed; /* a weight has a hole where its own term is 0 */
} family;

typedef struct {
    graph *g;
    rewrite_setting setting;
    node zero, one;
    facts *facts;
    size_t known, capacity;
    family families[MAX_FAMILIES];
    int family_count;
    unsigned notes; /* of the node in hand */
    node holes;     /* see keep_holes */
    bool guarded;   /* see REWRITE_GUARDED */
    slong trials;   /* identities that may still be tried */
} rewriter;

/* ---- terms.c */

/* Valid until the next call. */
facts *facts_of(rewriter *r, node n);
static inline graph_node shape_of(const rewriter *r, node n) {
    return n == NO_NODE ? (graph_node){OP_RATIONAL, n, n, n, 0, 0} : graph_get(r->g, n);
}
static inline bool moves(const rewriter *r, node n) {
    return shape_of(r, n).uses & USES_INPUT;
}
/* The `if` that rule_seams puts over its joins, to make holes of the places where they may jump. */
static inline bool is_seam(graph_node x) {
    return x.op == OP_IF && x.index == TIE_UNKNOWN && x.b == x.c;
}
/* n, with the holes of `other` too. */
static inline node with_holes(const rewriter *r, node n, node other) {
    return graph_add(r->g, n, graph_mul(r->g, r->zero, other));
}

/* n stands for a formula that may have a value of its own where n divides by zero. Later rules know
 * nothing of that value, so the holes of n stay to the end. False if no divisor can be 0. */
bool keep_holes(rewriter *r, node n);

/* The sum of by[i] of[i], where by[i] is rational. A coefficient 0 stays, for the holes. */
typedef struct {
    node of[MAX_TERMS], by[MAX_TERMS];
    int count, steps;
    bool whole_cells; /* a formula of one cell is not taken apart */
} linear;
/* Adds scale n. False if there is no room. */
bool linear_add(rewriter *r, linear *sum, node n, node scale);
node linear_node(const rewriter *r, const linear *sum);
/* The rational k with a = k b, if their terms show one; else NO_NODE. */
node linear_ratio(rewriter *r, node a, node b);

/* The rational `scale` times the product of of[i]^power[i]. A power 0 stays, for the holes. */
typedef struct {
    node scale, of[MAX_TERMS];
    int power[MAX_TERMS], count, steps;
} monomial;
/* Multiplies by n^power. False if there is no room, or a hole would be lost. */
bool monomial_add(rewriter *r, monomial *m, node n, int power);
/* Takes one factor of[i] out, whose holes the caller keeps. */
monomial monomial_without(monomial m, int i, int power);
node monomial_node(const rewriter *r, const monomial *m);

/* ---- cases.c */

/* A formula, and the closed set on which it counts: where all that is given is >= 0. */
typedef struct {
    node value, given[2 * MAX_PATH + 1];
    int count;
} region;
typedef struct {
    region leaf[MAX_LEAVES];
    int count;
} leaves;
/* Lists the branches of nested `if`s and joins, and adds to `out`. False if there is no room. */
bool leaves_add(const rewriter *r, leaves *out, region path);

/* A choice of subexpressions to be treated as the independent inputs 0, 1, ... */
typedef struct {
    node atom[MAX_TERMS], letter[MAX_TERMS];
    int count, steps;
} cut;
/* The coarsest cut of some regions, and then the next finer one. False if there is none. */
bool cut_start(const rewriter *r, cut *c, const region *x, int count);
bool cut_deepen(const rewriter *r, cut *c);

/* Proves that the value is 0 in the region, wherever it is defined. `zero` is 0 throughout the
 * region, or is NO_NODE. */
bool region_vanishes(rewriter *r, const region *x, node zero);
/* Proves that `candidate` equals each branch of `n` wherever that counts and both are defined. */
bool agrees_by_cases(rewriter *r, node n, node candidate);
/* n with every cell at u_minus (side 0) or at u_plus. */
node at_end_state(const rewriter *r, node n, int side);
/* Whether n is 0 on a constant end state. It only tells where a rule is worth trying. */
bool vanishes_at_an_end(rewriter *r, node n);

/* ---- The rules */

node rule_squares(rewriter *r, node n); /* squares.c */
node rule_weights(rewriter *r, node n); /* means.c */
node rule_recentre(rewriter *r, node n);
node rule_limiter(rewriter *r, node n); /* limiters.c */
node rule_ratio(rewriter *r, node n);
node rule_cancel(rewriter *r, node n); /* quotients.c */
node rule_guard(rewriter *r, node n);
node rule_join(rewriter *r, node n); /* joins.c */
node rule_seams(rewriter *r, node n);

/* The quotient `n` with its common factors cancelled, or NO_NODE if there are none. */
node quotient_cancelled(rewriter *r, node n);

#endif
