#include "search/trapping/choices.h"

#include "search/trapping/climb.h"
#include "trusted/base/decimal.h"
#include "trusted/scheme/constants.h"

/* The boxes of a stride cost far more each. */
enum { MOST_EXACT_PHASES = 1024, MOST_STRIDE_PHASES = 128 };

/* Ratios are in 48ths. For MUSCL the best is often just above 1 + sqrt(2), the least at which no
 * state of a box turns the limited slope against the decay of the tail. */
enum { RATIO_UNIT = 48 };
static const slong RATIOS[RATIO_CHOICES] = {54,  60,  72,  84,  96,  102, 108, 112, 116,
                                            120, 132, 144, 192, 288, 384, 576, 768};
/* Below this a margin is lost in the tolerance of the bounds. */
static const double LEAST_MARGIN = 5e-4;
/* Speeds this near each other count as equal. */
static const double SONIC = 1e-12;
/* Below this a stride needs too many cuts. */
static const double LEAST_STRIDE_MARGIN = 8e-3;
enum { STRIDE_STARTS = 16 };

static bool is_convex(const trap_setup *s) {
    for (slong i = 1; i <= s->model.stages; i++)
        for (slong k = 0; k <= i; k++)
            if (s->weights[i][k].centre < 0)
                return false;
    return true;
}

bool choose_stages(trap_plan *plan, fault *why) {
    /* No method of s stages has Euler steps shorter than 1/s. */
    for (ulong twelfths = 12 * (ulong)plan->setup.model.stages; twelfths >= 3; twelfths--) {
        fmpq_set_ui(plan->euler_step, 12, twelfths);
        if (!trap_setup_stages(&plan->setup, plan->euler_step, why))
            return false;
        if (is_convex(&plan->setup))
            return true;
    }
    fmpq_one(plan->euler_step);
    return trap_setup_stages(&plan->setup, plan->euler_step, why);
}

/* The last convergent of x with a denominator up to `most`. */
static void convergent(fmpq_t out, double x, slong most) {
    slong a[2] = {1, (slong)floor(x)}, b[2] = {0, 1};
    for (double rest = x - floor(x); rest > 1e-9;) {
        double whole = floor(1 / rest + 1e-9);
        if (whole * (double)b[1] + (double)b[0] > (double)most)
            break;
        slong next[2] = {(slong)whole * a[1] + a[0], (slong)whole * b[1] + b[0]};
        a[0] = a[1], a[1] = next[0], b[0] = b[1], b[1] = next[1];
        rest = 1 / rest - whole;
    }
    fmpq_set_si(out, a[1], (ulong)b[1]);
}

bool choose_frame(trap_plan *plan, slong boxes, fault *why) {
    trap_setup *s = &plan->setup;
    if (!(fabs(s->travel.centre) <= (double)s->model.reach))
        return fault_refuse(why,
                            "the shock moves about %s cells a step, but a step reaches only %ld, "
                            "so the cell ahead leaves every box: lower lambda",
                            decimal_of_double(s->travel.centre, 3, ROUND_NEAREST).text,
                            s->model.reach);
    SCOPED(fmpq, speed);
    double travel = (double)trap_steps(s) * s->travel.centre;
    convergent(speed, travel, s->stride ? MOST_STRIDE_PHASES : MOST_EXACT_PHASES);
    if (!trap_setup_frame(s, speed, why))
        return false;
    convergent(speed, travel, boxes);
    return !s->drifts || trap_setup_frame(s, speed, why);
}

static bool set_ratio(trap_plan *plan, int side, slong parts, fault *why) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    SCOPED(fmpq, ratio);
    fmpq_set_si(ratio, parts, RATIO_UNIT);
    const fmpq *given = side == ON_RIGHT ? shock->alpha : shock->beta;
    return trap_setup_ratio(&plan->setup, side, fmpq_is_zero(given) ? ratio : given, why);
}

