/* Lemma 4: checked pieces, taken in order, cover the claim and join into one family of shocks.
 * They come in strips of rising mu, and within a strip by rising q. */
#ifndef TRUSTED_PROOF_LINE_COVER_H
#define TRUSTED_PROOF_LINE_COVER_H

#include "trusted/scheme/ball.h"

/* Where a piece holds. Without a parameter mu is the point 0. */
typedef struct {
    const fmpq *q_lo, *q_hi, *mu_lo, *mu_hi;
} rectangle;

typedef struct {
    const model *model;
    fmpq_t mu_lo, mu_hi; /* the current strip, or the last one finished */
    fmpq_t q;            /* where the strip's pieces stop so far */
    slong pieces;        /* in the current strip; 0 between strips */
    bool complete;
    shock_ball first, last; /* at the two ends of the strip's pieces so far; {0} if none */
} cover;

void cover_init(cover *c, const model *m);
void cover_clear(cover *c);
/* Takes over `ends`: the piece's balls at (q_lo, mu_lo) and (q_hi, mu_lo), which must glue to
 * their neighbours'. A theorem that claims no continuity in q passes NULL for every piece. */
bool cover_add(cover *c, rectangle r, shock_ball *ends, fault *why);
bool cover_finish(const cover *c, fault *why);

/* Where phase 0 ends: a whole profile needs only [0, 1/phases], as the other phases follow. */
void cover_last_q(fmpq_t q, const model *m);

#endif
