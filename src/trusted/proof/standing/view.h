/* A piece's candidate and ball on an engine, in cell coordinates Z. */
#ifndef TRUSTED_PROOF_STANDING_VIEW_H
#define TRUSTED_PROOF_STANDING_VIEW_H

#include "trusted/proof/standing/piece.h"

/* Arrays that are created one by one and destroyed together. Start from {engine}. */
typedef struct {
    const engine *e;
    size_t count, total;
    vec arrays[24];
    size_t lengths[24];
} vec_pool;

/* Sets `out` to `length` zeros. Refuses once the pool has outgrown the engine's budget. */
bool pool_take(vec *out, vec_pool *pool, slong length, fault *why);
void pool_clear(vec_pool *pool);

/* The radii in `rows`, from those of a window J <= rows.half. Beyond it they fall by alpha (right)
 * or beta (left) a cell. */
void radii_extend(const engine *e, vec out, layout rows, const double *radius, slong J,
                  const fmpq_t alpha, const fmpq_t beta);

/* The places [lo[d], hi[d]] along each axis, within [-1, 1]. */
typedef struct {
    double lo[2], hi[2];
} patch;

/* One thread's. Every array but the last three is in `rows`. */
typedef struct {
    const standing_piece *piece;
    vec_pool pool;
    layout rows;
    bool relative;
    vec radius; /* of X */
    /* How far the ball moves Z: rho_j + rho_{j-1} in component 0, else rho_j. For |j| >= J + 2 the
     * candidate's Z_j is the end state (-sign(j)/2, 0, ...), and `spread` falls by alpha or beta a
     * cell. So the box of such a cell holds every cell further out. */
    vec spread;
    /* Set by standing_view_patch. */
    vec centre;  /* the candidate at the middle of the patch */
    vec rate[2]; /* its derivative in each place, over the patch */
    vec box;
    vec scratch;
    vec offset; /* two numbers: the patch less its middle */
    vec places, terms;
} standing_view;

/* For the cells |j| <= half, with half >= J + 2. Clear the view even if this fails. */
bool standing_view_init(standing_view *v, const standing_setup *setup, const standing_piece *p,
                        slong half, fault *why);
/* The same for Z less the end state of its side, which is the right for j >= 0. Nothing cancels, so
 * the boxes shrink along the tails without a floor. */
bool standing_view_init_relative(standing_view *v, const standing_setup *setup,
                                 const standing_piece *p, slong half, fault *why);
void standing_view_clear(standing_view *v);
/* Makes v->box hold the Z of every state within `share` radii of the candidate, on the patch. */
void standing_view_patch(standing_view *v, patch where, double share);
/* Sets the 2 p n inputs of a program to `cells`, an array in v->rows, so that element i of a run is
 * the interface on the right of cell first + i. */
void standing_view_stencil(vec *inputs, const standing_view *v, vec cells, slong p, slong first);

#endif
