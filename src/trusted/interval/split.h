/* The split engine: an element is a double, its head, plus an interval of doubles, its rest. So
 * 1/2 + 1e-20 keeps its small part, at a few times the fast engine's cost. Sums, products,
 * quotients, powers and kinks keep about 100 bits; other functions have those of a double. */
#ifndef TRUSTED_INTERVAL_SPLIT_H
#define TRUSTED_INTERVAL_SPLIT_H

#include "trusted/interval/instruction.h"

enum { SPLIT_PRECISION = 106 };

/* On the same path as a fast engine. False if that is NULL, or if the self-test fails. */
bool engine_split(engine *out, const engine *fast);

/* They need FE_UPWARD. */
kernel split_avx512, split_avx2, split_portable;

#endif
