/* From checked pieces to a family of shocks that covers the claim, and to its sentences. */
#ifndef TRUSTED_PROOF_STANDING_FAMILY_H
#define TRUSTED_PROOF_STANDING_FAMILY_H

#include "trusted/base/text.h"
#include "trusted/proof/line/cover.h"
#include "trusted/proof/result.h"
#include "trusted/proof/standing/theorem.h"
#include "trusted/scheme/system_ball.h"

/* It must not move once initialised. */
typedef struct {
    const standing_setup *setup;
    model standing; /* all that the cover reads: the claim, and that there is one phase */
    cover cover;
    system_ball first, last; /* at the two ends of the current strip's pieces */
    standing_summary worst;  /* with the sum of the segments */
} standing_family;

void standing_family_init(standing_family *f, const standing_setup *setup);
/* Accepts {0}. */
void standing_family_clear(standing_family *f);
/* Takes the checked pieces in order: coverage, gluing and the wrap. */
bool standing_family_add(standing_family *f, const standing_piece *p,
                         const standing_summary *summary, fault *why);
/* True only if the pieces cover the claim. Sets the result's claim and count, and no bound. */
bool standing_family_finish(proof_result *out, const standing_family *f, fault *why);
/* If g counts on the sonic points, proves that f' has no others on the summary's states.
 * standing_family_finish does this. */
bool standing_check_sonic(const standing_setup *setup, const standing_summary *summary, fault *why);

/* For cert_method.locate_system. */
bool standing_locate(system_ball *ball, const standing_setup *setup, const standing_piece *p,
                     const standing_summary *summary, const fmpq_t q, const fmpq *parameter);

/* The lines "Existence" and "Continuity", each after a line end. `mass` is NULL for the masses that
 * the problem claims. */
void standing_statement(text *out, const standing_setup *setup, const fmpq *mass);
/* If a flux has a kink, a sentence on which linearisations are meant; else false. */
bool standing_state_kinks(text *out, const system_model *m);

#endif
