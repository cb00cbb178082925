/* Turns a record of the existence proof into one of linear stability. */
#ifndef SEARCH_LINEAR_PIECE_H
#define SEARCH_LINEAR_PIECE_H

#include "trusted/proof/linear/theorem.h"

/* A new record. With `shrink`, the search may ask for a smaller ball instead: it then refuses, and
 * sets *shrink to the factor, which is above 1. */
json_t *linear_record(double *shrink, const linear_setup *setup, json_t *shock, fault *why);

#endif
