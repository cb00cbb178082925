/* Newton's method. The caller holds the iterate, the residual and the factors, in any arithmetic.
 * A *level* is the base-2 logarithm of the size of a residual, which may lie far below the range
 * of doubles. It is INFINITY where the equations are undefined. */
#ifndef NUMERICS_NEWTON_H
#define NUMERICS_NEWTON_H

#include "trusted/base/context.h"

typedef struct {
    /* Finds the residual at the iterate, and whatever `factor` needs. Returns the level. */
    double (*linearise)(void *state);
    /* Factors the Jacobian, with `damping` added to its diagonal. */
    bool (*factor)(void *state, double damping);
    /* Finds the correction for the last residual. Returns its size, to compare with `short_step`.
     */
    double (*solve)(void *state);
    /* Finds the residual at iterate + length * correction. Returns the level. */
    double (*try_step)(void *state, double length);
    /* Moves the iterate to the last trial. NULL if trials are made in place. */
    void (*accept)(void *state);
} newton_equations;

/* Apart from the goal, 0 turns an option off. */
typedef struct {
    double goal; /* the level that is low enough */
    int max_iterations;
    int patience; /* iterations in a row that may fail to reach a new lowest level */

    /* The line search halves a step until the residual falls. If it never does, that is a setback,
     * and the shortest step is taken: on a kink it at least reaches the other side. */
    int max_halvings, max_setbacks;
    /* Factors are kept while each step leaves at most this share of the residual. */
    double reuse;
    /* Implicit steps in pseudo-time, of length 1/damping at first, in place of the line search. */
    double damping;

    /* Rounding may keep the goal out of reach. A step *stalls* if it is at most `short_step`,
     * starts from a residual below `largest_noise`, and leaves more than the share `stall` of it.
     * Two stalls count as convergence, and so does one below `usual_noise`. */
    double short_step, stall, largest_noise, usual_noise;
} newton_options;

typedef enum {
    NEWTON_CONVERGED,
    NEWTON_UNDEFINED,
    NEWTON_SINGULAR, /* `factor` failed */
    NEWTON_GAVE_UP   /* at a limit, or because the caller asked to stop */
} newton_end;

/* `ctx` may be NULL. */
newton_end newton_solve(void *state, const newton_equations *equations,
                        const newton_options *options, const context *ctx);

#endif