/* By how much a step widens a small box whose radii are geometric, far out in the moving frame. */
static bool measure_growth(double growth[2], trap_stepper *s, trap_box *b, fault *why) {
    const double *fall = s->solver.setup->ratios.fall;
    trap_box_empty(b);
    b->mass = tube_of(0.25);
    for (slong j = -b->J - 1; j <= b->J + 1; j++)
        trap_box_put(b, j, (tube){0, 0, 1e-9 * pow(fall[j > 0], (double)FLINT_ABS(j))});
    double before[2] = {b->tail[0], b->tail[1]}, travel = s->solver.setup->travel.centre;
    if (!trap_step(b, s, b, 0, why))
        return false;
    growth[ON_LEFT] = b->tail[ON_LEFT] / before[ON_LEFT] * pow(fall[ON_LEFT], -travel);
    growth[ON_RIGHT] = b->tail[ON_RIGHT] / before[ON_RIGHT] * pow(fall[ON_RIGHT], travel);
    return true;
}

/* A steep tail makes a small box and a long window, so it must pay for itself. */
static double merit(double margin, slong parts, bool stride) {
    if (stride)
        return fmin(margin, 0.1) * sqrt((double)parts);
    return fmin(margin, 0.25) / (1 + pow((double)parts / (3 * RATIO_UNIT), 2));
}

static void insert(ratio_ranking *r, slong parts, double margin, bool stride) {
    int at = r->count++;
    for (; at > 0 &&
           merit(margin, parts, stride) > merit(r->margin[at - 1], r->parts[at - 1], stride);
         at--)
        r->parts[at] = r->parts[at - 1], r->margin[at] = r->margin[at - 1];
    r->parts[at] = parts, r->margin[at] = margin;
}

/* lambda f' at one end state, in cells a step; NaN if it is undefined. */
static double wave_speed(const trap_setup *s, int side) {
    const problem *pr = s->model.problem;
    node slope = graph_strict_derivative(pr->graph, pr->shock.f, graph_input(pr->graph, 0));
    slope = on_constant_data(pr, slope, side == ON_LEFT ? pr->shock.u_minus : pr->shock.u_plus);
    fault ignored;
    SCOPED(arb, speed);
    bool known =
        enclose_at(speed, pr, graph_mul(pr->graph, pr->shock.lambda, slope), NULL, &ignored);
    return known ? arf_get_d(arb_midref(speed), ARF_RND_NEAR) : NAN;
}

static const char *likely_cause(double wave, double shock, int side) {
    double approach = side == ON_LEFT ? wave - shock : shock - wave;
    if (approach < -SONIC)
        return "they run away from it: this is an expansion shock. Swap the end states";
    if (approach < SONIC)
        return "the end state is sonic, and nothing sweeps a disturbance into the shock. Move that "
               "end state well towards the other";
    if (fabs(wave) > 1)
        return "the step is too long. Lower lambda";
    if (approach < 0.4 * fmax(fabs(wave), fabs(shock)))
        return "they close in slowly. Where a limiter is off, the scheme spreads a disturbance "
               "faster than that. A stronger or slower shock may be trapped, and with a smooth "
               "limiter, such as van Albada's, try --set property=stable";
    return "they do run into it, but one step does not damp all data. Lower lambda; if g is "
           "smooth, "
           "try --set property=stable, which follows several steps";
}

static bool refuse_tail(const trap_setup *s, int side, slong cell, double growth, fault *why) {
    double wave = wave_speed(s, side);
    return fault_refuse(
        why,
        "no box was found: on the %s of the shock, cell %ld and those beyond it leave every box "
        "tried, since the bounds of a step %s by a factor of %s or more. In floating "
        "point (not proved), waves move %s cells a step there and the shock %s, so %s",
        side == ON_LEFT ? "left" : "right", side == ON_LEFT ? -cell : cell,
        growth < 1 ? "shrink it too little there, multiplying it" : "widen it there",
        decimal_of_double(growth, 4, ROUND_DOWN).text,
        decimal_of_double(wave, 3, ROUND_NEAREST).text,
        decimal_of_double(s->travel.centre, 3, ROUND_NEAREST).text,
        likely_cause(wave, s->travel.centre, side));
}

