#ifndef TRUSTED_PROOF_TRAPPING_STATEMENT_H
#define TRUSTED_PROOF_TRAPPING_STATEMENT_H

#include "trusted/proof/describe.h"
#include "trusted/proof/trapping/setup.h"

void trapping_statement(text *out, const trap_setup *setup, const bound_list *bounds);

#endif
