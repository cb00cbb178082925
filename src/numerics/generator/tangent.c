#include "numerics/generator/tangent.h"

#include "numerics/runge_kutta.h"

bool tangent_init(tangent *t, stepper *s, const fmpq *parameter, fault *why) {
    const model *m = s->model;
    slong slopes = m->frame.phases * m->stages * (2 * m->p + 1);
    *t = (tangent){.stepper = s};
    if (!row_pool_init(&t->pool, s->engine, s->W, slopes + m->stages + 1, why) ||
        !(t->jacobian = machine_new(m->jacobian, s->engine, why)))
        return false;
    if (parameter)
        machine_bind(t->jacobian, parameter, parameter);
    t->slopes = row_pool_take(&t->pool, slopes);
    t->H = row_pool_take(&t->pool, m->stages);
    t->stage = *row_pool_take(&t->pool, 1);
    return true;
}

void tangent_clear(tangent *t) {
    machine_free(t->jacobian);
    row_pool_clear(&t->pool);
}

void tangent_fix(tangent *t) {
    const stepper *s = t->stepper;
    const engine *e = s->engine;
    slong p = s->model->p, stages = s->model->stages;
    for (slong n = 0; n < s->model->frame.phases * stages; n++) {
        slong half = s->W - (n % stages + 1) * p;
        vec inputs[2 * MAX_HALF_STENCIL], outputs[2 * MAX_HALF_STENCIL + 2];
        for (slong l = 0; l < 2 * p; l++)
            inputs[l] = vec_at(e, s->z[n], l + 1 - p - half);
        outputs[0] = vec_at(e, t->stage, -half);
        for (slong k = 0; k <= 2 * p; k++)
            outputs[1 + k] = vec_at(e, t->slopes[n * (2 * p + 1) + k], -half);
        machine_run(t->jacobian, outputs, inputs, row_count(half));
    }
}

static void form_stage(void *state, slong i, const double *weights) {
    tangent *t = state;
    const stepper *s = t->stepper;
    const engine *e = s->engine;
    (void)weights; /* the stepper has them in its own precision */
    e->copy(e, vec_at(e, t->stage, -s->W), vec_at(e, s->x[t->phase], -s->W), row_count(s->W));
    stepper_combine(s, t->stage, i, 0, t->H, 1);
}

/* The change of H in stage i, from that of its x in t->stage. */
static bool evaluate_stage(void *state, slong i) {
    tangent *t = state;
    const stepper *s = t->stepper;
    const engine *e = s->engine;
    slong p = s->model->p, half = s->W - (i + 1) * p;
    const vec *slopes = t->slopes + (t->phase * s->model->stages + i) * (2 * p + 1) + p;
    for (slong k = -p; k <= p; k++)
        (k == -p ? e->mul : e->addmul)(e, vec_at(e, t->H[i], -half), vec_at(e, slopes[k], -half),
                                       vec_at(e, t->stage, k - half), row_count(half));
    return true;
}

void tangent_apply(tangent *t) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    const stepper *s = t->stepper;
    const engine *e = s->engine;
    const model *m = s->model;
    for (slong phase = 0; phase < m->frame.phases; phase++) {
        t->phase = phase;
        runge_kutta_step(t, &operations, m->tableau);
        slong next = frame_next(m->frame, phase);
        vec defect = vec_at(e, s->defect[next], -s->J);
        e->add(e, defect, defect, vec_at(e, t->stage, frame_shift(m->frame, phase) - s->J),
               row_count(s->J));
        e->sub(e, defect, defect, vec_at(e, s->x[next], -s->J), row_count(s->J));
    }
}
