/* The certificate of a steady problem: its records hold the approximate solution, in order. */
#ifndef TRUSTED_PROOF_BOUNDED_STEADY_H
#define TRUSTED_PROOF_BOUNDED_STEADY_H

#include "trusted/proof/bounded/duct.h"
#include "trusted/proof/bounded/shared.h"

enum { MAX_STEADY_PRECISION = 512 };

typedef struct {
    const context *ctx;
    stencil stencil;
    enclosure_setup setup;
    double *values;
    slong filled;
    assembly solution;
    bool enclosed;
    double distance;
    /* The duct's alone. The rate is 0 where the certificate makes no claim of stability. */
    fmpq_t rate;
    duct_layer layer;
} steady;

/* `keys` lists what the setup may hold. */
steady *steady_begin(const problem *pr, bool (*make)(stencil *, const problem *, fault *),
                     const json_t *setup, const char *keys, const context *ctx, fault *why);
void steady_end(void *state);
json_t *steady_check(const void *state, const json_t *record, fault *why);
bool steady_absorb(void *state, const json_t *record, const json_t *summary, fault *why);

/* Applies the finite-system theorem, unless `enclosed` says that this is done. */
bool steady_enclose(steady *s, fault *why);
bool steady_put_bounds(json_t *bounds, const steady *s, bool slack);
/* "has a solution ... no other solution ...". */
void steady_describe(text *out, const json_t *bounds, const char *unknown);

#endif
