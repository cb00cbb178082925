/* Jiang and Yu's theorem in words. */
#ifndef TRUSTED_PROOF_JIANG_YU_STATEMENT_H
#define TRUSTED_PROOF_JIANG_YU_STATEMENT_H

#include "trusted/proof/describe.h"
#include "trusted/proof/jiang_yu/theorem.h"

void jy_statement(text *out, const jy_theorem *t, const bound_list *bounds);

#endif
