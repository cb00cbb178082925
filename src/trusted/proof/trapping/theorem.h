/* The trapping theorem on one piece: docs/theory/trapping.md. */
#ifndef TRUSTED_PROOF_TRAPPING_THEOREM_H
#define TRUSTED_PROOF_TRAPPING_THEOREM_H

#include "trusted/proof/trapping/cuts.h"
#include "trusted/proof/trapping/image.h"

/* The box of segment i and phase k has the masses [knots[i], knots[i + 1]] + k/phases. Unless the
 * shock drifts there is one segment; if it does, they fill [0, 1/phases]. */
typedef struct {
    slong segments, phases, J;
    fmpq *knots;
    trap_box *boxes;      /* [phase * segments + segment]: round the circle of masses */
    char **cuts;          /* of each box, if there is a stride; the piece frees them */
    slong steps, inner_J; /* of the chains that lead to the inner boxes */
} trap_piece;

/* Zeros throughout. Set the knots, and then call trap_piece_place. Clear it even if this fails. */
bool trap_piece_init(trap_piece *p, const trap_setup *s, slong segments, slong J, fault *why);
void trap_piece_clear(trap_piece *p);
/* Checks the knots, and gives the boxes their masses. */
bool trap_piece_place(trap_piece *p, const trap_setup *s, fault *why);

/* 2/(the length of box n's segment), which must not be 0. */
tube trap_places_per_mass(const trap_piece *p, slong n);
/* The claimed masses lie in this many boxes, from the first on. Orbits reach the others later. */
static inline slong trap_starting_boxes(const trap_setup *s, const trap_piece *p) {
    bool all = s->drifts || s->model.problem->shock.claim == CLAIM_PROFILE;
    return all ? p->segments * p->phases : 1;
}

/* In units of the jump. */
typedef struct {
    double radius;       /* the least rho_j w_j of a box from which orbits are claimed to start */
    double outer, inner; /* the largest trap_box_spread */
    double steps;        /* after which an orbit is in the inner boxes */
    double z_lo, z_hi;   /* of all cells that the stages read */
} trap_summary;

/* A test of `image` at tau = from against `target` at tau = to. */
typedef bool trap_landing(void *user, const trap_box *image, tube from, trap_box *target, tube to,
                          fault *why);
/* From box n to that of its segment in the next phase. */
trap_stride trap_stride_of(const trap_setup *s, const trap_piece *p, slong n);
/* Puts an image of box n to `test` against each box that has some of its masses. */
bool trap_image_lands(trap_stepper *s, const trap_box *image, const trap_piece *p, slong n,
                      trap_landing *test, void *user, fault *why);
/* The same, with the image that its step or stride is proved to have. */
bool trap_box_lands(trap_stepper *s, const trap_piece *p, slong n, trap_landing *test, void *user,
                    fault *why);

/* One step maps each box of the piece into those of its new masses. */
bool trap_piece_holds(trap_stepper *s, const trap_piece *p, fault *why);

/* That, and the chains. */
bool trap_piece_check(trap_summary *out, const trap_setup *s, const trap_piece *p, const engine *e,
                      const context *ctx, fault *why);

/* The links of a chain that, between them, have every mass of its segment's orbit. */
static inline slong trap_inner_links(const trap_setup *s) {
    return s->model.frame.phases * (s->drifts ? 2 : 1);
}
/* Steps `b`, which is in the given phase, and gives the next phase. */
bool trap_chain_step(trap_box *b, slong *phase, trap_stepper *s, fault *why);

#endif
