#include "search/segments/planner.h"

#include "numerics/doubles.h"
#include "numerics/generator/spectrum.h"
#include "numerics/generator/tails.h"
#include "search/diagnosis/diagnosis.h"
#include "search/refusal.h"
#include "search/segments/forecast.h"
#include "search/segments/points.h"
#include "search/segments/tails.h"
#include "search/segments/tile.h"
#include "search/segments/tune.h"
#include "trusted/proof/line/cover.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 3, FEWEST_TILES = 8, MOST_TILES = 4096, STRIPS = 16 };
/* Nanoseconds: a tile, a proof too quick to improve, one worth a second try, a failed trial. */
static const double TILE_COST = 1e8, TRIFLING_COST = 3e7, SLOW_COST = 2e9, FAILURE_COST = 1e17;

/* A trial piece is the claim's range of q over this. */
static slong trial_share(const segment_plan *plan) {
    return FLINT_MAX(128 / plan->setup.model.frame.phases, 8);
}

typedef struct {
    piece piece;
    path path;
    bool fitted;
} trial;

static bool trial_init(trial *tr, const segment_plan *plan, int n, fault *why) {
    static const double places[TRIALS] = {0.11, 0.41, 0.78};
    slong first = (slong)(places[n] * (double)trial_share(plan));
    piece *p = &tr->piece;
    piece_init(p);
    bool points = plan->setup.model.problem->shock.claim == CLAIM_SAMPLES;
    rational_between(p->q.lo, plan->q_lo, plan->q_hi, first, trial_share(plan));
    rational_between(p->q.hi, plan->q_lo, plan->q_hi, first + !points, trial_share(plan));
    if (plan_has_range(plan)) {
        double lo = fmpq_get_d(plan->mu_lo), hi = fmpq_get_d(plan->mu_hi);
        slong place =
            FLINT_MIN((slong)(STRIPS * (plan->mu[0] - lo) / (hi - lo + 1e-300)), STRIPS - 1);
        rational_between(p->mu.lo, plan->mu_lo, plan->mu_hi, place, STRIPS);
        rational_between(p->mu.hi, plan->mu_lo, plan->mu_hi, place + 1, STRIPS);
    }
    if (!path_init(&tr->path, plan, plan->settled, plan->settled_q, why))
        return false;
    tr->fitted = path_fit(&tr->path, p, why);
    return true;
}

/* The estimated cost of the whole claim under this tuning. */
static double try_tuning(tuning *t, trial *trials, segment_plan *plan) {
    static const spots centre = {1, {{0.5, 0.5}}};
    const shock_problem *shock = &plan->setup.model.problem->shock;
    double pieces = shock->claim == CLAIM_SAMPLES  ? (double)shock->samples
                    : shock->claim == CLAIM_SINGLE ? 1
                                                   : (double)trial_share(plan);
    double cost = 0, work = 0;
    for (trial *tr = trials; tr < trials + TRIALS; tr++) {
        fault ignored;
        plan_advance(plan);
        double longest = longest_segment(&tr->piece, t, 0);
        if (tr->fitted && tune_piece(&tr->piece, t, &work, &tr->path, &centre, longest, &ignored)) {
            cost += t->cost * pieces * (plan_has_range(plan) ? STRIPS : 1) / TRIALS;
        } else {
            cost += FAILURE_COST;
            tuning_restart(t, plan, t->kind);
        }
    }
    return cost;
}

/* Enough steps to contract at about the rate of the linearisation, if it has one. */
static slong step_allowance(generator *g, const segment_plan *plan) {
    double rate =
        fmax(generator_tail_radius(g, 1, plan->alpha), generator_tail_radius(g, -1, plan->beta));
    rate = fmax(rate, generator_spectral_radius(g, plan->settled, plan->settled_q, plan->alpha,
                                                plan->beta));
    double steps = rate < 1 ? 24 / (1 - rate) : 256;
    return (slong)fmin(fmax(steps * (plan_has_range(plan) ? 2 : 1), 128), MAX_STEPS);
}

