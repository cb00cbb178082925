/* Constants: whatever uses no input, over a range of the parameter. */
#ifndef TRUSTED_INTERVAL_CONSTANT_H
#define TRUSTED_INTERVAL_CONSTANT_H

#include "trusted/expr/graph.h"
#include "trusted/interval/engine.h"

/* Encloses a node that uses no input, for every parameter in [lo, hi] (both NULL if there is
 * none). False, with the cause, if it is undefined or a root is missing or not unique. */
bool constant_enclose(arb_t out, const graph *g, node n, const fmpq *lo, const fmpq *hi,
                      slong precision, fault *why);

/* Proves that `n`, a function of one input or of the unknown, has exactly `count` zeros in
 * [from, to], 0 or 1, for every parameter in [lo, hi]. False if it has more or that is unclear. */
bool zeros_count(int *count, const graph *g, node n, const arf_t from, const arf_t to,
                 const fmpq *lo, const fmpq *hi, slong precision, fault *why);

/* For machines: the constants of a whole formula (formula.h). */
struct formula;
struct evaluation;
/* Also encloses the outputs that do not use the parameter. Clear it even if this fails. */
bool evaluation_init(struct evaluation *v, const struct formula *f, slong precision);
void evaluation_clear(struct evaluation *v);
/* Encloses the other outputs over [lo, hi]. */
void evaluation_bind(struct evaluation *v, const fmpq *lo, const fmpq *hi);

#endif
