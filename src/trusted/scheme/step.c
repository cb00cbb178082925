#include "trusted/scheme/step.h"

#include "trusted/scheme/rows.h"

#include <stdlib.h>

struct step_scratch {
    row_pool pool;
    machine *value;
    vec *H;      /* [stage] */
    vec *weight; /* [tableau_position]: a_ik in every row */
    vec step;    /* -sign(j)/2 */
    vec drift;   /* s [j >= 0] */
    vec stage, scalar;
    fmpq *time; /* [stage]: tableau_time */
};

static void fill_constants(stepper *s) {
    const engine *e = s->engine;
    const model *m = s->model;
    struct step_scratch *w = s->scratch;
    size_t half = (size_t)s->W;
    vec_fill_fraction(e, vec_at(e, w->step, -s->W), 1, 2, half);
    vec_fill_fraction(e, vec_at(e, w->step, 1), -1, 2, half);
    vec_fill_fraction(e, w->drift, m->frame.advance, m->frame.phases, half + 1);
    for (slong i = 1; i <= m->stages; i++) {
        tableau_time(w->time + i, m->tableau, i);
        for (slong k = 0; k < i; k++)
            vec_fill_rational(e, vec_at(e, w->weight[tableau_position(i, k)], -s->W),
                              tableau_entry(m->tableau, i, k), row_count(s->W));
    }
}

stepper *stepper_new(const model *m, const engine *e, slong J, fault *why) {
    stepper *s = calloc(1, sizeof *s);
    struct step_scratch *w = calloc(1, sizeof *w);
    if (!s || !w) {
        free(s);
        free(w);
        (void)fault_memory(why);
        return NULL;
    }
    *s = (stepper){.model = m, .engine = e, .J = J, .scratch = w};
    w->time = _fmpq_vec_init(m->stages + 1);
    s->K = step_last_row(m, J);
    s->W = step_array_half(m, J);
    slong weights = tableau_position(m->stages + 1, 0);
    if (!row_pool_init(&w->pool, e, s->W,
                       m->frame.phases * (m->stages + 2) + m->stages + weights + 4, why) ||
        !(w->value = machine_new(m->value, e, why))) {
        stepper_free(s);
        return NULL;
    }
    s->x = row_pool_take(&w->pool, m->frame.phases);
    s->z = row_pool_take(&w->pool, m->frame.phases * m->stages);
    s->defect = row_pool_take(&w->pool, m->frame.phases);
    w->H = row_pool_take(&w->pool, m->stages);
    w->weight = row_pool_take(&w->pool, weights);
    w->step = *row_pool_take(&w->pool, 1);
    w->drift = *row_pool_take(&w->pool, 1);
    w->stage = *row_pool_take(&w->pool, 1);
    w->scalar = *row_pool_take(&w->pool, 1);
    fill_constants(s);
    return s;
}

void stepper_free(stepper *s) {
    if (!s)
        return;
    machine_free(s->scratch->value);
    row_pool_clear(&s->scratch->pool);
    _fmpq_vec_clear(s->scratch->time, s->model->stages + 1);
    free(s->scratch);
    free(s);
}

void stepper_bind(stepper *s, const fmpq_t parameter) {
    machine_bind(s->scratch->value, parameter, parameter);
}

void stepper_combine(const stepper *s, vec out, slong i, slong first, const vec *terms,
                     slong stride) {
    const engine *e = s->engine;
    slong half = s->W - i * s->model->p;
    assert(0 <= first && i <= s->model->stages);
    for (slong k = first; k < i; k++)
        if (!fmpq_is_zero(tableau_entry(s->model->tableau, i, k)))
            e->addmul(e, vec_at(e, out, -half), vec_at(e, terms[k * stride], -half),
                      vec_at(e, s->scratch->weight[tableau_position(i, k)], -half),
                      row_count(half));
}

/* Adds a rational to one element. */
static void add_rational(const stepper *s, vec out, const fmpq_t term) {
    vec_fill_rational(s->engine, s->scratch->scalar, term, 1);
    s->engine->add(s->engine, out, out, s->scratch->scalar, 1);
}

/* Encloses z and H of stage i, whose x is in the scratch array. */
static void run_stage(stepper *s, slong phase, slong i, const fmpq_t mass) {
    const engine *e = s->engine;
    const model *m = s->model;
    struct step_scratch *w = s->scratch;

    /* z_j = x_j - x_{j-1} - sign(j)/2 + mass [j = 0] */
    slong first = i * m->p - s->W + 1;
    size_t n = (size_t)(2 - 2 * first);
    vec z = s->z[phase * m->stages + i], z_first = vec_at(e, z, first);
    e->sub(e, z_first, vec_at(e, w->stage, first), vec_at(e, w->stage, first - 1), n);
    e->add(e, z_first, z_first, vec_at(e, w->step, first), n);
    add_rational(s, z, mass);

    /* H_j = h(z_{j-p+1}, ..., z_{j+p}) - s [j >= 0] */
    vec inputs[2 * MAX_HALF_STENCIL];
    for (slong l = 0; l < 2 * m->p; l++)
        inputs[l] = vec_at(e, z, first + l);
    slong half = s->W - (i + 1) * m->p;
    vec H_first = vec_at(e, w->H[i], -half);
    machine_run(w->value, &H_first, inputs, row_count(half));
    if (m->frame.advance != 0)
        e->sub(e, w->H[i], w->H[i], w->drift, (size_t)half + 1);
}

/* The next phase's defect_j = result_{j+shift} + the term of (shift) - x_j, for the result of the
 * step in the scratch array, which has this mass. */
static void compare_with_next(stepper *s, slong phase, const fmpq_t mass) {
    const engine *e = s->engine;
    const model *m = s->model;
    slong next = frame_next(m->frame, phase), shift = frame_shift(m->frame, phase);
    assert(s->K + FLINT_ABS(shift) <= s->W - m->reach);
    e->sub(e, vec_at(e, s->defect[next], -s->K), vec_at(e, s->scratch->stage, shift - s->K),
           vec_at(e, s->x[next], -s->K), row_count(s->K));
    SCOPED(fmpq, offset);
    for (slong j = -m->max_shift; j < m->max_shift; j++) {
        frame_shift_offset(offset, mass, j, shift);
        add_rational(s, vec_at(e, s->defect[next], j), offset);
    }
}

/* Stage i is (q + s sum_k a_ik, x + sum_k a_ik H^(k)), and the last "stage" is the result. */
void stepper_run(stepper *s, const fmpq_t q) {
    const engine *e = s->engine;
    const model *m = s->model;
    struct step_scratch *w = s->scratch;
    SCOPED(fmpq, mass);
    for (slong phase = 0; phase < m->frame.phases; phase++)
        for (slong i = 0; i <= m->stages; i++) {
            frame_mass(mass, m->frame, q, phase, w->time + i);
            e->copy(e, vec_at(e, w->stage, -s->W), vec_at(e, s->x[phase], -s->W), row_count(s->W));
            stepper_combine(s, w->stage, i, 0, w->H, 1);
            if (i < m->stages)
                run_stage(s, phase, i, mass);
            else
                compare_with_next(s, phase, mass);
        }
}