/* Whether something costlier than the best so far may yet save more than it takes to try. */
static bool worth_trying(const segment_plan *plan, const tuning *t) {
    double band = (double)(2 * plan->setup.model.reach + 1), steps = (double)t->steps;
    double responses = t->kind == ONE_STEP ? 0 : (double)plan_size(plan) * pow(steps, 1.5) * band;
    return plan->cost > TRIFLING_COST + 3 * responses;
}

/* One step and wide radii give the better theorem, so others must be clearly cheaper. Returns
 * whether it found a tuning better than the plan's. */
static bool improve_tuning(segment_plan *plan, tuning *t, trial *trials) {
    bool improved = false;
    /* In a deep tail the radii fall as fast as the shock does, and one step does not contract. */
    for (int kind = plan->deep ? SEVERAL_STEPS : 0; kind <= SEVERAL_STEPS; kind++) {
        tuning_restart(t, plan, (norm_kind)kind);
        double before = INFINITY;
        for (int lowered = plan->deep; lowered < 4 && worth_trying(plan, t); lowered++) {
            t->floor = ldexp(1, -3 - 4 * lowered);
            double cost = try_tuning(t, trials, plan);
            if (cost < plan->cost / 1.3) {
                improved = true;
                plan->cost = cost;
                tuning_copy(&plan->start, plan, t);
            }
            if (!(cost < before / 1.3) || cost >= TRIALS * FAILURE_COST)
                break;
            before = cost;
        }
    }
    return improved;
}

/* Other weights get a trial if the usual ones fail or are slow. */
static bool choose_tuning(segment_plan *plan, trial *trials, generator *g, fault *why) {
    static const double shares[] = {USUAL_SHARE, 0.25, 0.75};
    tuning t;
    bool ok = tuning_init(&t, plan, why);
    double best = USUAL_SHARE;
    plan->cost = INFINITY;
    for (size_t n = 0; ok && n < sizeof shares / sizeof *shares && plan->cost > SLOW_COST; n++) {
        double alpha = plan->alpha, beta = plan->beta;
        ok = plan_weights(plan, shares[n], why) && context_continue(plan->ctx, why);
        if (ok && (n == 0 || alpha != plan->alpha || beta != plan->beta)) {
            t.steps = step_allowance(g, plan);
            best = improve_tuning(plan, &t, trials) ? shares[n] : best;
        }
        /* There the weights matter only beyond the tail's scale. */
        if (plan->deep)
            break;
    }
    plan->failed_trials = (int)fmin(plan->cost / FAILURE_COST, TRIALS);
    plan->cost = fmod(plan->cost, FAILURE_COST);
    tuning_clear(&t);
    return ok && plan_weights(plan, best, why);
}

static size_t count_tiles(const segment_plan *plan) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    bool wide = plan_has_range(plan) && !fmpq_equal(plan->mu_lo, plan->mu_hi);
    if (!wide && (plan_has_range(plan) || fmpq_equal(plan->q_lo, plan->q_hi)))
        return 1;
    size_t tiles = wide ? STRIPS : plan->setup.model.frame.phases > 2 ? 2 : FEWEST_TILES;
    /* Each tile tunes afresh, which is dear in a deep tail. */
    double wanted = plan->cost / TILE_COST / (wide ? 32 : plan->deep ? 8 : 1);
    /* A tile's records are all in memory at once. */
    if (shock->claim == CLAIM_SAMPLES && !wide)
        wanted = fmax(wanted, (double)shock->samples / 256);
    while (tiles < MOST_TILES && (double)tiles < wanted)
        tiles *= 2;
    return !wide && shock->claim == CLAIM_SAMPLES ? FLINT_MIN(tiles, (size_t)shock->samples)
                                                  : tiles;
}

/* Follows the shock outwards from where it settled. An anchor is only a guess, so one that cannot
 * be reached repeats its neighbour. */
