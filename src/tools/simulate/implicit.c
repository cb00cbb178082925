#include "tools/simulate/implicit.h"

#include "numerics/band.h"
#include "numerics/doubles.h"
#include "numerics/runge_kutta.h"
#include "tools/simulate/edges.h"

#include <stdlib.h>
#include <string.h>

enum { NEWTON_STEPS = 12, MOST_STRIDES = 2000, MOST_SUBSTEPS = 1000000, FLOW_STAGES = 4 };
enum { MOST_BAND_ENTRIES = 1 << 25 };

/* As shares of the state's size: the error allowed in a substep of the flow, a Newton correction
 * that ends the iteration, and one that is only rounding if it no longer shrinks. */
static const double FLOW_ERROR = 1e-12, ROOT_ERROR = 1e-14, ROOT_NOISE = 1e-10;
/* A root is followed in strides that move no cell by more than this share of the state's range. */
static const double LONGEST_MOVE = 0.25;

struct implicit_stepper {
    bool flow;
    slong count, margin; /* the numbers in a state that change, and those at each end that stay */
    euler_change *change;
    void *user;
    const context *ctx;
    fault *why; /* of the present step */
    double *memory, *trial, *stage, *coarse;
    double *changes; /* `count` for each stage */
    double length;   /* of the flow's next substep */
    const double *start;
    double substep;
    edge_formulas slopes; /* of each component of lambda g, in each input */
    band matrix;
};

static bool compile_slopes(implicit_stepper *s, const problem *pr, slong cells, fault *why) {
    slong n = pr->shock.system.n, most = MOST_BAND_ENTRIES / (n * (3 * (s->margin + n) - 2));
    if (cells > most)
        return fault_set(why, FAULT_INPUT, "backward Euler with this g takes at most %ld cells",
                         most);
    graph *g = pr->graph;
    node slopes[2 * MAX_HALF_STENCIL * MAX_COMPONENTS * MAX_COMPONENTS];
    slong inputs = 2 * s->margin;
    for (slong i = 0; i < n * inputs; i++) {
        node flux = graph_mul(g, pr->shock.lambda, pr->shock.system.g[i / inputs]);
        slopes[i] = graph_derivative(g, flux, graph_input(g, (int)(i % inputs)));
    }
    return edges_init(&s->slopes, pr, slopes, n * inputs, cells, why);
}

implicit_stepper *implicit_new(const problem *pr, slong cells, euler_change *change, void *user,
                               const context *ctx, fault *why) {
    implicit_stepper *s = calloc(1, sizeof *s);
    slong n = pr->shock.system.n;
    size_t width = (size_t)(n * (cells + 2 * (slong)pr->shock.p));
    double *memory = calloc((3 + FLOW_STAGES) * width, sizeof(double));
    if (!s || !memory) {
        free(s);
        free(memory);
        (void)fault_memory(why);
        return NULL;
    }
    *s = (implicit_stepper){.flow = pr->shock.stepping == STEP_SEMI_DISCRETE,
                            .count = n * cells,
                            .margin = n * pr->shock.p,
                            .change = change,
                            .user = user,
                            .ctx = ctx,
                            .memory = memory,
                            .length = 1};
    s->trial = memory + s->margin;
    s->stage = s->trial + width;
    s->coarse = s->stage + width;
    s->changes = memory + 3 * width;
    if (s->flow || compile_slopes(s, pr, cells, why))
        return s;
    implicit_free(s);
    return NULL;
}

void implicit_free(implicit_stepper *s) {
    if (!s)
        return;
    band_clear(&s->matrix);
    edges_clear(&s->slopes);
    free(s->memory);
    free(s);
}

static void copy_state(double *to, const implicit_stepper *s, const double *from) {
    memcpy(to - s->margin, from - s->margin, (size_t)(s->count + 2 * s->margin) * sizeof(double));
}

static double state_size(const implicit_stepper *s, const double *u) {
    return sup_norm(u - s->margin, (size_t)(s->count + 2 * s->margin));
}

static double distance(const implicit_stepper *s, const double *a, const double *b) {
    for (slong i = 0; i < s->count; i++)
        s->changes[i] = a[i] - b[i];
    return sup_norm(s->changes, (size_t)s->count);
}

static void form_stage(void *state, slong i, const double *weights) {
    implicit_stepper *s = state;
    copy_state(s->stage, s, s->start);
    for (slong k = 0; k < i; k++)
        for (slong j = 0; j < s->count; j++)
            s->stage[j] += s->substep * weights[k] * s->changes[k * s->count + j];
}

static bool evaluate_stage(void *state, slong i) {
    implicit_stepper *s = state;
    return s->change(s->changes + i * s->count, s->user, s->stage, s->why);
}

