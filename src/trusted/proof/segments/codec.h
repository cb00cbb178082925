/* The segment method's setup and pieces as JSON (docs/format/segments.md). */
#ifndef TRUSTED_PROOF_SEGMENTS_CODEC_H
#define TRUSTED_PROOF_SEGMENTS_CODEC_H

#include "trusted/proof/segments/piece.h"

#include <jansson.h>

/* `precision` is 53 if doubles should do, else the bits that the search worked with. */
json_t *setup_encode(const segment_setup *setup, slong precision);
bool setup_decode(segment_setup *setup, slong *precision, const json_t *object, fault *why);

json_t *piece_encode(const piece *p, const segment_setup *setup);
/* Into an initialised piece. */
bool piece_decode(piece *p, const segment_setup *setup, const json_t *record, fault *why);

#endif
