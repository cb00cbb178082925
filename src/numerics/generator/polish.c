#include "numerics/generator/polish.h"

#include "numerics/doubles.h"
#include "numerics/generator/correction.h"
#include "numerics/newton.h"
#include "numerics/runge_kutta.h"
#include "trusted/scheme/rows.h"
#include "trusted/scheme/step.h"

#include <math.h>

enum {
    GUARD_BITS = 64,
    STAGE_BITS = 4, /* a Runge-Kutta step's defect may be a few times the Euler step's */
    PATIENCE = 7,
    GOOD_GAIN = 30,       /* bits from one correction */
    WORTH_A_TANGENT = 200 /* bits still to gain */
};

/* Sizes are exponents e with |defect| < 2^e, or UNDEFINED. */
static const slong UNDEFINED = WORD_MAX / 2;

/* The derivative of the defect, in the stepper's own precision. Applying it to a short correction
 * costs far less than a step, and stays right until the number of correct bits has doubled. */
typedef struct {
    stepper *stepper;
    machine *jacobian;
    row_pool pool;
    vec *slopes; /* [(phase * stages + i) * (2p + 1) + p + k]: dH_j/dx_{j+k} in stage i */
    vec *H;      /* [i]: the change of H in stage i */
    vec stage;
    slong phase; /* that is being stepped */
} tangent;

static bool tangent_init(tangent *t, stepper *s, const fmpq *parameter, fault *why) {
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

/* Linearises at the candidate that the stepper last ran. */
static void tangent_fix(tangent *t) {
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

/* Takes the stepper's x as a correction, and adds its effect to the defect on the window. */
static void tangent_apply(tangent *t) {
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

typedef struct {
    generator *g;
    stepper *stepper;
    tangent tangent; /* set up on first use */
    const fmpq *q, *parameter;
    arb_ptr x, defect;
    slong target, size, best; /* wanted, last measured, and least */
    bool failed;              /* for want of memory or time, as `why` says */
    fault *why;
} polisher;

/* Entry i of a candidate, in one of the stepper's arrays of phases. */
static vec entry_of(const stepper *s, const vec *phases, size_t i) {
    return stepper_row(s, phases, layout_site(model_layout(s->model, s->J), (slong)i));
}

static void set_entry(stepper *s, size_t i, const arf_t value) {
    s->engine->fill(s->engine, entry_of(s, s->x, i), value, value, 1);
}

/* Copies the stepper's defect, and returns its size. */
static slong read_defect(polisher *p) {
    slong size = -UNDEFINED;
    for (size_t i = 0; i < p->g->size; i++) {
        vec_get_arb(p->stepper->engine, p->defect + i, entry_of(p->stepper, p->stepper->defect, i));
        if (!arb_is_finite(p->defect + i))
            return UNDEFINED;
        size = FLINT_MAX(size, arf_abs_bound_lt_2exp_si(arb_midref(p->defect + i)));
    }
    return size;
}

static double last_level(void *state) {
    const polisher *p = state;
    return p->size == UNDEFINED || p->failed ? INFINITY : (double)p->size;
}

/* `solve` has taken the whole step already. */
static double measure(void *state, double length) {
    polisher *p = state;
    (void)length;
    for (size_t i = 0; i < p->g->size; i++)
        set_entry(p->stepper, i, arb_midref(p->x + i));
    stepper_run(p->stepper, p->q);
    p->size = read_defect(p);
    p->best = FLINT_MIN(p->best, p->size);
    return last_level(p);
}

static bool factor(void *state, double damping) {
    polisher *p = state;
    generator *g = p->g;
    for (size_t i = 0; i < g->size; i++)
        g->iterate[i] = middle_of(p->x + i);
    return isfinite(generator_linearise(g, g->steady.tableau, g->iterate, fmpq_get_d(p->q))) &&
           correction_factor(g, damping);
}

/* Corrects x for the defect, scaled into the range of doubles. The stepper's x gets the change. */
static void correct(polisher *p, slong size) {
    generator *g = p->g;
    for (size_t i = 0; i < g->size; i++) {
        arf_ptr entry = arb_midref(p->defect + i);
        arf_mul_2exp_si(entry, entry, -size);
        g->defect[i] = arf_cmpabs_2exp_si(entry, -200) > 0 ? arf_get_d(entry, ARF_RND_NEAR) : 0;
    }
    correction_solve(g);
    for (size_t i = 0; i < g->size; i++) {
        arf_ptr change = arb_midref(p->defect + i), entry = arb_midref(p->x + i);
        arf_set_d(change, fabs(g->correction[i]) < 0x1p-200 ? 0 : g->correction[i]);
        arf_mul_2exp_si(change, change, size);
        arf_add(entry, entry, change, p->stepper->engine->precision, ARF_RND_NEAR);
        set_entry(p->stepper, i, change);
    }
}

/* One step of Newton's method, from the defect that was just measured. */
static bool take_step(polisher *p, fault *why) {
    slong size = p->size, target = FLINT_MAX(p->target, 2 * size);
    correct(p, size);
    if (size - target < WORTH_A_TANGENT)
        return true;
    if (!p->tangent.stepper && !tangent_init(&p->tangent, p->stepper, p->parameter, why))
        return false;
    tangent_fix(&p->tangent);
    while (context_continue(p->g->ctx, why)) {
        tangent_apply(&p->tangent);
        slong before = size;
        size = read_defect(p);
        if (size >= before || size <= target)
            return true;
        correct(p, size);
    }
    return false;
}

static double solve(void *state) {
    polisher *p = state;
    p->failed = !take_step(p, p->why);
    return INFINITY;
}

static bool iterate(polisher *p, fault *why) {
    static const newton_equations equations = {last_level, factor, solve, measure, NULL};
    const newton_options options = {
        .goal = (double)p->target, .patience = PATIENCE, .reuse = ldexp(1, -GOOD_GAIN)};
    measure(p, 0);
    if (newton_solve(p, &equations, &options, p->g->ctx) == NEWTON_CONVERGED)
        return true;
    if (p->failed || !context_continue(p->g->ctx, why))
        return false;
    if (p->best == UNDEFINED)
        return fault_refuse(why, "g is undefined or singular on the shock at q = %s",
                            decimal_of_rational(p->q).text);
    return fault_refuse(why, "Newton's method stalls at q = %s with a defect of 2^%ld, not 2^%ld",
                        decimal_of_rational(p->q).text, p->best, p->target);
}

bool generator_polish(arb_ptr x, generator *g, const fmpq_t q, const fmpq *parameter, slong bits,
                      fault *why) {
    engine e = engine_arb(bits + GUARD_BITS);
    polisher p = {.g = g,
                  .q = q,
                  .parameter = parameter,
                  .x = x,
                  .target = -bits - STAGE_BITS,
                  .best = UNDEFINED,
                  .why = why};
    if (!(p.stepper = stepper_new(&g->steady, &e, g->window.half, why)))
        return false;
    if (parameter) {
        stepper_bind(p.stepper, parameter);
        generator_bind(g, fmpq_get_d(parameter));
    }
    p.defect = _arb_vec_init((slong)g->size);
    bool ok = iterate(&p, why);
    _arb_vec_clear(p.defect, (slong)g->size);
    machine_free(p.tangent.jacobian);
    row_pool_clear(&p.tangent.pool);
    stepper_free(p.stepper);
    return ok;
}
