#include "trusted/scheme/rows.h"

#include <assert.h>
#include <stdlib.h>

bool row_pool_init(row_pool *pool, const engine *e, slong W, slong count, fault *why) {
    *pool = (row_pool){.engine = e, .W = W, .count = (size_t)count};
    pool->all = e->create(e, pool->count * row_count(W));
    pool->arrays = calloc(pool->count, sizeof(vec));
    if (!pool->all.lo || !pool->arrays)
        return fault_memory(why);
    for (slong i = 0; i < count; i++)
        pool->arrays[i] = vec_at(e, pool->all, i * (slong)row_count(W) + W);
    return true;
}

void row_pool_clear(row_pool *pool) {
    if (pool->engine)
        pool->engine->destroy(pool->engine, pool->all, pool->count * row_count(pool->W));
    free(pool->arrays);
}

vec *row_pool_take(row_pool *pool, slong count) {
    assert(pool->taken + (size_t)count <= pool->count);
    pool->taken += (size_t)count;
    return pool->arrays + pool->taken - count;
}

void vec_fill_fraction(const engine *e, vec out, slong numerator, slong denominator, size_t n) {
    SCOPED(fmpq, value);
    fmpq_set_si(value, numerator, (ulong)denominator);
    vec_fill_rational(e, out, value, n);
}
