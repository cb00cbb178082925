/* What the rules share. The labels are those of docs/theory/rewriting.md. */
#ifndef TRUSTED_REWRITE_RULES_H
#define TRUSTED_REWRITE_RULES_H

#include "trusted/rewrite/rewrite.h"

enum { MAX_TERMS = 48, MAX_WEIGHTS = 8, MAX_FAMILIES = 256, MAX_PATH = 12, MAX_LEAVES = 32 };
enum { MAX_INPUTS = 128 }; /* a flux reads no input from this one on */

/* What the steps that led to a formula have to declare. Holes are booked as a formula that
 * has them, and whose value does not matter. */
typedef struct {
    unsigned notes; /* REWRITE_ flags */
    node lost;      /* holes that g must get back */
    node made;      /* holes that the written formula may not have, and that no step may fill */
} account;

/* What follows from a node's form. Signs hold wherever it is defined. */
typedef struct {
    enum { ANY_SIGN, NONNEGATIVE, POSITIVE } sign;
    uint32_t cells;    /* a bit for each cell that it reads */
    uint64_t families; /* bit k % 64 if it seems linear in the weights of family k */
    bool weighted;     /* a weight occurs in it */
    uint64_t weight;   /* the bit of the family whose weight it is */
    node image;        /* once rewritten; else NO_NODE */
    account account;   /* of that image */
} facts;

/* weight[k] = term[k] / sum, where the terms add up to the sum. */
typedef struct {
    node sum, term[MAX_WEIGHTS], weight[MAX_WEIGHTS];
    int count, splits;
    bool plain; /* nothing is divided by a term */
} family;

typedef struct {
    graph *g;
    rewrite_setting setting;
    node zero, one;
    facts *facts;
    size_t known, capacity;
    family families[MAX_FAMILIES];
    int family_count;
    account account; /* of the node in hand */
    node fills;      /* see name_divisor */
    bool guarded;    /* see REWRITE_GUARDED */
    slong trials;    /* identities that may still be tried */
} rewriter;

/* ---- terms.c */

/* Valid until the next call. */
facts *facts_of(rewriter *r, node n);
graph_node shape_of(const rewriter *r, node n); /* also of NO_NODE */
static inline bool moves(const rewriter *r, node n) {
    return shape_of(r, n).uses & USES_INPUT;
}
/* The x of k x, for a rational k; else n. */
node without_factor(const rewriter *r, node n);
/* The `if` that rule_seams puts over its joins, to make holes of the places where they may jump. */
bool is_seam(graph_node x);

/* The sum of by[i] of[i], where by[i] is rational. */
typedef struct {
    node of[MAX_TERMS], by[MAX_TERMS];
    int count, steps;
    bool failed;      /* something has been left out */
    bool whole_cells; /* a formula of one cell is not taken apart */
} linear;
/* Adds scale n. False from the first time that there is no room. */
bool linear_add(rewriter *r, linear *sum, node n, node scale);
node linear_node(const rewriter *r, const linear *sum);
/* The rational k with a = k b, if their terms show one; else NO_NODE. */
node linear_ratio(rewriter *r, node a, node b);

/* The rational `scale` times the product of of[i]^power[i]. */
typedef struct {
    node scale, of[MAX_TERMS];
    int power[MAX_TERMS], count, steps;
    bool failed;
} monomial;
/* Multiplies by n^power. False from the first time that there is no room, or a factor that may be 0
 * would cancel. */
bool monomial_add(rewriter *r, monomial *m, node n, int power);
/* Takes one factor of[i] out. */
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
    bool failed;
    bool means; /* van Leer's mean counts as a join of 0 and its quotient */
} leaves;
/* Lists the branches of nested `if`s and joins, and adds to `out`. False if there is no room. */
bool leaves_add(const rewriter *r, leaves *out, region path);

/* A choice of subexpressions to be treated as the independent inputs 0, 1, ... */
typedef struct {
    node atom[MAX_TERMS], letter[MAX_TERMS];
    int count, steps;
} cut;
/* The coarsest cut of some regions, and then the next finer one; false if there is none. With too
 * many atoms the first letter is NO_NODE, and so is whatever is spelled with the letters. */
cut cut_of(const rewriter *r, const region *x, int count);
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

/* ---- gate.c */

/* Books the step from one formula to another, and returns that. It may fill the holes where a
 * named divisor is 0. If it loses any other, and may not, the result is `before`. */
node gate(rewriter *r, node before, node after, bool may_lose);
/* Whether n divides, in any branch, by a factor of a divisor that is named by now. */
bool may_fill(rewriter *r, node n);
/* Adds the holes of n. */
void book(const rewriter *r, node *holes, node n);
/* n, with the holes that the account has lost. */
node with_lost_holes(rewriter *r, node n);

/* ---- tolerances.c */

/* Sets each small constant term of a condition to 0. False if there is
 * none, or if one cannot be told small or large, or belongs to a derivative. */
bool drop_tolerances(rewriter *r, node *formulas, size_t count);
/* The sign of (jump / GUARD_RATIO)^power - n, on the whole range; 0 if it is not proved. */
int room_above(const rewriter *r, node n, int power);

/* ---- The rules. Each takes a node whose operands are rewritten already. It returns that node, or
 * one that is equal to it wherever both have a value. */

/* Lets the result of the rule in hand have a value where its input divides by this, which is 0. */
static inline void name_divisor(rewriter *r, node divisor) {
    r->fills = graph_mul(r->g, r->fills, divisor);
}

node rule_squares(rewriter *r, node n); /* squares.c */
node rule_weights(rewriter *r, node n); /* means.c */
node rule_recentre(rewriter *r, node n);
node rule_limiter(rewriter *r, node n); /* limiters.c */
node rule_ratio(rewriter *r, node n);
node rule_cancel(rewriter *r, node n); /* quotients.c */
node rule_guard(rewriter *r, node n);
node rule_extreme(rewriter *r, node n); /* joins.c */
/* These two keep every condition and leaf in its place, and need no gate. */
node rule_join(rewriter *r, node n);
node rule_seams(rewriter *r, node n);

/* The quotient `n` with its common factors cancelled, or NO_NODE. Equal where both have a value. */
node quotient_cancelled(rewriter *r, node n);

#endif
