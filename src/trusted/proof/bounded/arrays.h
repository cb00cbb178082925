/* Small operations on arrays of intervals, shared by the bounded-domain theorems. */
#ifndef TRUSTED_PROOF_BOUNDED_ARRAYS_H
#define TRUSTED_PROOF_BOUNDED_ARRAYS_H

#include "trusted/base/decimal.h"
#include "trusted/interval/program.h"

/* 1 or -1 if every member of a[0] has that sign, else 0. */
int vec_sign(const engine *e, vec a);
/* The length of the leading run of elements that are certainly positive. */
slong vec_positive_run(const engine *e, vec a, slong n);
/* The length of the leading run of elements that are defined. */
slong vec_defined_run(const engine *e, vec a, slong n);

typedef struct {
    double lo, hi;
} span;
/* Bounds on a[0..n), infinite if any element is undefined. */
span vec_span(const engine *e, vec a, slong n);

/* "[lo, hi]" for a[0], or one number if both ends print alike. For messages. */
typedef struct {
    char text[2 * sizeof(decimal) + 8];
} vec_text;
vec_text vec_show(const engine *e, vec a);

/* out[i] = first + i. */
void vec_count(const engine *e, vec out, slong first, slong n);
/* out[i] encloses `formula` at input 0 = in[i]. The arrays may not overlap. */
bool vec_apply(const engine *e, vec out, const graph *g, node formula, vec in, slong n, fault *why);

#endif
