/* Theorems 4.4 and 5.1 of Jiang and Yu, for one piece. See docs/theory/jiang-yu.md. */
#ifndef TRUSTED_PROOF_JIANG_YU_THEOREM_H
#define TRUSTED_PROOF_JIANG_YU_THEOREM_H

#include "trusted/proof/jiang_yu/measure.h"
#include "trusted/scheme/ball.h"

/* What the samples have in common. */
typedef struct {
    const model *model;
    const jy_setup *setup;
    bool continuous;   /* each sample answers for every q within 1/2M of it: (5.14), not (4.7) */
    slong first, last; /* the samples that the claim needs */
    arb_t sigma, d;    /* d = |u- - u+| */
    arb_t rho;         /* 2 sigma + d/2M: how far a cell can be from the sample's */
    arb_t N;           /* 8 lambda p^2 max(alpha, beta)^p rho Gamma2 */
    arb_t P;           /* lambda p max(alpha, beta)^p (d/M) Gamma1 */
    arb_t gain;        /* max(alpha, beta) */
    arb_ptr w;         /* the weights w[j], for |j| <= J + 1 */
} jy_theorem;

/* The Euler step of a problem that the theorems speak of. Clear the model even if this fails. */
bool jy_model_init(model *m, const problem *pr, fault *why);

/* Checks the setup against the problem, all but the truth of its `gamma`. Both must outlive the
 * theorem. Clear it even if this fails. */
bool jy_theorem_init(jy_theorem *t, const model *m, const jy_setup *s, fault *why);
void jy_theorem_clear(jy_theorem *t);

/* What follows for a sample with ||L|| <= norm. With theta = 1 - norm - N, the inequality is
 * left = max(Y, P) < right = sigma theta / 2, and the shock lies within error = (Y + P)/theta. */
typedef struct {
    arb_t theta, left, right, error;
} jy_margin;

void jy_margin_init(jy_margin *out, const jy_theorem *t, double norm);
void jy_margin_clear(jy_margin *margin);

/* True only if, given the setup's `gamma`, samples with these measures meet the theorem. */
bool jy_judge(const jy_theorem *t, const jy_measures *measures, fault *why);
/* Measures a piece and judges it, in Arb if doubles do not settle it. */
bool jy_piece_check(jy_measures *out, const jy_theorem *t, const jy_piece *piece, bool arb_only,
                    fault *why);

/* If the claim covers q with a sample of this checked piece, initialises the ball and is true. */
bool jy_locate(shock_ball *ball, const jy_theorem *t, const jy_piece *piece, double norm,
               const fmpq_t q);

/* Ends a refusal with " at q = ...", the mass of sample i. Returns false. */
bool jy_blame_sample(fault *why, const jy_setup *s, slong i);

#endif
