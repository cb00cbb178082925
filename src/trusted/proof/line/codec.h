/* The segment method's setup and pieces from JSON (docs/format/segments.md). */
#ifndef TRUSTED_PROOF_LINE_CODEC_H
#define TRUSTED_PROOF_LINE_CODEC_H

#include "trusted/proof/line/piece.h"

#include <jansson.h>

enum { MAX_EXPONENT = 400 }; /* of the power of two in a dyadic list */

/* `precision` is 53 if doubles should do, else the bits that the search worked with. */
bool setup_decode(segment_setup *setup, slong *precision, const json_t *object, fault *why);

/* Into an initialised piece. */
bool piece_decode(piece *p, const segment_setup *setup, const json_t *record, fault *why);

#endif
