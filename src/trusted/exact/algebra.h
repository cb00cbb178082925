/* Exact values: quotients of polynomials in atoms, which stand for all that is not rational.
 * Invariant: at any point where an expression is defined, its denominator is not zero and the
 * quotient is its value. See docs/theory/hypotheses.md. */
#ifndef TRUSTED_EXACT_ALGEBRA_H
#define TRUSTED_EXACT_ALGEBRA_H

#include "trusted/expr/graph.h"

#include <flint/fmpq_mpoly.h>

enum { MAX_ATOMS = 40 };

typedef struct {
    fmpq_mpoly_t top, bottom; /* the bottom is monic */
    const fmpq_mpoly_ctx_struct *ring;
} quotient;

/* op(argument) for sqrt, exp, log and sin; otherwise the value of a node. */
typedef struct {
    graph_op op;
    node n;
    quotient argument;
    fmpq_mpoly_t relation; /* zero, or a power of the atom minus its value in older atoms */
} atom;

/* Start from algebra_init. Atom i is variable MAX_ATOMS - 1 - i, so newer atoms lead. */
typedef struct {
    fmpq_mpoly_ctx_t ring;
    atom atoms[MAX_ATOMS];
    slong atom_count;
    slong work; /* what is left */
} algebra;

void algebra_init(algebra *A);
void algebra_clear(algebra *A);
quotient quotient_zero(const algebra *A);
void quotient_clear(quotient *x);
void quotient_set(quotient *out, const quotient *x);
/* The type of a temporary that is cleared when its block is left. */
#define SCOPED_QUOTIENT __attribute__((cleanup(quotient_clear))) quotient

/* These return false, leaving `out` meaningless, if the result is too large. `out` may be an
 * operand. A divisor must not be the zero quotient. */
bool algebra_binary(algebra *A, quotient *out, graph_op op, const quotient *x, const quotient *y);
bool algebra_power(algebra *A, quotient *out, const quotient *x, slong exponent);
/* op(x) for sqrt, exp, log, sin and cos; `out` is not `x`. */
bool algebra_function(algebra *A, quotient *out, graph_op op, const quotient *x);
/* The node itself as an atom, of which nothing is known. Any `n` will do for OP_PI. */
bool algebra_opaque(algebra *A, quotient *out, graph_op op, node n);

/* A bound on the bits of each coefficient. */
slong polynomial_bits(const fmpq_mpoly_t p);
/* The total degree, or -1 for 0. Several times quicker than FLINT's, with so many variables. */
slong polynomial_degree(const algebra *A, const fmpq_mpoly_t p);
/* Whether `p` is small enough to factor. */
bool algebra_is_small(const algebra *A, const fmpq_mpoly_t p);
/* True only if the monic `p` is nowhere negative. */
bool algebra_is_nonnegative(const algebra *A, const fmpq_mpoly_t p);

#endif
