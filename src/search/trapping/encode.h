/* The JSON of docs/format/trapping.md. NULL if memory ran out. */
#ifndef SEARCH_TRAPPING_ENCODE_H
#define SEARCH_TRAPPING_ENCODE_H

#include "trusted/proof/trapping/theorem.h"

#include <jansson.h>

json_t *trap_setup_encode(const trap_setup *s, const fmpq_t euler_step);
/* Each row is rounded by less than 2^-14 of its radius. */
json_t *trap_piece_encode(const trap_piece *p);

#endif
