/* Whether two problems make the same claim. */
#ifndef CERT_CLAIM_H
#define CERT_CLAIM_H

#include "lang/problem.h"

/* True if the canonical texts are equal or, for shocks on the line, the formulas and settings are,
 * up to names, helper definitions and the order of commuting operands. The refusal quotes a
 * definition that differs. */
bool claim_matches(const problem *found, const problem *wanted, fault *why);

#endif