static bool take_substep(double *to, implicit_stepper *s, const double *from, double length) {
    static const stage_operations operations = {form_stage, evaluate_stage};
    s->start = from;
    s->substep = length;
    if (!runge_kutta_step(s, &operations, tableau_of(TIME_RK4)))
        return false;
    copy_state(to, s, s->stage);
    return true;
}

/* Each substep is taken whole and in two halves, whose difference is 15 times the error. */
static bool follow_flow(double *u, implicit_stepper *s, fault *why) {
    double left = 1;
    for (slong n = 0; left > 0; n++) {
        if (n == MOST_SUBSTEPS || s->length < 1e-30)
            return fault_refuse(why, "the flow changes too fast to follow: it may blow up, or "
                                     "meet a jump of g");
        if (!context_continue(s->ctx, why))
            return false;
        double length = fmin(s->length, left), error = INFINITY;
        if (take_substep(s->coarse, s, u, length) && take_substep(s->trial, s, u, length / 2) &&
            take_substep(s->trial, s, s->trial, length / 2))
            error =
                distance(s, s->coarse, s->trial) / (15 * FLOW_ERROR * state_size(s, u) + 1e-300);
        if (error <= 1) {
            copy_state(u, s, s->trial);
            left -= length;
        }
        if (error > 1 || length == s->length)
            s->length = fmin(length * fmax(0.1, fmin(2, 0.8 * pow(error + 1e-9, -0.2))), 1);
    }
    return true;
}

/* Factors the derivative of y - share * change(y), at y = s->trial. */
static bool linearise(implicit_stepper *s, double share) {
    slong n = s->slopes.n, inputs = 2 * s->margin;
    edges_run(&s->slopes, s->trial);
    if (!band_reset(&s->matrix, s->count, s->margin + n - 1, s->margin + n - 1))
        return false;
    band_add_identity(&s->matrix);
    for (slong i = 0; i < s->count; i++)
        for (slong l = 0; l < inputs; l++) {
            const double *slope = s->slopes.values[i % n * inputs + l] + i / n;
            slong column = i - i % n - s->margin + l;
            *band_at(&s->matrix, i, column) -= share * slope[0];
            *band_at(&s->matrix, i, column + n) += share * slope[1];
        }
    return band_factor(&s->matrix);
}

/* Newton's method for y = u + share * change(y), from and into s->trial. */
static bool find_root(implicit_stepper *s, const double *u, double share) {
    double *correction = s->changes, before = INFINITY, size = state_size(s, u);
    for (int n = 0; n < NEWTON_STEPS; n++) {
        if (!s->change(correction, s->user, s->trial, s->why) || !linearise(s, share))
            return false;
        for (slong i = 0; i < s->count; i++)
            correction[i] = u[i] - s->trial[i] + share * correction[i];
        band_solve(correction, &s->matrix);
        for (slong i = 0; i < s->count; i++)
            s->trial[i] += correction[i];
        double now = sup_norm(correction, (size_t)s->count);
        if (now <= ROOT_ERROR * size || (now <= ROOT_NOISE * size && now > before / 2))
            return true;
        before = now;
    }
    return false;
}

static double state_range(const implicit_stepper *s, const double *u) {
    double lo = u[0], hi = u[0];
    for (slong i = -s->margin; i < s->count + s->margin; i++) {
        lo = fmin(lo, u[i]);
        hi = fmax(hi, u[i]);
    }
    return hi - lo + ROOT_NOISE * state_size(s, u);
}

/* The root that continues u as the time step grows from 0, which is the one that proofs mean. */
static bool follow_root(double *u, implicit_stepper *s, fault *why) {
    double done = 0, stride = 1, longest = LONGEST_MOVE * state_range(s, u);
    copy_state(s->stage, s, u);
    for (int n = 0; done < 1; n++) {
        if (n == MOST_STRIDES || stride < 1e-30)
            return fault_refuse(why,
                                "the root of backward Euler is lost at about %s of the time step. "
                                "Try a smaller lambda",
                                about(done, 3).text);
        if (!context_continue(s->ctx, why))
            return false;
        double next = fmin(done + stride, 1);
        copy_state(s->trial, s, s->stage);
        if (find_root(s, u, next) && distance(s, s->trial, s->stage) <= longest) {
            copy_state(s->stage, s, s->trial);
            done = next;
            stride *= 2;
        } else {
            stride = (next - done) / 4;
        }
    }
    copy_state(u, s, s->stage);
    return true;
}

bool implicit_advance(double *u, implicit_stepper *s, fault *why) {
    s->why = why;
    return s->change(s->changes, s->user, u, why) &&
           (s->flow ? follow_flow : follow_root)(u, s, why);
}
