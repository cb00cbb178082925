/* Problem files, read and evaluated. */
#ifndef SUPPORT_LANGUAGE_H
#define SUPPORT_LANGUAGE_H

#include "support/proofs.h"

/* With one --set, which may be NULL. The problem must be well formed. */
problem *problem_with(const char *contents, const char *setting);
/* The problem as an auditor reads it: from its canonical text. */
problem *canonical_problem_of(const char *contents);
/* Demands an input fault with `part` in its message. */
void assert_bad_problem(const char *contents, const char *part);
/* A formula of `count` inputs, in floating point. */
double value_at(const problem *pr, node n, const double *inputs, size_t count);

#endif
