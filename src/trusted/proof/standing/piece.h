/* The witness that a standing shock exists (docs/theory/inverse.md), in the coordinates of
 * trusted/scheme/system.h. */
#ifndef TRUSTED_PROOF_STANDING_PIECE_H
#define TRUSTED_PROOF_STANDING_PIECE_H

#include "trusted/base/context.h"
#include "trusted/scheme/system.h"

#include <jansson.h>

enum {
    ALONG_Q,
    ALONG_MU, /* the parameter; the point 0 if the problem has none */
    MAX_STANDING_DEGREE = 12,
    MAX_STANDING_COEFFICIENTS = 1 << 19,
    MAX_INVERSE_REACH = 8192,
    MAX_AXIS_BLOCKS = 100000,
    MAX_BLOCK_SEGMENTS = 4096,
    AXIS_TICKS = 1 << 30
};

/* What all pieces of a proof share. It must not move once initialised. */
typedef struct {
    system_model model;
    fmpq_t alpha, beta;
    slong directions; /* 1, or 2 with a parameter */
    /* Inputs: those of model.jacobian, their rates along each direction, and the parameter's rate.
     * Outputs: those of model.jacobian, then the rate of G along each direction. */
    program *slopes;
    const context *ctx;
    engine arb;
    const engine *e; /* the fast one, unless the context or the processor rules it out */
} standing_setup;

/* Checks the hypotheses, and leaves alpha and beta zero. Clear the setup even if this fails. */
bool standing_setup_init(standing_setup *setup, const problem *pr, const context *ctx, fault *why);
/* Reads the keys "alpha" and "beta", and ignores any others. */
bool standing_setup_decode(standing_setup *setup, const json_t *object, fault *why);
/* A weight under `key`: a number above 1, and equal to `given` unless that is NULL or zero. */
bool standing_weight_decode(fmpq_t out, const json_t *object, const char *key, const fmpq *given,
                            fault *why);
/* An array of `count` dyadic lists under "radius", each of one positive number. */
bool standing_radii_decode(double *radius, slong count, const json_t *object, fault *why);
/* Accepts {0}. */
void standing_setup_clear(standing_setup *setup);

/* `segments` segments of `ticks` ticks each, which share one approximate inverse. */
typedef struct {
    slong segments, ticks;
} axis_block;

/* [lo, hi] is the image of the *places* [-1, 1], which are AXIS_TICKS ticks. The blocks follow one
 * another, and reach the end; what lies past it is cut off. */
typedef struct {
    fmpq_t lo, hi;
    slong degree, count;
    axis_block *blocks;
} standing_axis;

/* A rectangle in q and mu, with a ball about a polynomial candidate X. */
typedef struct {
    standing_axis axes[2];
    slong J;        /* beyond it the candidate is zero, and radii fall by alpha or beta a cell */
    slong reach;    /* the cells that a row of the approximate inverse spans, on either side */
    double *radius; /* in system_layout(model, J) */
    double *path;   /* [a * (degree in mu + 1) + b], then as `radius`: of t^a s^b, at places t, s */
} standing_piece;

static inline slong standing_terms(const standing_piece *p) {
    return (p->axes[ALONG_Q].degree + 1) * (p->axes[ALONG_MU].degree + 1);
}

void standing_piece_init(standing_piece *p);
/* Zeroed arrays for the window and degrees set, in place of any earlier ones. */
bool standing_piece_allocate(standing_piece *p, const system_model *m, fault *why);
/* Initialises the piece, from a whole object. Clear it even if this fails. */
bool standing_piece_decode(standing_piece *p, const standing_setup *setup, const json_t *object,
                           fault *why);
void standing_piece_clear(standing_piece *p);

/* The place of a tick, exactly; 1 past the end. */
double axis_place(slong tick);
/* The value at a place, and the place of a value (0 if lo = hi). */
void axis_value(fmpq_t value, const standing_axis *a, double place);
void axis_place_of(fmpq_t place, const standing_axis *a, const fmpq_t value);

#endif
