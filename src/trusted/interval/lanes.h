/* Loops in plain doubles, LANES at a time, which may overrun by as many. Each lane does the same
 * operations on every processor. A function marked WIDE runs on the widest path at hand. */
#ifndef TRUSTED_INTERVAL_LANES_H
#define TRUSTED_INTERVAL_LANES_H

#include "trusted/interval/rounding.h"

#include <stdint.h>

enum { LANES = 8 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
typedef int64_t lane_bits __attribute__((vector_size(sizeof(lanes)), aligned(8)));
#define LANES_AT(pointer) (*(lanes *)(pointer))
#define LANES_ABS(x) ((lanes)((lane_bits)(x)&INT64_MAX))
#if defined(ARITH_X86) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDE
#endif

#endif
