/* The p-system's theorem in words. */
#ifndef TRUSTED_PROOF_P_SYSTEM_STATEMENT_H
#define TRUSTED_PROOF_P_SYSTEM_STATEMENT_H

#include "trusted/proof/p_system/conclusion.h"

void p_system_statement(text *out, const void *state, const bound_list *bounds);

#endif
