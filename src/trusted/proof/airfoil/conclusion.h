/* From the airfoil's values to its bounds. */
#ifndef TRUSTED_PROOF_AIRFOIL_CONCLUSION_H
#define TRUSTED_PROOF_AIRFOIL_CONCLUSION_H

#include "trusted/proof/airfoil/theorem.h"
#include "trusted/proof/bounded/steady.h"

/* A cert_method's `finish`, for a `steady` state. */
bool airfoil_conclude(proof_result *out, void *state, bool slack, fault *why);

#endif
