#include "trusted/scheme/step.h"

#include "trusted/scheme/rows.h"

#include <stdlib.h>

struct step_scratch {
    row_pool pool;
    machine *value;
    vec *H;      /* [stage] */
    vec *weight; /* [tableau_position]: a_ik in every row */
    vec step;    /* -sign(j)/2 */
    vec drift;   /* speed [j >= 0] */
    vec stage, scalar;
};

static void fill_constants(stepper *s) {
    const engine *e = s->engine;
    const model *m = s->model;
    struct step_scratch *w = s->scratch;
    size_t half = (size_t)s->W;
    vec_fill_fraction(e, vec_at(e, w->step, -s->W), 1, 2, half);
    vec_fill_fraction(e, vec_at(e, w->step, 1), -1, 2, half);
    vec_fill_fraction(e, w->drift, m->frame.advance, m->frame.phases, half + 1);
    for (slong i = 1; i <= m->stages; i++)
        for (slong k = 0; k < i; k++)
            vec_fill_rational(e, vec_at(e, w->weight[tableau_position(i, k)], -s->W),
                              tableau_entry(m->tableau, i, k), row_count(s->W));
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
    free(s->scratch);
    free(s);
}

void stepper_bind(stepper *s, const fmpq_t parameter) {
    machine_bind(s->scratch->value, parameter, parameter);
}

void stepper_accumulate(const stepper *s, vec out, slong i, slong k, vec term) {
    const engine *e = s->engine;
    slong first = i * s->model->p - s->W;
    if (!fmpq_is_zero(tableau_entry(s->model->tableau, i, k)))
        e->addmul(e, vec_at(e, out, first), vec_at(e, term, first),
                  vec_at(e, s->scratch->weight[tableau_position(i, k)], first), row_count(-first));
}

/* Adds factor * q + numerator/denominator to one element. */
static void add_mass(stepper *s, vec out, slong factor, const fmpq_t q, slong numerator,
                     slong denominator) {
    fmpq_t sum, part;
    fmpq_init(sum);
    fmpq_init(part);
    fmpq_mul_si(sum, q, factor);
    fmpq_set_si(part, numerator, (ulong)denominator);
    fmpq_add(sum, sum, part);
    vec_fill_rational(s->engine, s->scratch->scalar, sum, 1);
    s->engine->add(s->engine, out, out, s->scratch->scalar, 1);
    fmpq_clear(sum);
    fmpq_clear(part);
}

/* Encloses z and H of stage i, whose x is in the scratch array. */
static void run_stage(stepper *s, slong phase, slong i, const fmpq_t q) {
    const engine *e = s->engine;
    const model *m = s->model;
    struct step_scratch *w = s->scratch;
    slong first = i * m->p - s->W + 1;
    size_t n = (size_t)(2 - 2 * first);
    vec z = s->z[phase * m->stages + i], z_first = vec_at(e, z, first);
    e->sub(e, z_first, vec_at(e, w->stage, first), vec_at(e, w->stage, first - 1), n);
    e->add(e, z_first, z_first, vec_at(e, w->step, first), n);
    fmpq_t mass;
    fmpq_init(mass);
    tableau_time(mass, m->tableau, i);
    fmpq_mul_si(mass, mass, m->frame.advance);
    fmpq_div_fmpz(mass, mass, &(fmpz){m->frame.phases});
    fmpq_add(mass, mass, q);
    add_mass(s, z, 1, mass, phase, m->frame.phases);
    fmpq_clear(mass);

    vec inputs[2 * MAX_HALF_STENCIL];
    for (slong l = 0; l < 2 * m->p; l++)
        inputs[l] = vec_at(e, z, first + l);
    slong half = s->W - (i + 1) * m->p;
    vec H_first = vec_at(e, w->H[i], -half);
    machine_run(w->value, &H_first, inputs, row_count(half));
    if (m->frame.advance != 0)
        e->sub(e, w->H[i], w->H[i], w->drift, (size_t)half + 1);
}

/* Encloses the defect of the next phase, from the result of the step in the scratch array. */
static void compare_with_next(stepper *s, slong phase, const fmpq_t q) {
    const engine *e = s->engine;
    const model *m = s->model;
    slong next = frame_next(m->frame, phase), shift = frame_shift(m->frame, phase);
    e->sub(e, vec_at(e, s->defect[next], -s->K), vec_at(e, s->scratch->stage, shift - s->K),
           vec_at(e, s->x[next], -s->K), row_count(s->K));
    for (slong j = -m->max_shift; j < m->max_shift; j++) {
        shift_term term = frame_shift_term(j, shift);
        add_mass(s, vec_at(e, s->defect[next], j), term.slope, q,
                 2 * term.slope * (phase + m->frame.advance) + term.halves * m->frame.phases,
                 2 * m->frame.phases);
    }
}

void stepper_run(stepper *s, const fmpq_t q) {
    const engine *e = s->engine;
    const model *m = s->model;
    struct step_scratch *w = s->scratch;
    for (slong phase = 0; phase < m->frame.phases; phase++) {
        for (slong i = 0; i <= m->stages; i++) {
            e->copy(e, vec_at(e, w->stage, -s->W), vec_at(e, s->x[phase], -s->W), row_count(s->W));
            for (slong k = 0; k < i; k++)
                stepper_accumulate(s, w->stage, i, k, w->H[k]);
            if (i < m->stages)
                run_stage(s, phase, i, q);
        }
        compare_with_next(s, phase, q);
    }
}
