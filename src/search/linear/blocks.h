/* Cuts a piece into blocks that pass the checker's inequality. */
#ifndef SEARCH_LINEAR_BLOCKS_H
#define SEARCH_LINEAR_BLOCKS_H

#include "trusted/proof/linear/theorem.h"

typedef enum {
    STUCK_UNDAMPED,  /* the step itself does not contract there */
    STUCK_WIDE,      /* it does, but not over the boxes of the existence proof and of the tails */
    STUCK_IRREGULAR, /* no block about the point is short enough */
    STUCK_COSTLY
} stuck_cause;

typedef struct {
    stuck_cause cause;
    patch point;
    double excess; /* STUCK_WIDE: what the boxes add to z */
} stuck_point;

/* The value of "blocks". It may rescale the fields of p, which is the piece of `w`. After a refusal
 * `stuck` says where and why, and the message is of no use. */
json_t *blocks_search(stuck_point *stuck, linear_work *w, linear_piece *p, fault *why);

#endif
