/* The inner box at one mass, as narrow as doubles allow: "One mass" in docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_INNER_H
#define TRUSTED_PROOF_TRAPPING_INNER_H

#include "trusted/proof/trapping/theorem.h"

/* Whether the claim starts from a box of this piece at the mass q. */
bool trap_piece_has(const trap_setup *s, const trap_piece *p, const fmpq_t q);

/* For such a q, and a piece that holds: from some step on, an orbit in the boxes lies in `out`
 * whenever its mass is q. The work stops once trap_box_spread is below `goal`, or falls no more.
 * With a stride that holds after whole strides, and `out` is the box that the piece gives.
 * Clear `out` even if this fails. */
bool trap_inner_box(trap_box *out, const trap_setup *s, const trap_piece *p, const fmpq_t q,
                    double goal, const engine *e, const context *ctx, fault *why);

/* Encloses u_j for the states of a box without slopes. */
void trap_box_cell(arb_t u, const trap_box *b, slong j, const arb_t middle, const arb_t jump);

#endif
