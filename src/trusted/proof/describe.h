/* The parts of a statement that the theorems share. Every number in them is exact. */
#ifndef TRUSTED_PROOF_DESCRIBE_H
#define TRUSTED_PROOF_DESCRIBE_H

#include "trusted/base/decimal.h"
#include "trusted/base/text.h"
#include "trusted/lang/problem.h"
#include "trusted/proof/result.h"

/* " f(u) = u^2/2; lambda = 1/2." and so on. */
void describe_givens(text *out, const problem *pr);
/* One sentence with the scheme, the flux, the end states and every other constant. */
void describe_scheme(text *out, const problem *pr);
/* "Euler steps", or the like. */
void describe_time(text *out, const shock_problem *shock);
/* "every q in [0, 1]", "q = 1/4" and so on. */
void describe_masses(text *out, const shock_problem *shock);
/* `before`, then the fraction, however long. */
void describe_rational(text *out, const char *before, const fmpq_t value);
/* "every NAME in [lo, hi]". */
void describe_range(text *out, const char *name, const fmpq_t lo, const fmpq_t hi);
/* "w_j = (alpha)^j for j >= 0 and ...". */
void describe_weights(text *out, const fmpq_t alpha, const fmpq_t beta);
/* A stored bound in the usual spelling, whichever the file has; "?" if there is none. */
decimal describe_bound(const bound_list *bounds, const char *key);
/* The same, in brackets where a power or a product would need them. */
decimal describe_factor(const bound_list *bounds, const char *key);

#endif
