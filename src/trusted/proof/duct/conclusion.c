#include "trusted/proof/duct/conclusion.h"

#include "trusted/proof/duct/stability.h"

bool duct_conclude(proof_result *out, void *state, bool slack, fault *why) {
    static const char *const claims[] = {"unstable-solution", "solution", "stable-solution"};
    duct_state *duct = state;
    steady *s = &duct->steady;
    int sign = fmpq_sgn(s->rate);
    s->enclosed =
        s->enclosed || (steady_enclose(s, why) &&
                        duct_conditions(&duct->layer, &s->solution, s->setup.radius, why) &&
                        (sign == 0 || stability_prove(&s->solution, s->rate, why)));
    if (!s->enclosed)
        return false;
    result_set_claim(out, claims[sign + 1], 1);
    steady_put_bounds(&out->bounds, s, slack);
    if (sign != 0)
        bound_put_size(&out->bounds, sign > 0 ? "decay_rate" : "growth_rate", s->rate);
    return true;
}
