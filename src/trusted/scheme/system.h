/* A standing shock with n >= 1 components; a scalar shock is the case n = 1. Components count from
 * 0 here. See docs/theory/systems.md.
 *
 * With middle = (u- + u+)/2 and jump = u- - u+, which are vectors, a state is
 *     U_j = middle + jump z_j + (0, v_j^1, ..., v_j^(n-1)),
 *     z_j = -sign(j)/2 + q [j = 0] + x_j - x_{j-1}.
 * So v is the distance from the chord between the end states, and nothing is divided by a jump. The
 * *unknowns* of row j are X_j = (x_j, v_j^1, ...), and its *cell coordinates* Z_j = (z_j, v_j^1,
 * ...). If X decays, U tends to the end states and its component 0 has the mass q. A shock solves
 *     G_j = g(U_{j-p+1}, ..., U_{j+p}) - f(u-) = 0   for all j. */
#ifndef TRUSTED_SCHEME_SYSTEM_H
#define TRUSTED_SCHEME_SYSTEM_H

#include "trusted/interval/program.h"
#include "trusted/lang/problem.h"
#include "trusted/scheme/layout.h"

enum { MAX_SYSTEM_INPUTS = 2 * MAX_HALF_STENCIL * MAX_COMPONENTS };

/* What system_init left unproved, for whoever wants to explain it. */
typedef struct {
    enum {
        SYSTEM_UNMET_OTHER,
        SYSTEM_UNMET_END_STATES,
        SYSTEM_UNMET_JUMP,
        SYSTEM_UNMET_CONSISTENCY
    } kind;
    slong component;
    int side; /* 0 for u-, 1 for u+ */
} system_unmet;

/* Input l n + b of a formula or a program is component b of argument l. A program's first n outputs
 * are the function itself: its slopes mean something only where those are defined too. */
typedef struct {
    const problem *problem;
    slong n, p;
    node f[MAX_COMPONENTS], g[MAX_COMPONENTS]; /* of cell values */
    node u_minus[MAX_COMPONENTS], u_plus[MAX_COMPONENTS];
    node middle[MAX_COMPONENTS], jump[MAX_COMPONENTS];
    node G[MAX_COMPONENTS]; /* of cell coordinates */

    program *cell;     /* Z_j; U_j */
    program *value;    /* Z_{j-p+1..j+p}; G_j */
    program *jacobian; /* the same inputs; G_j, then dG_j^a/dX_{j+k}^b at system_slope(k + p, a, b),
                          for k = -p..p */
    program *flux;     /* U_{j-p+1..j+p}; g */
    program *flux_jacobian; /* the same inputs; g, then dg^a/d(argument l)^b at
                               system_slope(l, a, b), for l = 0..2p-1 */
    program *speeds;        /* U; f, then df^a/dU^b at system_slope(0, a, b) */
    /* NULL without a wave number. U; the flux in y at (U, ..., U), then its slopes there, in the
     * order of flux_jacobian. */
    program *transverse;
    system_unmet unmet;
} system_model;

/* The output that holds row a and column b of a block. */
static inline slong system_slope(const system_model *m, slong block, slong a, slong b) {
    return m->n + (block * m->n + a) * m->n + b;
}
/* The number of outputs of a program with this many blocks. */
static inline size_t system_outputs(const system_model *m, slong blocks) {
    return (size_t)system_slope(m, blocks, 0, 0);
}
static inline size_t system_inputs(const system_model *m) {
    return (size_t)(2 * m->p * m->n);
}
static inline layout system_layout(const system_model *m, slong half) {
    return (layout){1, m->n, half};
}

/* Proves, for every value of the parameter: lambda > 0 if there is a time step; component 0 jumps;
 * f(u-) = f(u+); and at both end states g(u, ..., u) is defined and equals f(u). So G = 0 exactly
 * on either end state. It says nothing about wave speeds. Clear the model even if this fails. */
bool system_init(system_model *m, const problem *pr, fault *why);
/* The same with no hypothesis checked, for simulations. */
bool system_compile(system_model *m, const problem *pr, fault *why);
void system_clear(system_model *m);

/* These add nodes to the problem's graph; check graph_ok after them. */

/* The n formulas `of`, then their slopes in `arguments` arguments, at system_slope. */
void system_slope_nodes(node *out, const system_model *m, const node *of, slong arguments);
/* The outputs of the program `jacobian`. */
void system_jacobian_nodes(node *out, const system_model *m);
/* `formula` with every argument at the vector `state`. */
node system_at_state(const system_model *m, node formula, const node *state);

/* Whether x and y are defined and equal, for every value of the parameter. */
bool constants_agree(const problem *pr, node x, node y);

typedef enum { FLUX_IN_X, FLUX_IN_Y } flux_direction;
/* Refuses a flux with a kink that is no choice between two sides, as van Leer's mean is at its
 * origin. Without a wave number there is no flux in y to refuse. */
bool system_has_slopes(const system_model *m, flux_direction direction, fault *why);

#endif
