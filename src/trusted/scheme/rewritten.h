/* A problem whose numerical flux is rewritten: docs/theory/rewriting.md. */
#ifndef TRUSTED_SCHEME_REWRITTEN_H
#define TRUSTED_SCHEME_REWRITTEN_H

#include "trusted/base/text.h"
#include "trusted/lang/problem.h"

/* A certificate's setup has this key, with this value, if its proof is of the rewritten g. */
#define REWRITE_KEY "rewrite"
enum { REWRITE_VERSION = 1 };

/* Replaces g, and gives the flags of rewrite.h. Every hypothesis is checked later, and so of the
 * new g. */
bool problem_rewrite(unsigned *flags, problem *pr, fault *why);
/* Adds a line to a statement for each way in which the new g is not the written one. */
void rewritten_state(text *statement, unsigned flags);

#endif
