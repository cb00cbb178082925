#include "trusted/proof/airfoil/conclusion.h"

bool airfoil_conclude(proof_result *out, void *state, bool slack, fault *why) {
    steady *s = state;
    if (!(s->enclosed = steady_enclose(s, why)))
        return false;
    result_set_claim(out, "solution", 1);
    steady_put_bounds(&out->bounds, s, slack);
    return true;
}
