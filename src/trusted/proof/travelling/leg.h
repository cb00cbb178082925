/* One step of an itinerary, which may start in any of a few neighbouring blocks. */
#ifndef TRUSTED_PROOF_TRAVELLING_LEG_H
#define TRUSTED_PROOF_TRAVELLING_LEG_H

#include "trusted/interval/rounding.h"
#include "trusted/proof/travelling/block.h"

#include <math.h>

/* The loops that take the time run on LANES doubles at once, and may overrun by as many. Each lane
 * does the same operations on every processor. */
enum { LANES = 8 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
typedef int64_t lane_bits __attribute__((vector_size(sizeof(lanes)), aligned(8)));
#define LANES_AT(pointer) (*(lanes *)(pointer))
#define LANES_ABS(x) ((lanes)((lane_bits)(x) & INT64_MAX))
#if defined(ARITH_X86) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDE
#endif

/* The blocks first..last, counted on the whole line. Their turns differ by at most MAX_LEG_TURNS. */
typedef struct {
    slong first, last;
} span;
enum { MAX_LEG_TURNS = 3 };

/* One matrix A0, and arrays as in block.h that bound those of every block of a span against that
 * matrix. The excess also covers the rounding of a product with A0. Rows are counted as in the
 * span's first block. */
typedef struct {
    const block_table *table;
    slong half;   /* arrays hold the rows |j| <= half */
    double *fall; /* 1 up to row K, then falling as the radii do */
    double *values;
} leg;

static inline double *leg_array(const leg *g, slong array) {
    return g->values + array * (2 * g->half + 1) + g->half;
}

/* For legs on rows up to `edge`. Clear it even if this fails. */
bool leg_init(leg *g, const block_table *t, slong edge, fault *why);
void leg_clear(leg *g);
/* Fills the rows lo..hi, and the radii within `reach` of them. All else stays finite. */
void leg_fill(leg *g, span blocks, slong lo, slong hi);

#endif
