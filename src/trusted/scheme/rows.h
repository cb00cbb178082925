/* Arrays of intervals over the rows |j| <= W. Each is indexed from row 0. */
#ifndef TRUSTED_SCHEME_ROWS_H
#define TRUSTED_SCHEME_ROWS_H

#include "trusted/interval/engine.h"

typedef struct {
    const engine *engine;
    slong W;
    vec all;
    vec *arrays;
    size_t count, taken;
} row_pool;

/* Room for `count` arrays of zeros. Clear the pool even if this fails. */
bool row_pool_init(row_pool *pool, const engine *e, slong W, slong count, fault *why);
void row_pool_clear(row_pool *pool);
/* The next `count` arrays, which must be within the room asked for. */
vec *row_pool_take(row_pool *pool, slong count);

/* The number of rows |j| <= half. */
static inline size_t row_count(slong half) {
    return (size_t)(2 * half + 1);
}

void vec_fill_fraction(const engine *e, vec out, slong numerator, slong denominator, size_t n);

#endif
