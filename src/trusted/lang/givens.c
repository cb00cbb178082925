/* The definitions that a theorem on a bounded domain must quote. */
#include "trusted/lang/bounded.h"
#include "trusted/lang/names.h"

#include <string.h>

typedef struct {
    const char *data[8];     /* quoted always */
    const char *formulas[4]; /* quoted unless the scheme has a name */
} quoted_names;

static const quoted_names QUOTED[] = {
    [MODEL_DUCT] = {{"f", "b", "u_minus", "u_plus", "u_min", "u_max", "kappa"}, {"g", "source"}},
    [MODEL_P_SYSTEM] = {{"p", "d", "v_b", "c", "u0", "v0"}, {"equation", "dt_limit", "dx_limit"}},
    [MODEL_AIRFOIL] = {{"f", "wall"}, {"g"}}};

static const char *scheme_of(const problem *pr) {
    return pr->model == MODEL_DUCT       ? ((const duct_problem *)pr->bounded)->scheme
           : pr->model == MODEL_P_SYSTEM ? ((const p_system_problem *)pr->bounded)->scheme
                                         : ((const airfoil_problem *)pr->bounded)->scheme;
}

/* Marks as used those of `names` that are defined, and all that they need. */
static bool quote(source *s, const char *const *names, fault *why) {
    for (; *names; names++) {
        definition *d = names_find(s, *names, 0);
        if (d && !names_resolve(s, d, USED, why))
            return false;
    }
    return true;
}

bool bounded_note_givens(problem *pr, fault *why) {
    /* The entropy switch is scaled by these. */
    static const char *const damping[] = {"lambda", "u_minus", "u_plus", NULL};
    const char *scheme = scheme_of(pr);
    source *s = source_parse("problem", pr->canonical, strlen(pr->canonical), NULL, 0, why);
    bool ok = s && quote(s, QUOTED[pr->model].data, why) &&
              (scheme ? strcmp(scheme, "cole_murman_entropy") != 0 || quote(s, damping, why)
                      : quote(s, QUOTED[pr->model].formulas, why)) &&
              ((pr->givens = source_canonical(s)) || fault_memory(why));
    source_free(s);
    return ok;
}
