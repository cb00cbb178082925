/* Writes docs/format/inverse.md. Each result is a new value, or NULL if memory ran out. */
#ifndef SEARCH_STANDING_ENCODE_H
#define SEARCH_STANDING_ENCODE_H

#include "trusted/json/dyadics.h"
#include "trusted/proof/standing/piece.h"

/* What field_dyadics and field_table read. A list keeps 53 bits of its largest number. */
json_t *field_of_dyadics(const double *values, slong count, slong stride);
json_t *field_of_table(const double *values, table_shape shape);
json_t *standing_piece_encode(const standing_piece *p, const standing_setup *setup);

/* The nearest multiple of the largest power of two that is at most `grain`. */
double round_to_grain(double value, double grain);

#endif
