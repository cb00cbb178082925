#include "trusted/proof/trapping/image.h"

#include <stdlib.h>

/* Row K reads only the tail. */
static slong last_row(const trap_stepper *s) {
    return s->stage.J + s->solver.setup->model.p + 1;
}

bool trap_stepper_init(trap_stepper *s, const trap_setup *setup, slong J, const engine *e,
                       const context *ctx, fault *why) {
    *s = (trap_stepper){0};
    bool ok = euler_solver_init(&s->solver, setup, e, ctx, why) &&
              trap_box_init(&s->stage, &setup->ratios, J, why);
    for (slong k = 0; ok && k < setup->model.stages; k++)
        ok = trap_box_init(s->euler + k, &setup->ratios, J, why);
    size_t rows = (size_t)(2 * last_row(s) + 1);
    s->rows = calloc(rows, sizeof *s->rows);
    s->before = calloc(rows + 2 * (size_t)setup->model.p, sizeof *s->before);
    s->after = calloc(rows, sizeof *s->after);
    return ok && ((s->rows && s->before && s->after) || fault_memory(why));
}

void trap_stepper_clear(trap_stepper *s) {
    euler_solver_clear(&s->solver);
    trap_box_clear(&s->stage);
    for (slong k = 0; k < MAX_STAGES; k++)
        trap_box_clear(s->euler + k);
    free(s->rows), free(s->before), free(s->after);
    *s = (trap_stepper){0};
}

/* out = in + step H(in) */
static bool euler_image(trap_box *out, trap_stepper *s, const trap_box *in, fault *why) {
    slong K = last_row(s), p = s->solver.setup->model.p;
    tube *x = s->before + K + p;
    for (slong j = -K - p; j <= K + p; j++)
        x[j] = trap_box_row(in, j);
    /* Row K stands for all rows beyond it, so it is bounded at every scale. */
    for (slong j = -K; j <= K; j++)
        s->rows[K + j] =
            (euler_row){j, x + j, in->mass, FLINT_ABS(j) == K, s->after + K + j, NAN, {0, 0}};
    if (!euler_bound(&s->solver, s->rows, (size_t)(2 * K + 1), why))
        return false;
    trap_box_empty(out);
    out->mass = euler_mass(s->solver.setup, in->mass);
    for (slong j = -K; j <= K; j++)
        trap_box_put(out, j, s->after[K + j]);
    return true;
}

static void add_term(trap_box *sum, tube weight, const trap_box *b) {
    if (weight.centre != 0 || weight.radius != 0)
        trap_box_accumulate(sum, weight, b);
}

bool trap_step(trap_box *out, trap_stepper *s, const trap_box *in, slong shift, fault *why) {
    const trap_setup *setup = s->solver.setup;
    for (slong i = 1; i <= setup->model.stages; i++) {
        if (!euler_image(s->euler + i - 1, s, i == 1 ? in : &s->stage, why))
            return false;
        trap_box_empty(&s->stage);
        add_term(&s->stage, setup->weights[i][i], in);
        for (slong k = 0; k < i; k++)
            add_term(&s->stage, setup->weights[i][k], s->euler + k);
    }
    trap_box_move(out, &s->stage, shift);
    return true;
}
