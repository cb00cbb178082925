/* Writes what trusted/proof/line/codec.h reads. NULL if memory ran out. */
#ifndef SEARCH_SEGMENTS_ENCODE_H
#define SEARCH_SEGMENTS_ENCODE_H

#include "trusted/proof/line/codec.h"

json_t *setup_encode(const segment_setup *setup, slong precision);
json_t *piece_encode(const piece *p, const segment_setup *setup);

#endif
