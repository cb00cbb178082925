/* The travelling theorem in words. */
#ifndef TRUSTED_PROOF_TRAVELLING_STATEMENT_H
#define TRUSTED_PROOF_TRAVELLING_STATEMENT_H

#include "trusted/proof/describe.h"
#include "trusted/proof/line/piece.h"

void travelling_statement(text *out, const segment_setup *setup, const bound_list *bounds);

#endif
