#include "trusted/proof/airfoil/statement.h"

void airfoil_statement(text *out, const void *state, const bound_list *bounds) {
    const problem *pr = ((const steady *)state)->stencil.problem;
    const airfoil_problem *a = pr->bounded;
    text_format(out,
                "Take the steady small-disturbance equation f(phi_x)_x = phi_yy on the mesh "
                "(j dx, k dy), j = 0..%ld, k = 0..%ld,",
                a->N, a->M);
    describe_rational(out, " with dx = ", graph_value(pr->graph, a->dx));
    describe_rational(out, " and dy = ", graph_value(pr->graph, a->dy));
    text_format(out,
                ". Let phi = phi_x = 0 on the left, phi_x = 0 on the right, phi_y = 0 above and "
                "phi_y = wall((j + 1/2) dx) below column j. Then ");
    scheme_describe(out, a->scheme);
    text_format(out, " ");
    steady_describe(out, bounds, "phi");
    if (!a->scheme)
        text_format(out, " The scheme takes the centred difference for phi_yy, and "
                         "(g(u_j, u_{j+1}) - g(u_{j-1}, u_j))/dx for f(phi_x)_x, where "
                         "u_j = (phi_j - phi_{j-1})/dx along a row.");
    data_describe(out, pr);
}
