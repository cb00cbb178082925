#include "search/trapping/closer.h"

#include "search/trapping/radii.h"

bool trap_closer_init(trap_closer *c, const trap_plan *plan, fault *why) {
    *c = (trap_closer){.plan = plan};
    return trap_stepper_init(&c->stepper, &plan->setup, plan->J, plan->engine, plan->ctx, why) &&
           (!plan->setup.stride || (c->strider = trap_strider_new(&c->stepper, plan, why)));
}

void trap_closer_clear(trap_closer *c) {
    trap_strider_free(c->strider);
    trap_stepper_clear(&c->stepper);
}

bool trap_closer_widen(trap_closer *c, trap_piece *p, double size, fault *why) {
    trap_radii_start(p, &c->plan->setup, size);
    if (c->strider)
        return trap_strides_close(c->strider, p, size, why);
    double room = fmin(c->plan->margin / 3, 0.03);
    c->stepper.solver.tolerance = fmin(TRAP_TOLERANCE, room / 2);
    trap_widening w = {&c->stepper, c->plan, size, room, room / 4, false, NULL, NULL};
    return trap_radii_close(p, &w, trap_patience(c->plan), why);
}

bool trap_closer_finish(trap_closer *c, trap_piece *p, double size, fault *why) {
    return c->strider ? trap_strides_cut(c->strider, p, size, why)
                      : trap_chain_choose(p, c->plan, why);
}
