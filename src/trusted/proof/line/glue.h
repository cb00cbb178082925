/* Lemma 3: two proofs speak of one shock. */
#ifndef TRUSTED_PROOF_LINE_GLUE_H
#define TRUSTED_PROOF_LINE_GLUE_H

#include "trusted/scheme/ball.h"

/* Whether the shock of one sup-norm ball lies in the other ball. With `turn` 0 both have the same
 * q. With `turn` 1, a's q is b's plus 1/phases: a's phase k is b's phase k + 1, and a's last phase
 * is b's first, moved a cell to the right. The balls share alpha and beta. */
bool balls_glue(const shock_ball *a, const shock_ball *b, slong turn);

#endif
