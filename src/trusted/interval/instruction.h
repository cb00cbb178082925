/* What an engine implements. Its table of operations and all programs are built on this. */
#ifndef TRUSTED_INTERVAL_INSTRUCTION_H
#define TRUSTED_INTERVAL_INSTRUCTION_H

#include "trusted/expr/graph.h"
#include "trusted/interval/engine.h"

/* The codes are these and the graph's operations from OP_SQRT on, less OP_SUB and OP_MIN. */
enum {
    DO_COPY = OP_BRANCH + 1,
    DO_IMPORT, /* set_doubles, on the fast paths only */
    DO_EXPORT, /* get_doubles, likewise */
    DO_SQR,
    DO_SPREAD,
    DO_HULL,
    DO_ADDMUL, /* a * b + c */
    DO_REPEAT, /* b[0] */
    DO_SHIFT,  /* a + b[0] */
    DO_SCALE   /* a * b[0] */
};

enum { WIDEST_VECTOR = 8 };

struct instruction {
    int code;
    int32_t exponent;
    bool padded; /* the arrays have scratch elements up to a multiple of WIDEST_VECTOR */
    vec out, a, b, c;
};

static inline bool instruction_broadcasts(int code) {
    return code >= DO_REPEAT;
}

/* Accepts OP_NEG, OP_SUB and OP_MIN too, which are other operations on negated views. */
static inline instruction instruction_make(int code, int32_t exponent, vec out, vec a, vec b,
                                           vec c) {
    switch (code) {
    case OP_NEG:
        return (instruction){DO_COPY, 0, false, out, vec_negated(a), b, c};
    case OP_SUB:
        return (instruction){OP_ADD, 0, false, out, a, vec_negated(b), c};
    case OP_MIN:
        return (instruction){OP_MAX, 0, false, vec_negated(out), vec_negated(a), vec_negated(b), c};
    default:
        return (instruction){code, exponent, false, out, a, b, c};
    }
}

/* Sets `copy` to `scale` in the table, in terms of `run`. */
void engine_complete(engine *e);

/* The fast paths. They need FE_UPWARD. */
typedef void kernel(const instruction *list, size_t count, size_t n);
kernel kernel_avx512, kernel_avx2, kernel_portable;
/* Element i of the output is OP_LOG, OP_SIN or OP_COS of [-below, above], through Arb. */
void kernel_through_arb(const instruction *x, size_t i, double below, double above);

#endif
