/* Zeros of a formula in one variable, for every parameter in the evaluation's range. */
#ifndef TRUSTED_INTERVAL_ROOT_H
#define TRUSTED_INTERVAL_ROOT_H

#include "trusted/interval/formula.h"

/* Encloses the OP_ROOT term i. Returns NULL, or why there is no proof of exactly one zero. */
const char *root_enclose(evaluation *v, node i);
/* Counts the zeros of term i on [from, to]: 0 or 1. Returns NULL, or why it could not. */
const char *root_count(int *count, evaluation *v, node i, const arf_t from, const arf_t to);

#endif
