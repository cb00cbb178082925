/* Rational functions of the parameter, whose enclosures are far narrower once terms have cancelled.
 */
#ifndef TRUSTED_EXACT_LOWEST_TERMS_H
#define TRUSTED_EXACT_LOWEST_TERMS_H

#include "trusted/expr/graph.h"

/* Equals `n` wherever `n` is defined. It is `n` itself unless that is a small rational function of
 * the parameter. */
node lowest_terms(graph *g, node n);

#endif
