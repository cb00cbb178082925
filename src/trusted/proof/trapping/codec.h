/* The trapping method's setup and pieces from JSON (docs/format/trapping.md). */
#ifndef TRUSTED_PROOF_TRAPPING_CODEC_H
#define TRUSTED_PROOF_TRAPPING_CODEC_H

#include "trusted/proof/trapping/theorem.h"

#include <jansson.h>

enum { MAX_TRAP_SEGMENTS = 1 << 14, MAX_TRAP_EXPONENT = 300 };

/* Into an initialised setup. */
bool trap_setup_decode(trap_setup *s, const json_t *object, fault *why);
/* Into {0}. Clear the piece even if this fails. */
bool trap_piece_decode(trap_piece *p, const trap_setup *s, const json_t *record, fault *why);

#endif
