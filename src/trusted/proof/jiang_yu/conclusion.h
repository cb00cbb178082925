/* From checked pieces to the bounds of the whole claim. */
#ifndef TRUSTED_PROOF_JIANG_YU_CONCLUSION_H
#define TRUSTED_PROOF_JIANG_YU_CONCLUSION_H

#include "trusted/proof/jiang_yu/chain.h"
#include "trusted/proof/result.h"

/* What is kept of a piece's check. */
typedef struct {
    double norm;        /* at least ||L|| at each sample */
    double left, right; /* the sides of the inequality at the worst sample, for plots */
} jy_summary;

jy_summary jy_summarise(const jy_theorem *t, const jy_measures *measures);
/* True only if the chain covers the claim. With `slack` the norm is taken a little larger. */
bool jy_conclude(proof_result *out, const jy_theorem *t, const jy_chain *chain, bool slack,
                 fault *why);
/* As a cert_method's near_limit. */
bool jy_near_limit(const bound_list *bounds, const bound_key *key);

#endif
