/* The fast engine in plain C, one element at a time. */
#include <math.h>

#include "trusted/interval/instruction.h"
#include "trusted/interval/rounding.h"
#include "trusted/interval/split.h"

#define KERNEL kernel_portable
#define TARGET
#define LANEWISE static inline __attribute__((always_inline))
#define LANE_COUNT 1

typedef double lanes;
typedef uint64_t words;

#define splat(x) ((double)(x))
#define load(from, count) ((void)(count), *(from))
#define store(to, x, count) ((void)(count), *(to) = (x))

LANEWISE lanes if_less(lanes x, lanes y, lanes a, lanes b) {
    return x < y ? a : b;
}

LANEWISE lanes larger(lanes a, lanes b) {
    return a > b ? a : b;
}

LANEWISE lanes smaller(lanes a, lanes b) {
    return a < b ? a : b;
}

LANEWISE lanes root(lanes x) {
    return x < 0 ? NAN : sqrt(x);
}

#include "trusted/interval/kernel.h"

#define SPLIT_KERNEL split_portable
#define evens(a, b) ((void)(b), (a))
#define odds(a, b) ((void)(a), (b))
#include "trusted/interval/kernel_split.h"
