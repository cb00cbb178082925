/* Jiang and Yu's setup and pieces from JSON (docs/format/jiang-yu.md), within the limits of
 * trusted/proof/jiang_yu/witness.h. */
#ifndef TRUSTED_PROOF_JIANG_YU_CODEC_H
#define TRUSTED_PROOF_JIANG_YU_CODEC_H

#include "trusted/proof/jiang_yu/theorem.h"

#include <jansson.h>

bool jy_setup_read(jy_setup *s, const json_t *setup, fault *why);
/* Clear the piece even if this fails. */
bool jy_piece_read(jy_piece *piece, const json_t *record, slong J, fault *why);

#endif
