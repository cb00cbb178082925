/* From the duct's values to its bounds. */
#ifndef TRUSTED_PROOF_DUCT_CONCLUSION_H
#define TRUSTED_PROOF_DUCT_CONCLUSION_H

#include "trusted/proof/bounded/steady.h"
#include "trusted/proof/duct/theorem.h"

typedef struct {
    steady steady; /* first, so that the state serves as a `steady` */
    duct_layer layer;
} duct_state;

/* A cert_method's `finish`, for a duct_state. */
bool duct_conclude(proof_result *out, void *state, bool slack, fault *why);

#endif