static void drop_anchors(segment_plan *plan, generator *g) {
    double q = plan->settled_q;
    slong tiles = (slong)plan->tiles;
    bool in_strips = plan_has_range(plan);
    double lo = fmpq_get_d(in_strips ? plan->mu_lo : plan->q_lo);
    double width = (fmpq_get_d(in_strips ? plan->mu_hi : plan->q_hi) - lo) / (double)tiles;
    slong home =
        FLINT_MIN((slong)(((in_strips ? plan->mu[0] : q) - lo) / (width + 1e-300)), tiles - 1);
    size_t bytes = plan_size(plan) * sizeof(double);
    double share = (1 - plan->planned) / (double)(tiles + 1);
    for (slong way = -1; way <= 1; way += 2) {
        const double *previous = plan->settled;
        double from = q;
        bool lost = false;
        for (slong tile = home + (way > 0); tile >= 0 && tile < tiles; tile += way) {
            double *x = plan->anchors + (size_t)tile * plan_size(plan);
            double value = lo + width * (double)tile;
            double to = in_strips ? fmpq_get_d(plan->q_lo) : value;
            fault ignored;
            search_progress(plan->ctx, "planning", plan->planned += share);
            generator_bind(g, in_strips ? value : plan->mu[0]);
            memcpy(x, previous, bytes);
            lost = lost || !follow_or_diagnose(x, g, from, to, DIAGNOSE_BRIEFLY, &ignored);
            previous = x;
            from = to;
        }
    }
}

static bool plan_from_shock(segment_plan *plan, fault *why) {
    generator *g = generator_new(&plan->setup.model, plan->J, plan->ctx, why);
    bool ok = g && tuning_init(&plan->start, plan, why);
    trial trials[TRIALS];
    int count = 0;
    if (ok)
        generator_bind(g, plan->mu[0]);
    for (; ok && count < TRIALS; count++) {
        plan_advance(plan);
        ok = trial_init(&trials[count], plan, count, why);
    }
    /* Anchors are dear for a claim that is then refused as too long. */
    ok = ok && choose_tuning(plan, trials, g, why) && forecast_affordable(plan, why);
    if (ok) {
        plan->tiles = count_tiles(plan);
        plan->anchors = calloc(plan->tiles * plan_size(plan), sizeof(double));
        plan->outcomes = calloc(plan->tiles, sizeof(tile_outcome));
        ok = (plan->anchors && plan->outcomes) || fault_memory(why);
    }
    if (ok)
        drop_anchors(plan, g);
    while (count-- > 0) {
        path_clear(&trials[count].path);
        piece_clear(&trials[count].piece);
    }
    generator_free(g);
    return ok;
}

bool plan_init(segment_plan *plan, const problem *pr, const fmpq *euler_step, const context *ctx,
               fault *why) {
    *plan = (segment_plan){.ctx = ctx};
    fmpq_init(plan->q_lo);
    fmpq_init(plan->q_hi);
    fmpq_init(plan->mu_lo);
    fmpq_init(plan->mu_hi);
    if (euler_step && !euler_view_init(&plan->view, pr, euler_step, why))
        return false;
    if (!segment_setup_init(&plan->setup, euler_step ? &plan->view.euler : pr, why))
        return refusal_explain(pr, &plan->setup.model.unmet, why);
    plan->setup.splits_kinks = !euler_step;
    if (pr->shock.claim != CLAIM_SAMPLES)
        fmpq_set(plan->q_lo, pr->shock.q_lo);
    cover_last_q(plan->q_hi, &plan->setup.model);
    if (pr->shock.parameter) {
        fmpq_set(plan->mu_lo, pr->shock.parameter_lo);
        fmpq_set(plan->mu_hi, pr->shock.parameter_hi);
    }
    if (!plan_end_states(plan, why))
        return false;
    plan->pointwise = points_apply(plan);
    return plan->pointwise ? points_plan(plan, why)
                           : plan_tails(plan, why) && plan_from_shock(plan, why);
}

void plan_clear(segment_plan *plan) {
    segment_setup_clear(&plan->setup);
    fmpq_clear(plan->q_lo);
    fmpq_clear(plan->q_hi);
    fmpq_clear(plan->mu_lo);
    fmpq_clear(plan->mu_hi);
    tuning_clear(&plan->start);
    free(plan->settled);
    free(plan->shape);
    free(plan->anchors);
    free(plan->outcomes);
}
