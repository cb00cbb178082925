/* Bounds on a program over a cube, by bisection. */
#ifndef TRUSTED_PROOF_JIANG_YU_BOX_H
#define TRUSTED_PROOF_JIANG_YU_BOX_H

#include "trusted/interval/program.h"
#include "trusted/lang/problem.h"

enum { BOX_MAX_VARIABLES = 2 * MAX_HALF_STENCIL, BOX_MAX_TERMS = 256 };

/* The claim that every output k is defined, and at most *limit[k] in absolute value, whenever the
 * first `variables` inputs lie in [*lo, *hi] and each later input i is at most *size[i] in
 * absolute value. The numbers are read when the claim is tested. */
typedef struct {
    program *code;
    size_t variables, inputs, outputs;
    const double *lo, *hi; /* a NULL lo stands for -*hi */
    const double *size[BOX_MAX_TERMS], *limit[BOX_MAX_TERMS];
} box_claim;

typedef enum {
    BOX_HOLDS,
    BOX_FALSE,     /* an output exceeds its limit on a whole box */
    BOX_UNDECIDED, /* a box became too small to split */
    BOX_EXHAUSTED, /* the work ran out */
    BOX_NO_MEMORY
} box_verdict;

/* BOX_HOLDS only if the claim is true. Spends about `work` interval operations at most. `where`
 * receives a point of the last box tried, one coordinate for each variable. */
box_verdict box_test(double *where, const box_claim *claim, const engine *e, double work);

#endif
