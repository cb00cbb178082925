/* Writes what trusted/proof/jiang_yu/codec.h reads. NULL if memory ran out. */
#ifndef SEARCH_JIANG_YU_ENCODE_H
#define SEARCH_JIANG_YU_ENCODE_H

#include "trusted/proof/jiang_yu/codec.h"

/* Rounds the setup's doubles outwards. */
json_t *jy_setup_write(const jy_setup *s);
json_t *jy_piece_write(const jy_piece *piece);

#endif
