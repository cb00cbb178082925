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

static void end(void *state) {
    gas_run *s = state;
    assembly_clear(&s->run);
    stencil_clear(&s->stencil);
    fmpq_clear(s->setup.radius), run_bounds_clear(&s->bounds);
}

static bool decode(void *piece, const void *state, const json_t *record, fault *why) {
    (void)state;
    gas_piece *p = piece;
    fmpq_init(p->setup.radius), fmpq_init(p->v_max);
    return fields_only(record, "precision radius v_max", why) &&
           enclosure_setup_read(&p->setup, record, MAX_RUN_PRECISION, why) &&
           field_rational(p->v_max, record, "v_max", why);
}

static void discard(void *piece) {
    gas_piece *p = piece;
    fmpq_clear(p->setup.radius), fmpq_clear(p->v_max);
}

/* A cert_method's `absorb` and `finish`, for a gas_run and a gas_piece. */
bool p_system_absorb(void *state, const void *piece, const void *summary, fault *why);
bool p_system_conclude(proof_result *out, void *state, bool slack, fault *why);

#endif
