/* Whether two problems make the same claim. */
#ifndef TOOLS_AUDIT_CLAIM_H
#define TOOLS_AUDIT_CLAIM_H

#include "trusted/lang/problem.h"

/* True if the canonical texts are equal or, for shocks on the line, the formulas and settings are,
 * up to names, helper definitions and the order of commuting operands. The refusal quotes a
 * definition that differs. A wanted `property = best` matches any property. */
bool claim_matches(const problem *found, const problem *wanted, fault *why);

#endif
