/* The duct's theorem in words. */
#ifndef TRUSTED_PROOF_DUCT_STATEMENT_H
#define TRUSTED_PROOF_DUCT_STATEMENT_H

#include "trusted/proof/duct/conclusion.h"

void duct_statement(text *out, const void *state, const bound_list *bounds);

#endif
