/* Coverage of the claim by checked pieces, and the gluing of neighbouring samples. */
#ifndef TRUSTED_PROOF_JIANG_YU_CHAIN_H
#define TRUSTED_PROOF_JIANG_YU_CHAIN_H

#include "trusted/proof/jiang_yu/theorem.h"

/* Starts as {0}. */
typedef struct {
    slong samples;       /* so far, from the theorem's first on */
    jy_piece head, tail; /* the first piece, and the latest if that is another */
    double tail_norm, norm_max;
} jy_chain;

void jy_chain_clear(jy_chain *chain);

/* For a checked piece with ||L|| <= norm: true only if each sample's shocks continue those of the
 * one before. */
bool jy_glue_within(const jy_theorem *t, const jy_piece *piece, double norm, fault *why);
/* Demands that the piece come next, and continue the last. Takes the piece over if so. */
bool jy_chain_extend(jy_chain *chain, const jy_theorem *t, jy_piece *piece, double norm,
                     fault *why);
/* True only if no sample is missing and, for a profile, q = 1 continues into q = 0. */
bool jy_chain_close(const jy_chain *chain, const jy_theorem *t, fault *why);

#endif
