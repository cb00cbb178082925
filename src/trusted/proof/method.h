/* How a certificate reaches a theorem. A certificate is a header with the problem and the method's
 * setup, the method's records in order, and a trailer with the bounds. All of it is untrusted.
 *
 * A theorem is a folder here, and a line in trusted/cert/methods.def. In its folder, method.c fills
 * in a cert_method and has no mathematics, theorem.c and its lemmas prove, conclusion.c turns
 * checked pieces into bounds, and statement.c has the words. codec.c reads the JSON, where that
 * takes more than a few lines. The folders line and bounded hold what several theorems share. */
#ifndef TRUSTED_PROOF_METHOD_H
#define TRUSTED_PROOF_METHOD_H

#include "trusted/base/context.h"
#include "trusted/base/text.h"
#include "trusted/proof/result.h"
#include "trusted/scheme/ball.h"
#include "trusted/scheme/system_ball.h"

#include <jansson.h>

/* Both sides of a theorem's main inequality at some q, in floating point. For plots only,
 * which leave out a point with 0 on the left. */
typedef struct {
    double q, left, right;
    const char *title, *left_label; /* of the plot; the same for all points */
} inequality_sides;

/* The enclosure value[0] of a solution at (j dx, k dy). */
typedef struct {
    const char *field; /* NULL if there is just one */
    slong j, k;
    double dx, dy; /* dy is 0 in one dimension */
    const engine *e;
    vec value;
} solution_cell;

/* A growing mode in floating point, for plots only: a perturbation of the cell values. */
typedef struct {
    const fmpq *q;         /* the mass of the shock that it perturbs */
    layout rows;           /* of both arrays; the mode is negligible outside */
    const double *re, *im; /* `im` is NULL for a real mode */
    double wave_number;    /* row l along the front has the factor exp(i wave_number l); or 0 */
} growing_mode;

/* Enclosures of u_j for |j| <= J, in an array from _arb_vec_init that starts at -J. */
typedef struct {
    slong J;
    arb_ptr u;
} trapped_cells;

/* `state`, `piece` and `summary` point to types of the theorem's own. The verifier allocates each,
 * filled with zeros. A summary is a struct of doubles alone, so that it can travel between
 * processes, and the verifier demands that they are finite. */
typedef struct {
    const char *name;
    const char *counted; /* what a result's count counts, in the plural */
    size_t state_size, piece_size, summary_size;
    /* What every proof by this method gives. A result starts with these; `finish` may say more. */
    const char *property;
    bool exists;
    unsigned kinds; /* the KIND_ flags that the theorem was written for; it gets no others */
    const bound_key *bounds; /* all that `finish` may report; ends with a NULL name */
    /* May be NULL. Whether a bound is so near its limit that rounding may have carried it there.
     * If that is true of the stored and of the rechecked one, the statement does without it. */
    bool (*near_limit)(const bound_list *bounds, const bound_key *key);

    /* Checks the hypotheses and the setup. The problem and the context outlive the state. */
    bool (*begin)(void *state, const problem *pr, const json_t *setup, const context *ctx,
                  fault *why);
    void (*end)(void *state); /* even if `begin` failed */

    /* These two run on any thread, in any order and beside `absorb`, or in another process. */
    bool (*decode)(void *piece, const void *state, const json_t *record, fault *why);
    /* The costly part: checks one piece on its own. NULL if there is nothing to check yet. */
    bool (*check)(void *summary, const void *state, const void *piece, fault *why);
    void (*discard)(void *piece); /* even if `decode` failed */

    /* Takes the checked pieces in order: coverage and gluing. */
    bool (*absorb)(void *state, const void *piece, const void *summary, fault *why);
    /* Fails unless the pieces prove the whole claim. With `slack` the bounds are a little weaker,
     * so that any engine confirms them: those are the ones stored. */
    bool (*finish)(proof_result *out, void *state, bool slack, fault *why);
    /* The theorem in words, from the problem, the setup and the bounds alone. */
    void (*statement)(text *out, const void *state, const bound_list *bounds);

    /* NULL unless the theorem encloses shocks on the line. If the checked piece covers q (and the
     * parameter, NULL if there is none), initialises `ball` and returns true. */
    bool (*locate)(shock_ball *ball, const void *state, const void *piece, const void *summary,
                   const fmpq_t q, const fmpq *parameter);
    /* The same for a theorem on standing shocks with any number of components, in its place. */
    bool (*locate_system)(system_ball *ball, const void *state, const void *piece,
                          const void *summary, const fmpq_t q, const fmpq *parameter);
    /* These two are NULL unless the theorem traps orbits. Whether the checked piece covers q. */
    bool (*traps)(const void *state, const void *piece, const fmpq_t q);
    /* For such a q: the cells that every orbit ends up with whenever its mass is q. It tries to
     * enclose them to `goal` times the jump. */
    bool (*inner_box)(trapped_cells *out, const void *state, const void *piece, const fmpq_t q,
                      double goal, fault *why);
    /* These two are NULL unless the theorem proves an instability. The statement's box: the ends of
     * the real part, then those of the imaginary part. */
    void (*eigenvalue)(decimal ends[4], const void *state);
    /* The arrays are the checked piece's. */
    void (*mode)(growing_mode *out, const void *state, const void *piece);
    /* May be NULL. Point i of a checked piece, from 0 on; false past the last. */
    bool (*sides)(inequality_sides *out, const void *state, const void *piece, const void *summary,
                  slong i);
    /* Bounded domains, else NULL. After `finish`: cell i, from 0 on; false past the last. The value
     * lasts until the next call. */
    bool (*cell)(solution_cell *out, void *state, slong i);
} cert_method;

#endif
