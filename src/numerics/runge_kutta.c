#include "numerics/runge_kutta.h"

#include <complex.h>

static double rounded(const fmpq *a) {
    return fmpz_get_d(fmpq_numref(a)) / fmpz_get_d(fmpq_denref(a));
}

bool runge_kutta_step(void *state, const stage_operations *operations, const tableau *t) {
    for (slong i = 0; i <= t->stages; i++) {
        double weights[MAX_STAGES];
        for (slong k = 0; k < i; k++)
            weights[k] = rounded(tableau_entry(t, i, k));
        operations->form(state, i, weights);
        if (i < t->stages && !operations->evaluate(state, i))
            return false;
    }
    return true;
}

typedef struct {
    scalar_change *change;
    const void *user;
    double complex u, stage, *H;
    double time;
} scalar_state;

static void scalar_form(void *state, slong i, const double *weights) {
    scalar_state *s = state;
    s->stage = s->u;
    s->time = 0;
    for (slong k = 0; k < i; k++) {
        s->stage += weights[k] * s->H[k];
        s->time += weights[k];
    }
}

static bool scalar_evaluate(void *state, slong i) {
    scalar_state *s = state;
    s->H[i] = s->change(s->user, s->time, s->stage);
    return true;
}

double complex runge_kutta_scalar(double complex u, scalar_change *H, const void *user,
                                  const tableau *t) {
    static const stage_operations operations = {scalar_form, scalar_evaluate};
    double complex changes[MAX_STAGES];
    scalar_state s = {.change = H, .user = user, .u = u, .H = changes};
    runge_kutta_step(&s, &operations, t);
    return s.stage;
}
