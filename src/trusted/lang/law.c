#include "trusted/lang/law.h"

#include "trusted/lang/translate.h"

bool law_call(node *out, source *s, definition *d, int n, fault *why) {
    value states[MAX_ARGUMENTS];
    for (int l = 0; d && l < d->head->count; l++) {
        node inputs[MAX_COMPONENTS] = {0};
        for (int c = 0; c < n; c++)
            inputs[c] = graph_input(s->graph, l * n + c);
        states[l] = n > 1 ? value_vector(s, inputs, n, d->head->at, why) : inputs[0];
        if (!graph_ok(s->graph, why) || states[l] == NO_NODE)
            return false;
    }
    return translate_state(out, s, d, states, n, why);
}

static bool read_state(node *out, source *s, const char *name, int arity, int n, fault *why) {
    return law_call(out, s, names_require(s, name, arity, USED, why), n, why);
}

static bool count_components(int *n, source *s, fault *why) {
    definition *d = names_find(s, "u_minus", 0);
    if (!names_require(s, "f", 1, USED, why) || (d && !names_require(s, "u_minus", 0, USED, why)))
        return false;
    value v = d && d->has_vectors ? translate_definition(s, d, NULL, why) : 0;
    *n = FLINT_MAX(value_length(s, v), 1);
    return v != NO_NODE &&
           (*n <= MAX_COMPONENTS ||
            source_blame(s, "u_minus", why, "the system is too large: the limit is %d components",
                         MAX_COMPONENTS));
}

static node if_scalar(const shock_system *law, const node *components) {
    return law->n == 1 ? components[0] : NO_NODE;
}

bool law_read(shock_problem *sh, source *s, fault *why) {
    shock_system *law = &sh->system;
    *law = (shock_system){.wave_number = NO_NODE};
    if (!count_components(&law->n, s, why) || !read_state(law->f, s, "f", 1, law->n, why) ||
        !read_state(law->u_minus, s, "u_minus", 0, law->n, why) ||
        !read_state(law->u_plus, s, "u_plus", 0, law->n, why))
        return false;
    sh->f = if_scalar(law, law->f);
    sh->u_minus = if_scalar(law, law->u_minus);
    sh->u_plus = if_scalar(law, law->u_plus);
    sh->lambda = sh->stepping == STEP_SEMI_DISCRETE ? graph_fraction(s->graph, 1, 1)
                                                    : source_constant(s, "lambda", why);
    return sh->lambda != NO_NODE;
}

bool law_read_flux(shock_problem *sh, source *s, fault *why) {
    int width = source_arity(s, "g");
    if (width < 0 && source_call(s, "scheme", NULL, 0, why) == NO_NODE) {
        fault_append(why, "; name a scheme, as in `scheme = lax_wendroff`, or define g(a, b)");
        return false;
    }
    if (width > 2 * MAX_HALF_STENCIL)
        return source_blame(s, "g", why, "the stencil is too large: the limit is %d arguments",
                            2 * MAX_HALF_STENCIL);
    if (width < 2 || width % 2)
        return source_blame(s, "g", why,
                            "g needs an even number of arguments, as many on each "
                            "side of the cell edge; it need not use them all");
    sh->p = width / 2;
    bool ok = read_state(sh->system.g, s, "g", width, sh->system.n, why);
    sh->g = if_scalar(&sh->system, sh->system.g);
    return ok;
}

bool law_read_transverse(shock_problem *sh, source *s, fault *why) {
    shock_system *law = &sh->system;
    if (!source_sets(s, "wave_number"))
        return true;
    if (source_arity(s, "g_y") < 0)
        return source_blame(s, "wave_number", why,
                            "wave_number needs a law in two dimensions: use `system = euler_2d`, "
                            "or define the numerical flux g_y along the front");
    law->wave_number = source_constant(s, "wave_number", why);
    return law->wave_number != NO_NODE &&
           read_state(law->g_transverse, s, "g_y", 2 * sh->p, law->n, why);
}
