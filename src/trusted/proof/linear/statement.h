#ifndef TRUSTED_PROOF_LINEAR_STATEMENT_H
#define TRUSTED_PROOF_LINEAR_STATEMENT_H

#include "trusted/proof/standing/family.h"

void linear_statement(text *out, const standing_setup *setup, const bound_list *bounds);

#endif
