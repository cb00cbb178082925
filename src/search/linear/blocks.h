/* Cuts a piece into blocks that pass the checker's inequality. */
#ifndef SEARCH_LINEAR_BLOCKS_H
#define SEARCH_LINEAR_BLOCKS_H

#include "trusted/proof/linear/theorem.h"

typedef enum {
    STUCK_UNDAMPED,  /* the step itself does not contract there */
    STUCK_TAILS,     /* it does, but the tails' boxes are too wide */
    STUCK_BALL,      /* or the ball of the existence proof is */
    STUCK_IRREGULAR, /* no block about the point is short enough */
    STUCK_COSTLY
} stuck_cause;

typedef struct {
    stuck_cause cause;
    patch point;
    double excess; /* of tails or ball: the factor by which they had better shrink */
} stuck_point;

/* The value of "blocks". It may rescale the fields of p, which is the piece of `w`. After a refusal
 * `stuck` says where and why, and the message is of no use. A `choosy` search also refuses tails
 * or a ball that would only make the proof long. */
json_t *blocks_search(stuck_point *stuck, linear_work *w, linear_piece *p, bool choosy, fault *why);

#endif
