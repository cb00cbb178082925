/* The witness of the segment theorem (docs/theory/segments.md). */
#ifndef TRUSTED_PROOF_LINE_PIECE_H
#define TRUSTED_PROOF_LINE_PIECE_H

#include "trusted/scheme/ball.h"

enum {
    MAX_STEPS = 4096,
    MAX_PIECE_DEGREE = 16,
    MAX_LAYERS = 8,
    MAX_PIECE_SIZE = 1 << 16,
    MAX_PIECE_SEGMENTS = 1 << 20
};

/* What all pieces of a proof share. */
typedef struct {
    model model;
    fmpq_t alpha, beta;
    /* Inputs: 2p of z, 2p rates of z along q and, with a parameter, 2p rates of z along it and
     * its own rate. Outputs: those of model.jacobian, then the rate of h in each direction. */
    program *slopes;
    slong directions;  /* 1, or 2 with a parameter */
    node travel_rate;  /* the slope of model.travel in the parameter, if a theorem sets it */
    bool splits_kinks; /* the theorem allows pieces with `kinks` */
} segment_setup;

/* Leaves alpha and beta zero, for the caller to set. Clear the setup even if this fails. */
bool segment_setup_init(segment_setup *setup, const problem *pr, fault *why);
/* The same with model_init_any_speed. */
bool segment_setup_init_any_speed(segment_setup *setup, const problem *pr, fault *why);
void segment_setup_clear(segment_setup *setup);

/* [lo, hi], cut into blocks * per_block equal segments. */
typedef struct {
    fmpq_t lo, hi;
    slong degree, blocks, per_block;
} axis;

static inline slong axis_segments(const axis *a) {
    return a->blocks * a->per_block;
}
/* Grid point i, and its place t in [-1, 1]. */
void axis_point(fmpq_t value, fmpq_t t, const axis *a, slong i);

/* A rectangle in q and the parameter mu. At its grid points the candidate is a polynomial in
 * their places (t, s); between them it is bilinear. Without a parameter mu is the point 0. */
typedef struct {
    axis q, mu;
    slong J;
    slong steps;    /* the most steps that a row may take to contract */
    double *radius; /* [piece_index]; beyond J it falls by alpha or beta a row */
    double *path;   /* [(a * (mu.degree + 1) + b) * piece_size + piece_index]: of t^a s^b */
    slong layers;   /* further tables after those, added to the constant term for more bits */
    bool kinks;     /* wide rows of the slopes are split: see kinks.h */
} piece;

static inline slong piece_size(const piece *p, const model *m) {
    return layout_size(model_layout(m, p->J));
}
static inline slong piece_index(const piece *p, slong phase, slong j) {
    return layout_index((layout){.components = 1, .half = p->J}, (site){phase, 0, j});
}
static inline slong piece_terms(const piece *p) {
    return (p->q.degree + 1) * (p->mu.degree + 1);
}
/* `size` is piece_size. */
static inline double *piece_layer(const piece *p, slong size, slong layer) {
    return p->path + (piece_terms(p) + layer) * size;
}

void piece_init(piece *p);
/* Zeroed arrays for the window, degrees and layers set. */
bool piece_allocate(piece *p, const model *m, fault *why);
void piece_clear(piece *p);

/* Initialises the candidate and radii at a point of the rectangle; error and gain stay zero. */
void piece_ball(shock_ball *ball, const segment_setup *setup, const piece *p, const fmpq_t q,
                const fmpq_t mu);

#endif
