#include "trusted/proof/p_system/region.h"

#include "trusted/proof/bounded/arrays.h"

#include <math.h>

enum { TABLE_PRECISION = 64 };

static bool positive_on(const engine *e, vec out, graph *g, node formula, vec parts,
                        const char *claim, fault *why) {
    if (!vec_apply(e, out, g, formula, parts, REGION_PARTS, why))
        return false;
    slong i = vec_positive_run(e, out, REGION_PARTS);
    return i == REGION_PARTS ||
           fault_refuse(why, "%s for v in %s", claim, vec_show(e, vec_at(e, parts, i)).text);
}

/* G(v) = the integral of sqrt(-p') from c to v, by lower Riemann sums on equal parts of [c, v_max].
 */
static bool tabulate(region *S, const problem *pr, const fmpq_t v_max, const engine *e, vec nodes,
                     fault *why) {
    const p_system_problem *ps = pr->bounded;
    graph *g = pr->graph;
    vec parts = vec_at(e, nodes, REGION_PARTS + 1), G = vec_at(e, parts, REGION_PARTS + 1);
    vec terms = vec_at(e, G, 1);
    node v = graph_input(g, 0), slope = graph_strict_derivative(g, ps->p, v);
    node h = graph_mul(g, graph_sub(g, graph_rational(g, v_max), ps->c),
                       graph_fraction(g, 1, REGION_PARTS));
    node fall = graph_unary(g, OP_NEG, slope), square = graph_power(g, ps->p, 2);
    vec_count(e, parts, 0, REGION_PARTS + 1);
    if (!vec_apply(e, nodes, g, graph_add(g, ps->c, graph_mul(g, h, v)), parts, REGION_PARTS + 1,
                   why))
        return false;
    e->hull(e, parts, nodes, vec_at(e, nodes, 1), REGION_PARTS);
    if (!positive_on(e, terms, g, graph_add(g, square, graph_fraction(g, 1, 1)), parts,
                     "p may be undefined", why) ||
        !positive_on(e, terms, g, fall, parts, "p' < 0 is not shown", why) ||
        !positive_on(e, terms, g, graph_strict_derivative(g, slope, v), parts,
                     "p'' > 0 is not shown", why) ||
        !positive_on(e, terms, g, graph_mul(g, h, graph_unary(g, OP_SQRT, fall)), parts,
                     "c < v_max fails", why))
        return false;
    for (slong i = 0; i <= REGION_PARTS; i++) {
        if (i > 0)
            e->add(e, vec_at(e, G, i), vec_at(e, G, i), vec_at(e, G, i - 1), 1);
        S->from[i] = vec_span(e, vec_at(e, nodes, i), 1).hi;
        S->floor[i] = vec_span(e, vec_at(e, G, i), 1).lo;
    }
    S->v_max = vec_span(e, vec_at(e, nodes, REGION_PARTS), 1).lo;
    return true;
}

bool region_init(region *S, const problem *pr, const fmpq_t v_max, fault *why) {
    engine e = engine_arb(TABLE_PRECISION);
    size_t length = 3 * (size_t)(REGION_PARTS + 1);
    vec all = e.create(&e, length);
    bool made = all.lo ? tabulate(S, pr, v_max, &e, all, why) : fault_memory(why);
    e.destroy(&e, all, length);
    return made;
}

/* A lower bound of G on `v`; or 0, which no state passes, if v may be below c. */
static double least_width(const region *S, span v) {
    slong i = 0;
    for (slong jump = REGION_PARTS / 2; jump > 0; jump /= 2)
        if (S->from[i + jump] <= v.lo)
            i += jump;
    return S->floor[i];
}

bool region_holds(double *margin, const region *S, const engine *e, vec u, vec v, slong n,
                  fault *why) {
    for (slong j = 0; j < n; j++, u = vec_at(e, u, 1), v = vec_at(e, v, 1)) {
        span volume = vec_span(e, v, 1);
        if (!(volume.hi <= S->v_max))
            return fault_refuse(why, "at j = %ld, v = %s exceeds v_max", j, vec_show(e, v).text);
        double G = least_width(S, volume);
        span speed = vec_span(e, u, 1);
        double size = fmax(-speed.lo, speed.hi);
        if (!(size < G))
            return fault_refuse(why,
                                "at j = %ld the state u = %s, v = %s is not inside S_c, where "
                                "|u| < %s would do",
                                j, vec_show(e, u).text, vec_show(e, v).text,
                                decimal_of_double(G, 4, ROUND_DOWN).text);
        *margin = fmin(*margin, nextafter(G - size, 0));
    }
    return true;
}
