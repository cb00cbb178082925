/* From the p-system's one record to the bounds of its run. */
#ifndef TRUSTED_PROOF_P_SYSTEM_CONCLUSION_H
#define TRUSTED_PROOF_P_SYSTEM_CONCLUSION_H

#include "trusted/proof/bounded/shared.h"
#include "trusted/proof/p_system/theorem.h"

typedef struct {
    enclosure_setup setup;
    fmpq_t v_max;
} gas_piece;

typedef struct {
    const context *ctx;
    stencil stencil;
    enclosure_setup setup;
    assembly run;
    run_bounds bounds;
    bool read, proved;
} gas_run;

/* A cert_method's `absorb` and `finish`, for a gas_run and a gas_piece. */
bool p_system_absorb(void *state, const void *piece, const void *summary, fault *why);
bool p_system_conclude(proof_result *out, void *state, bool slack, fault *why);

#endif
