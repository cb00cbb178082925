/* Proving and auditing within the test program, unsigned and on two threads. */
#ifndef SUPPORT_PROOFS_H
#define SUPPORT_PROOFS_H

#include "support/harness.h"
#include "tools/audit/audit.h"

/* Parses a problem's text, which must be well formed. */
problem *problem_of(const char *contents);
/* Parses definitions, and sets `n` to their function e of the inputs 0 and 1. */
source *formula_of(node *n, const char *contents);
/* Proves a problem's text into the file `certificate`. `out` may be NULL. */
bool prove_text(theorem *out, const char *contents, const char *certificate, fault *why);
/* Proves it into the scratch file `name`, which must work, and returns the path. */
const char *proved(const char *name, const char *contents);
/* Demands "not proved" with `part` in the reason, and no certificate. */
void assert_not_proved(const char *contents, const char *part);

/* `out` may be NULL. */
bool audit_path(theorem *out, const char *certificate, bool arb_only, fault *why);
/* Demands that both engines confirm it. */
void assert_valid(const char *certificate);
/* Demands "invalid" with `part` in the reason. */
void assert_invalid(const char *certificate, const char *part);

#endif
