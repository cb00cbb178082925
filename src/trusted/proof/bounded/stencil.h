/* A finite system F(x) = 0 that applies the same formulas at every point of a mesh.
 *
 * The state is the n unknowns x, `fields` to a point, and then fixed data. Each input of the
 * formulas is a slot, which at each point reads one element of the state. */
#ifndef TRUSTED_PROOF_BOUNDED_STENCIL_H
#define TRUSTED_PROOF_BOUNDED_STENCIL_H

#include "trusted/interval/program.h"
#include "trusted/proof/bounded/problems.h"

enum { MAX_FIELDS = 2, MAX_SLOTS = 12, MAX_DATA = 4 };
enum { MAX_OUTPUTS = MAX_FIELDS * (MAX_SLOTS + 1) };

/* `count` elements of the state: a formula at input 0 = first, first + 1, ... */
typedef struct {
    node formula;
    slong first, count;
    const char *name;
} stencil_data;

typedef struct stencil stencil;
struct stencil {
    const problem *problem;
    slong columns, rows; /* point (j, k), for j = 1..columns, is number (j - 1) rows + k */
    int fields, slots;
    int live; /* the later slots read only data */
    const node *equations;
    stencil_data data[MAX_DATA];
    slong (*reads)(const stencil *s, slong j, slong k, int slot);

    /* From stencil_compile. */
    slong points, n, size;
    slong *at;          /* [slot * points + point] */
    slong below, above; /* equation i reads the unknowns i - below..i + above */
    /* For each field, the equation and then its slope in each live slot. `derivatives` is
     * undefined on a box that may hold a kink. */
    program *slopes, *derivatives;
};

/* Clear the stencil even if this fails. */
bool stencil_compile(stencil *s, fault *why);
void stencil_clear(stencil *s);

typedef struct {
    char text[64];
} stencil_place;
/* "j = 3" or "j = 3, k = 0", for unknown or equation i. */
stencil_place stencil_where(const stencil *s, slong i);

/* A stencil's arrays on an engine. */
typedef struct {
    const stencil *stencil;
    const engine *e;
    vec state;
    vec F, A;          /* the equations and their band of slopes, from assembly_evaluate */
    vec centre, spare; /* n elements each, for the theorems */
    vec inputs[MAX_SLOTS], outputs[MAX_OUTPUTS], all;
    size_t length;
    machine *slopes, *derivatives;
} assembly;

/* Encloses the data. Clear the assembly even if this fails. */
bool assembly_init(assembly *w, const stencil *s, const engine *e, fault *why);
void assembly_clear(assembly *w);
/* If true, F is defined and Lipschitz on the box `state`, and for any x, y in it there is a matrix
 * S in A with F(x) - F(y) = S (x - y). With `smooth`, F is also C1 near the box and A holds its
 * Jacobians. */
bool assembly_evaluate(assembly *w, bool smooth, fault *why);

/* Needs -below <= column - row <= above. The entries of a row are adjacent. */
static inline vec assembly_entry(const assembly *w, slong row, slong column) {
    const stencil *s = w->stencil;
    return vec_at(w->e, w->A, row * (s->below + s->above) + s->below + column);
}

#endif
