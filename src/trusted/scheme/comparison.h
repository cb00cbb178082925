/* A second line of defence behind the rewriting rules: docs/theory/rewriting.md. */
#ifndef TRUSTED_SCHEME_COMPARISON_H
#define TRUSTED_SCHEME_COMPARISON_H

#include "trusted/lang/problem.h"

/* `formulas` are `count` written ones, and then what has become of them, with the flags of
 * rewrite.h. Refuses if on some sample stencil a pair provably differs by more than those allow. */
bool fluxes_compare(const problem *pr, const node *formulas, size_t count, unsigned flags,
                    fault *why);

#endif
