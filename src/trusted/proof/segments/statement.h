/* The segment theorem in words. */
#ifndef TRUSTED_PROOF_SEGMENTS_STATEMENT_H
#define TRUSTED_PROOF_SEGMENTS_STATEMENT_H

#include "trusted/proof/method.h"
#include "trusted/proof/segments/piece.h"

void segments_statement(text *out, const segment_setup *setup, const json_t *bounds);

#endif
