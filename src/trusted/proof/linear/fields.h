/* Lemma 2 of docs/theory/linear-stability.md: an exact basis near the witness's, in which no
 * outgoing field feeds an incoming one at the end state. */
#ifndef TRUSTED_PROOF_LINEAR_FIELDS_H
#define TRUSTED_PROOF_LINEAR_FIELDS_H

#include "trusted/proof/linear/slopes.h"

#if __FLINT_VERSION >= 3
#include <flint/arb_mat.h>
#include <flint/arb_poly.h>
#else
#include <arb_mat.h>
#include <arb_poly.h>
#endif

enum { FIELD_PRECISION = 128 };

/* Row a of `basis` measures field a, and the outgoing fields come last. Encloses the exact basis Q
 * and its inverse P, for each parameter in [lo, hi] (both 0 if there is none). */
bool fields_enclose(arb_mat_t Q, arb_mat_t P, const double *basis, const flux_slopes *s, int side,
                    const fmpq_t lo, const fmpq_t hi, fault *why);

/* The lemma itself, for B = Q f' P. Widens Q and P to hold the exact basis, and overwrites B. False
 * if the hypothesis fails. */
bool fields_separate(arb_mat_t Q, arb_mat_t P, arb_mat_t B, slong incoming);

#endif
