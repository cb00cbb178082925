/* From the checked pieces of a trapping proof to its bounds. */
#ifndef TRUSTED_PROOF_TRAPPING_CONCLUSION_H
#define TRUSTED_PROOF_TRAPPING_CONCLUSION_H

#include "trusted/proof/line/cover.h"
#include "trusted/proof/result.h"
#include "trusted/proof/trapping/theorem.h"

typedef struct {
    const trap_setup *setup;
    cover cover;
    slong boxes;
    trap_summary worst;
} trap_conclusion;

void trap_conclusion_init(trap_conclusion *c, const trap_setup *setup);
void trap_conclusion_clear(trap_conclusion *c); /* does nothing to {0} */
bool trap_conclusion_add(trap_conclusion *c, const trap_piece *p, const trap_summary *summary,
                         fault *why);
bool trap_conclusion_finish(proof_result *out, const trap_conclusion *c, bool slack, fault *why);

#endif
