#include "search/standing/walker.h"

#include <math.h>

enum { MAX_SETBACKS = 12 };

bool walker_init(shock_walker *w, const system_model *m, const system_profile *from, double mu,
                 const context *ctx, fault *why) {
    *w = (shock_walker){.solver = system_solver_new(m, mu, ctx, why), .mu = mu};
    return w->solver &&
           (!from || system_profile_copy(&w->shock, from, from->J) || fault_memory(why));
}

void walker_clear(shock_walker *w) {
    system_solver_free(w->solver);
    system_profile_clear(&w->shock);
}

static bool follow_parameter(shock_walker *w, double mu, fault *why) {
    double stride = fabs(mu - w->mu);
    for (int setbacks = 0; w->mu != mu;) {
        double next = fabs(mu - w->mu) <= 1.01 * stride ? mu : w->mu + copysign(stride, mu - w->mu);
        system_solver_bind(w->solver, next);
        if (system_follow(&w->shock, w->solver, w->shock.q, why)) {
            w->mu = next;
            stride *= 1.5;
            continue;
        }
        system_solver_bind(w->solver, w->mu);
        stride /= 3;
        if (why->kind != FAULT_REFUSED || ++setbacks > MAX_SETBACKS)
            return false;
    }
    return true;
}

bool walker_move(shock_walker *w, double q, double mu, fault *why) {
    if (w->shock.X)
        return follow_parameter(w, mu, why) &&
               (q == w->shock.q || system_follow(&w->shock, w->solver, q, why));
    system_solver_bind(w->solver, w->mu = mu);
    if (system_find(&w->shock, w->solver, q, why))
        return true;
    system_profile_clear(&w->shock);
    w->shock = (system_profile){0};
    return false;
}
