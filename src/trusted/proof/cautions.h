/* What a statement about a shock on the line says beside its theorem: whether the far field is
 * stable, and whether the shock is an entropy shock. */
#ifndef TRUSTED_PROOF_CAUTIONS_H
#define TRUSTED_PROOF_CAUTIONS_H

#include "trusted/base/text.h"
#include "trusted/scheme/conditions.h"

typedef struct {
    condition far_field, entropy;
} cautions;

/* Decides both from the problem alone, and adds a line for each to the statement. */
cautions cautions_state(text *statement, const problem *pr);
/* "stable", "unstable" or "undecided"; "satisfied", "violated" or "undecided". */
const char *cautions_far_field_word(cautions c);
const char *cautions_entropy_word(cautions c);
/* The failures in a few words, or NULL if none is known. */
const char *cautions_warning(cautions c);
/* Whether this line of a statement reports a failure. */
bool cautions_is_warning(const char *line);

#endif
