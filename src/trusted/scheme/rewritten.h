/* A problem whose numerical flux is rewritten: docs/theory/rewriting.md. */
#ifndef TRUSTED_SCHEME_REWRITTEN_H
#define TRUSTED_SCHEME_REWRITTEN_H

#include "trusted/base/text.h"
#include "trusted/lang/problem.h"
#include "trusted/rewrite/rewrite.h"

/* A certificate's setup has this key, with one of these values, if its proof is of the rewritten g.
 */
#define REWRITE_KEY "rewrite"
typedef enum { KEEP_TOLERANCES = 1, DROP_TOLERANCES = 2 } rewrite_mode;

/* Replaces g, and gives the flags of rewrite.h. Every hypothesis is checked later, and so of the
 * new g. Refuses if that is seen to differ from the written one. */
bool problem_rewrite(unsigned *flags, problem *pr, rewrite_mode mode, fault *why);

#endif
