/* Lemma 4: checked pieces, taken in order, cover the claim and join into one family of shocks.
 * They come in bands of rising mu, and within a band by rising q. */
#ifndef TRUSTED_PROOF_SEGMENTS_COVER_H
#define TRUSTED_PROOF_SEGMENTS_COVER_H

#include "trusted/proof/segments/theorem.h"

typedef struct {
    const segment_setup *setup;
    fmpq_t mu_lo, mu_hi; /* the current band, or the last one finished */
    slong pieces;        /* in the current band; 0 between bands */
    bool complete;
    shock_ball first, last; /* at the two ends of the band's pieces so far, if there are any */
} cover;

void cover_init(cover *c, const segment_setup *setup);
void cover_clear(cover *c);
/* `seam` is that of the piece's bounds. */
bool cover_add(cover *c, const piece *p, const double seam[2], fault *why);
bool cover_finish(const cover *c, fault *why);

/* Where phase 0 ends: a whole profile needs only [0, 1/phases], as the other phases follow. */
void cover_last_q(fmpq_t q, const model *m);

#endif
