#include "trusted/proof/airfoil/theorem.h"

/* The data are 0 and then the wall's values for j = 1..N-1. */
slong airfoil_cell(const stencil *s, slong j, slong k) {
    if (j < 1)
        return s->n;
    return (FLINT_MIN(j, s->columns) - 1) * s->rows + FLINT_MAX(0, FLINT_MIN(k, s->rows - 1));
}

static slong reads(const stencil *s, slong j, slong k, int slot) {
    static const slong dj[] = {-2, -1, 0, 1, 0, 0}, dk[] = {0, 0, 0, 0, -1, 1};
    if (slot == s->live)
        return k == 0 ? s->n + j : s->n;
    return airfoil_cell(s, j + dj[slot], k + dk[slot]);
}

bool airfoil_stencil(stencil *s, const problem *pr, fault *why) {
    const airfoil_problem *a = pr->bounded;
    *s = (stencil){.problem = pr, .columns = a->N - 1, .rows = a->M + 1, .fields = 1};
    s->slots = 7, s->live = 6, s->equations = &a->equation, s->reads = reads;
    s->data[0] = (stencil_data){graph_fraction(pr->graph, 0, 1), 0, 1, "phi"};
    s->data[1] = (stencil_data){a->wall, 1, a->N - 1, "wall(x)"};
    return stencil_compile(s, why);
}
