/* What a certificate of instability claims, and how checked pieces come to prove it. */
#ifndef TRUSTED_PROOF_EIGENPAIR_CLAIM_H
#define TRUSTED_PROOF_EIGENPAIR_CLAIM_H

#include "trusted/proof/eigenpair/theorem.h"
#include "trusted/proof/standing/family.h"

/* It must not move once initialised. */
typedef struct {
    standing_setup setup;
    bool names_mass; /* the problem gives no masses, so the claim is about `mass` alone */
    fmpq_t mass;
    decimal ends[4]; /* as in eigenvalue_box, and exact */

    standing_family family; /* unless the mass is named */
    slong pieces;
    double growth;
} eigen_claim;

/* From a certificate's setup. Clear the claim even if this fails. */
bool eigen_claim_init(eigen_claim *c, const problem *pr, const json_t *setup, const context *ctx,
                      fault *why);
void eigen_claim_clear(eigen_claim *c);
/* Takes the checked pieces in order. */
bool eigen_claim_add(eigen_claim *c, const standing_piece *p, const eigen_summary *summary,
                     fault *why);
/* True only if the pieces cover the claim. */
bool eigen_claim_finish(proof_result *out, const eigen_claim *c, bool slack, fault *why);

void eigen_statement(text *out, const eigen_claim *c, const bound_list *bounds);

#endif
