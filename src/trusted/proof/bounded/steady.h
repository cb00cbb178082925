/* The certificate of a steady problem: its records hold the approximate solution, in order. */
#ifndef TRUSTED_PROOF_BOUNDED_STEADY_H
#define TRUSTED_PROOF_BOUNDED_STEADY_H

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
    fmpq_t rate; /* 0 where the certificate makes no claim of stability */
} steady;

/* The values from number `first` on. */
typedef struct {
    slong first;
    size_t count;
    double *values;
} steady_piece;

/* `keys` lists what the setup may hold. */
bool steady_begin(steady *s, const problem *pr, bool (*make)(stencil *, const problem *, fault *),
                  const json_t *setup, const char *keys, const context *ctx, fault *why);
void steady_end(void *state);
bool steady_decode(void *piece, const void *state, const json_t *record, fault *why);
void steady_discard(void *piece);
bool steady_absorb(void *state, const void *piece, const void *summary, fault *why);

/* Applies the finite-system theorem, unless `enclosed` says that this is done. */
bool steady_enclose(steady *s, fault *why);
void steady_put_bounds(bound_list *bounds, const steady *s, bool slack);
/* "has a solution ... no other solution ...". */
void steady_describe(text *out, const bound_list *bounds, const char *unknown);

#endif