bool rank_ratios(ratio_ranking ranking[2], trap_plan *plan, fault *why) {
    const model *m = &plan->setup.model;
    slong J = m->reach + m->p;
    trap_stepper stepper;
    trap_box b = {0};
    bool ok = trap_stepper_init(&stepper, &plan->setup, J, plan->engine, plan->ctx, why) &&
              trap_box_init(&b, &plan->setup.ratios, J, why);
    double least[2] = {INFINITY, INFINITY}, growth[2];
    ranking[ON_LEFT].count = ranking[ON_RIGHT].count = 0;
    for (int i = 0; ok && i < RATIO_CHOICES; i++) {
        ok = set_ratio(plan, ON_LEFT, RATIOS[i], why) &&
             set_ratio(plan, ON_RIGHT, RATIOS[i], why) && measure_growth(growth, &stepper, &b, why);
        for (int side = 0; ok && side < 2; side++) {
            least[side] = fmin(least[side], growth[side]);
            if (growth[side] < 1 - LEAST_MARGIN)
                insert(ranking + side, RATIOS[i], 1 - growth[side], false);
        }
    }
    trap_stepper_clear(&stepper);
    trap_box_clear(&b);
    for (int side = 0; ok && side < 2; side++)
        ok = ranking[side].count > 0 || refuse_tail(&plan->setup, side, J + 1, least[side], why);
    return ok;
}

bool waves_run_into_shock(const trap_setup *s) {
    return wave_speed(s, ON_LEFT) - s->travel.centre > SONIC &&
           s->travel.centre - wave_speed(s, ON_RIGHT) > SONIC;
}

/* By how much a stride widens such a box, in floating point. */
static void climb_growth(double growth[2], summit tops[2], trap_climber *c, trap_box *b) {
    const trap_setup *s = c->setup;
    double travel = (double)s->stride * s->travel.centre;
    b->tail[ON_LEFT] = b->tail[ON_RIGHT] = 1e-7;
    summits_explore(tops, 2, STRIDE_STARTS, c, &(trap_stride){b, b, 0});
    for (int side = 0; side < 2; side++)
        growth[side] = tops[side].height / trap_box_row(b, tops[side].j).radius *
                       pow(s->ratios.fall[side], side == ON_RIGHT ? travel : -travel);
}

bool rank_stride_ratios(ratio_ranking ranking[2], trap_plan *plan, fault *why) {
    static const slong ratios[] = {66, 72, 78, 84, 90, 96, 108, 116, 124, 132, 144, 192};
    trap_climber climber;
    trap_box b = {0};
    bool ok = trap_climber_init(&climber, &plan->setup, why) &&
              trap_box_init(&b, &plan->setup.ratios, 1, why);
    slong far = trap_reach(&plan->setup) + 2;
    summit tops[2] = {{.j = -far, .sign = 1}, {.j = far, .sign = 1}};
    ranking[ON_LEFT].count = ranking[ON_RIGHT].count = 0;
    for (size_t i = 0; ok && i < sizeof ratios / sizeof *ratios; i++) {
        double growth[2];
        ok = set_ratio(plan, ON_LEFT, ratios[i], why) &&
             set_ratio(plan, ON_RIGHT, ratios[i], why) && context_continue(plan->ctx, why);
        if (ok)
            climb_growth(growth, tops, &climber, &b);
        for (int side = 0; ok && side < 2; side++)
            if (growth[side] < 1 - LEAST_STRIDE_MARGIN)
                insert(ranking + side, ratios[i], 1 - growth[side], true);
    }
    trap_climber_clear(&climber);
    trap_box_clear(&b);
    return ok;
}

bool choose_ratios(trap_plan *plan, const ratio_ranking ranking[2], int rank, fault *why) {
    plan->margin = 1;
    for (int side = 0; side < 2; side++) {
        int at = FLINT_MIN(rank, ranking[side].count - 1);
        plan->margin = fmin(plan->margin, ranking[side].margin[at]);
        if (!set_ratio(plan, side, ranking[side].parts[at], why))
            return false;
    }
    return true;
}
