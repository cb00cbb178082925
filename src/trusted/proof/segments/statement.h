/* The segment theorem in words. */
#ifndef TRUSTED_PROOF_SEGMENTS_STATEMENT_H
#define TRUSTED_PROOF_SEGMENTS_STATEMENT_H

#include "trusted/proof/describe.h"
#include "trusted/proof/line/piece.h"

/* `averaged` is the given problem if the setup is that of an euler_view, else NULL. */
void segments_statement(text *out, const segment_setup *setup, const problem *averaged,
                        const bound_list *bounds);

#endif
