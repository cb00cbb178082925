/* Engines: tables of interval operations on whole arrays.
 *
 * An element is a closed bounded interval, or undefined. Every result encloses all exact results.
 * It is undefined if an operand is, if the operation is undefined somewhere on the operands, or on
 * overflow. The fast paths agree bit for bit. Operations leave the caller's floating-point state
 * as it was, and do not depend on it. `out` may be an operand, but may not overlap one at an
 * offset. */
#ifndef TRUSTED_INTERVAL_ENGINE_H
#define TRUSTED_INTERVAL_ENGINE_H

#include "trusted/base/fault.h"
#include "trusted/base/numbers.h"

/* A view into an array of elements, in the engine's number type. `lo` holds the lower ends
 * negated, so that both ends round upwards. */
typedef struct {
    char *lo, *hi;
} vec;

typedef struct engine engine;
typedef struct instruction instruction;
typedef void unary_op(const engine *e, vec out, vec a, size_t n);
typedef void binary_op(const engine *e, vec out, vec a, vec b, size_t n);

struct engine {
    const char *name;
    size_t element_size;
    slong precision;

    /* n zeros; lo is NULL if memory ran out. Destroying such a vec, or {0}, does nothing. */
    vec (*create)(const engine *e, size_t n);
    void (*destroy)(const engine *e, vec a, size_t n);

    /* out[i] = [lo[i], hi[i]], exactly; pass one array twice for points. */
    void (*set_doubles)(const engine *e, vec out, const double *lo, const double *hi, size_t n);
    /* Every out[i] encloses [lo, hi]. */
    void (*fill)(const engine *e, vec out, const arf_t lo, const arf_t hi, size_t n);
    /* Outward-rounded ends; -inf and +inf for an element that is undefined. */
    void (*get_doubles)(const engine *e, double *lo, double *hi, vec a, size_t n);
    /* The ends of a[0]; false, with both NaN, if it is undefined. */
    bool (*get)(const engine *e, arf_t lo, arf_t hi, vec a);

    unary_op *copy, *neg, *abs, *sqr, *sqrt, *exp, *log, *sin, *cos;
    unary_op *spread; /* [-m, m], where m is the largest absolute value in a */
    unary_op *repeat; /* every out[i] = a[0] */
    binary_op *add, *sub, *mul, *div, *min, *max, *hull;
    binary_op *addmul; /* out += a * b */
    binary_op *scale;  /* out[i] = a[i] * b[0] */

    /* Carries out each instruction in turn on n elements: see instruction.h. */
    void (*run)(const engine *e, const instruction *list, size_t count, size_t n);
};

/* The widest SIMD path that this processor has, once it has passed its self-test; else NULL.
 * SHOCKCERT_SIMD, if it names a path, caps the choice. */
const engine *engine_fast(void);
/* The path "avx512", "avx2" or "portable"; false if it is missing or fails its self-test. */
bool engine_fast_path(engine *out, const char *name);
/* End points in Arb's floating-point type. Keep the table alive as long as its arrays. */
engine engine_arb(slong precision);

static inline vec vec_at(const engine *e, vec a, slong offset) {
    slong bytes = offset * (slong)e->element_size;
    return (vec){a.lo + bytes, a.hi + bytes};
}

/* The same elements, read and written with the opposite sign. */
static inline vec vec_negated(vec a) {
    return (vec){a.hi, a.lo};
}

void vec_fill_rational(const engine *e, vec out, const fmpq_t value, size_t n);
void vec_fill_arb(const engine *e, vec out, const arb_t value, size_t n);
/* A ball around a[0]; not finite if that is undefined. */
void vec_get_arb(const engine *e, arb_t out, vec a);

#endif
