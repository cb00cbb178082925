/* Chooses the step and the norm in which a piece is to contract. */
#ifndef SEARCH_LINEAR_NORM_H
#define SEARCH_LINEAR_NORM_H

#include "search/linear/far_field.h"
#include "trusted/proof/linear/theorem.h"

/* Whether an auxiliary Euler step of that length would give an explicit method its rate. */
bool norm_implies_own_step(const problem *pr, double euler);
/* The length of the auxiliary Euler step that looks cheapest to prove, and that implies the
 * problem's own; 0 if that one is cheaper itself. */
double norm_choose_step(const far_fields *f, const standing_setup *setup);

typedef struct {
    double euler;     /* 0 for the problem's own step */
    double tolerance; /* the tails are cut where they fall to this, times the far field's damping */
    double boldness;  /* in (0, 1]: the power of the far field's best weights that is taken */
} norm_wishes;

/* Sets p->norm for the piece's shock. */
bool norm_choose(linear_piece *p, const linear_setup *setup, const far_fields *f,
                 norm_wishes wishes, fault *why);

/* Multiplies the radii of one field by `factor`. */
void norm_rescale(side_norm *norm, slong field, double factor);

/* Adds "left", "right", "K" and perhaps "euler" to a record, as object_with does. */
json_t *norm_encode(json_t *record, const linear_norm *norm, slong n);

#endif
