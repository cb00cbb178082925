/* The airfoil's theorem in words. */
#ifndef TRUSTED_PROOF_AIRFOIL_STATEMENT_H
#define TRUSTED_PROOF_AIRFOIL_STATEMENT_H

#include "trusted/proof/airfoil/conclusion.h"

void airfoil_statement(text *out, const void *state, const bound_list *bounds);

#endif
