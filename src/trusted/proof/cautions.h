/* What a statement about a shock on the line says beside its theorem: whether the far field is
 * stable, and whether the shock is an entropy shock. */
#ifndef TRUSTED_PROOF_CAUTIONS_H
#define TRUSTED_PROOF_CAUTIONS_H

#include "trusted/base/text.h"
#include "trusted/scheme/conditions.h"

/* Starts a line of a statement that reports a failure. */
#define CAUTION_MARK "WARNING"

typedef struct {
    condition far_field, entropy;
    bool unguarded; /* the theorem is about g with a tolerance set to 0 */
} cautions;

/* Opens a statement with a warning, if the flags of problem_rewrite show another function than the
 * written g. */
void cautions_open(text *statement, unsigned rewritten);

/* Says if g was extended. Then decides the two conditions from the problem alone, and adds a line
 * for each to the statement. */
cautions cautions_state(text *statement, const problem *pr, unsigned rewritten);

#endif
