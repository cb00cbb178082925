/* The characteristic fields at the end states, and how fast weights make each of them contract. All
 * is in doubles, with no guarantee. */
#ifndef SEARCH_LINEAR_FAR_FIELD_H
#define SEARCH_LINEAR_FAR_FIELD_H

#include "trusted/base/context.h"
#include "trusted/proof/linear/step.h"

typedef struct {
    slong outgoing;
    double size[MAX_COMPONENTS];                   /* of each component */
    double jump[MAX_COMPONENTS];                   /* u- - u+ */
    double basis[MAX_COMPONENTS * MAX_COMPONENTS]; /* left eigenvectors, the outgoing ones last */
    /* [a][p + k]: the rate at which field a of a row changes with itself, k rows further out */
    double stencil[MAX_COMPONENTS][2 * MAX_HALF_STENCIL + 1];
} end_fields;

typedef struct {
    const system_model *model;
    double lambda, speed; /* the latter is the largest wave speed */
    end_fields ends[2];
} far_fields;

bool far_fields_find(far_fields *out, const system_model *m, double parameter, const context *ctx,
                     fault *why);

typedef struct {
    double falls, grows;
    double damping; /* of the slowest field in a step; not positive if no weights serve */
    double cost;    /* the sum of 1/damping over the fields */
} side_weights;

/* The best weights for a step of length `euler` (0 for the problem's own). If the side has both
 * kinds of field, falls times grows is at most `most`. */
side_weights far_fields_weigh(const far_fields *f, int side, double euler, double most);

#endif
