#include "trusted/proof/p_system/conclusion.h"

bool p_system_absorb(void *state, const void *piece, const void *summary, fault *why) {
    (void)summary;
    gas_run *s = state;
    const gas_piece *p = piece;
    if (s->read)
        return fault_refuse(why, "a run has just one record");
    s->read = true;
    s->setup.e = p->setup.e;
    fmpq_set(s->setup.radius, p->setup.radius);
    s->proved = assembly_init(&s->run, &s->stencil, &s->setup.e, why) &&
                p_system_prove(&s->bounds, &s->run, s->setup.radius, p->v_max, s->ctx, why);
    return s->proved;
}

bool p_system_conclude(proof_result *out, void *state, bool slack, fault *why) {
    const gas_run *s = state;
    if (!s->proved)
        return fault_refuse(why, "the run's record is missing");
    result_set_claim(out, "run", s->bounds.steps);
    bound_put_size(&out->bounds, "radius", s->setup.radius);
    bound_put_double(&out->bounds, "region_margin", s->bounds.margin, false, slack);
    bound_put(&out->bounds, "energy_drop_min", &s->bounds.drop, false, slack);
    bound_put(&out->bounds, "energy_end", &s->bounds.energy, true, slack);
    return true;
}
