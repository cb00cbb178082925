#include "trusted/scheme/rewritten.h"

#include "trusted/scheme/comparison.h"

#include <string.h>

bool problem_rewrite(unsigned *flags, problem *pr, rewrite_mode mode, fault *why) {
    *flags = 0;
    /* Jiang and Yu's witness names parts of g as it is written. */
    if (pr->model != MODEL_SHOCK || !strcmp(pr->method, "jiang_yu"))
        return true;
    shock_system *s = &pr->shock.system;
    size_t n = (size_t)s->n, across = s->wave_number == NO_NODE ? 0 : n;
    /* The written formulas, and then the new ones. */
    node both[4 * MAX_COMPONENTS], *formulas = both + n + across;
    memcpy(both, s->g, n * sizeof(node));
    memcpy(both + n, s->g_transverse, across * sizeof(node));
    memcpy(formulas, both, (n + across) * sizeof(node));
    rewrite_setting setting = {pr->graph,
                               source_parameter(pr->source),
                               s->n,
                               {s->u_minus, s->u_plus},
                               mode == DROP_TOLERANCES};
    *flags = rewrite_formulas(formulas, n + across, setting);
    memcpy(s->g, formulas, n * sizeof(node));
    memcpy(s->g_transverse, formulas + n, across * sizeof(node));
    pr->shock.g = n == 1 ? s->g[0] : NO_NODE;
    return graph_ok(pr->graph, why) &&
           (!(*flags & REWRITE_CHANGED) || fluxes_compare(pr, both, n + across, *flags, why));
}
