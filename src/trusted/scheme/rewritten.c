#include "trusted/scheme/rewritten.h"

#include "trusted/rewrite/rewrite.h"

#include <string.h>

bool problem_rewrite(unsigned *flags, problem *pr, fault *why) {
    *flags = 0;
    /* Jiang and Yu's witness names parts of g as it is written. */
    if (pr->model != MODEL_SHOCK || !strcmp(pr->method, "jiang_yu"))
        return true;
    shock_system *s = &pr->shock.system;
    size_t n = (size_t)s->n, across = s->wave_number == NO_NODE ? 0 : n;
    node formulas[2 * MAX_COMPONENTS];
    memcpy(formulas, s->g, n * sizeof(node));
    memcpy(formulas + n, s->g_transverse, across * sizeof(node));
    rewrite_setting setting = {
        pr->graph, source_parameter(pr->source), s->n, {s->u_minus, s->u_plus}};
    *flags = rewrite_formulas(formulas, n + across, setting);
    memcpy(s->g, formulas, n * sizeof(node));
    memcpy(s->g_transverse, formulas + n, across * sizeof(node));
    pr->shock.g = n == 1 ? s->g[0] : NO_NODE;
    return graph_ok(pr->graph, why);
}

void rewritten_state(text *statement, unsigned flags) {
    if (flags & REWRITE_EXTENDED)
        text_format(statement,
                    "\nDivision by zero: where a quotient or a limiter in g would divide "
                    "by zero, it stands for its continuous extension.");
    if (flags & REWRITE_UNGUARDED)
        text_format(statement,
                    "\nTolerance: an `if` in g avoids such a division within a tolerance, below "
                    "1/%d of the jump. All of the above is about the scheme with that tolerance "
                    "set to 0. The written g differs from it only within the tolerance, and may "
                    "jump at its edge.",
                    GUARD_RATIO);
}
