#include "search/trapping/plan.h"

#include "search/refusal.h"
#include "search/trapping/centres.h"
#include "search/trapping/choices.h"
#include "search/trapping/circle.h"
#include "search/trapping/tile.h"

enum { FIRST_WINDOW = 12, MOST_WINDOW = 200, FEW_BOXES = 192, MANY_BOXES = 3072 };
enum { MOST_LEVELS = 8 /* the Euler steps of a stride */, STRIDE_RANKS = 4 };

static const double USUAL_MARGIN = 0.05, THIN_MARGIN = 0.01;
/* What rounding may leave in a tail. */
static const double MARCH_NOISE = 1e-13;
/* Smaller boxes of a stride only grow to about this. */
static const double STRIDE_SIZE = 1.0 / 32;

/* The attempts, in order. Boxes that creep outwards from the usual size are those of a weak shock:
 * they close only once they are wide enough for the limiter to be off all through it. */
enum { TRIAL_STEPS = 400, LONG_STEPS = 1600 };
static const struct {
    double size;
    int ranks;
    slong patience;
} ATTEMPTS[] = {{1.0 / 96, 3, TRIAL_STEPS},
                {1.0 / 24, 2, LONG_STEPS / 2},
                {1.0 / 768, 3, TRIAL_STEPS},
                {1e-4, 3, TRIAL_STEPS},
                {3e-6, 3, TRIAL_STEPS}};

/* The window beyond which the shock is far inside the boxes, and these are small enough for the
 * tails to shrink as they do at scale zero. */
static slong window_of(const trap_plan *plan, const trap_orbit *o) {
    const trap_setup *s = &plan->setup;
    slong J = 1;
    for (const trap_box *b = o->states; b < o->states + o->phases; b++)
        for (slong j = -b->J; j <= b->J; j++) {
            double aim = trap_aim(s, plan->size, j, b->mass.centre);
            if (fabs(b->rows[j].centre) > fmax(aim * plan->margin / 4, MARCH_NOISE) ||
                aim > plan->margin / 64)
                J = FLINT_MAX(J, FLINT_ABS(j));
        }
    return J + 1;
}

/* Sets plan->shock and plan->J, from a march on a window that is long enough. */
static bool find_shock(trap_plan *plan, double q, fault *why) {
    const trap_setup *s = &plan->setup;
    slong given = s->model.problem->shock.J;
    if (given > MAX_TRAP_WINDOW)
        return fault_refuse(why, "property = trapping takes J up to %d", MAX_TRAP_WINDOW);
    for (slong J = FLINT_MAX(FIRST_WINDOW, plan->shock.J);; J *= 2) {

        trap_orbit o = {0};
        bool ok = context_continue(plan->ctx, why) && trap_orbit_init(&o, s, J, why) &&
                  trap_orbit_settle(&o, s, &plan->shock, q, plan->size, why);
        if (ok) {
            plan->J = given ? given : window_of(plan, &o);
            trap_box kept = plan->shock;
            plan->shock = o.states[0], o.states[0] = kept;
        }

        trap_orbit_clear(&o);
        if (!ok || given || plan->J < J)
            return ok;
        if (2 * J > MOST_WINDOW)
            return fault_refuse(why,
                                "no box was found: in floating point (not proved), the shock's "
                                "tail leaves it at cell %ld, since it falls too slowly",
                                J);
    }
}

/* The chords of the boxes must miss the shock by less than a step gains. */
static bool try_circles(trap_plan *plan, fault *why) {
    double boxes =
        FEW_BOXES * fmax(1, sqrt(ATTEMPTS[0].size / plan->size * USUAL_MARGIN / plan->margin));
    for (int tries = 0;; tries++) {
        slong count = (slong)fmin(tries ? 4 * boxes : boxes, MANY_BOXES);
        if (choose_frame(plan, count, why) && trap_circle_close(plan, count, why))
            return true;
        if (why->kind != FAULT_REFUSED || tries == 1 || count == MANY_BOXES)
            return false;
    }
}

/* Tries the plan's ratios and size: on the whole circle if the shock drifts, else at a few masses.
 */
static bool try_boxes(trap_plan *plan, fault *why) {
    const shock_problem *shock = &plan->setup.model.problem->shock;
    bool everywhere = plan->setup.drifts || shock->claim == CLAIM_SAMPLES;
    if (!find_shock(plan, everywhere ? 0 : fmpq_get_d(shock->q_lo), why))
        return false;
    if (plan->setup.drifts)
        return try_circles(plan, why);
    slong points =
        shock->claim == CLAIM_SINGLE || everywhere || plan->setup.model.frame.phases > 3 ? 1 : 3;
    SCOPED(fmpq, q, length);
    fmpq_sub(length, shock->q_hi, shock->q_lo);
    for (slong i = 0; i < points; i++) {
        fmpq_set_si(q, i, (ulong)(points + 1) * (ulong)plan->setup.model.frame.phases);
        fmpq_mul(q, q, length);
        fmpq_add(q, q, shock->q_lo);
        if (!trap_point_closes(plan, q, why))
            return false;
    }
    return true;
}

static double margin_at(const ratio_ranking ranking[2], int rank) {
    return fmin(ranking[0].margin[FLINT_MIN(rank, ranking[0].count - 1)],
                ranking[1].margin[FLINT_MIN(rank, ranking[1].count - 1)]);
}

/* The first attempt at which some of the best ratios close. The refusal is that of the first. */
static bool choose_boxes(trap_plan *plan, const ratio_ranking ranking[2], fault *why) {
    int ranks = FLINT_MAX(ranking[0].count, ranking[1].count);
    fault later;
    for (size_t i = 0; i < sizeof ATTEMPTS / sizeof *ATTEMPTS; i++)
        for (int rank = 0; rank < FLINT_MIN(ranks, ATTEMPTS[i].ranks); rank++) {
            /* Where a thin margin has failed, a thinner one only takes longer to. */
            if (margin_at(ranking, rank) < fmin(margin_at(ranking, 0), THIN_MARGIN))
                continue;
            fault *cause = i == 0 && rank == 0 ? why : &later;
            plan->size = ATTEMPTS[i].size, plan->patience = ATTEMPTS[i].patience;
            if (choose_ratios(plan, ranking, rank, cause) && try_boxes(plan, cause))
                return true;
            if (cause->kind != FAULT_REFUSED)
                return *why = *cause, false;
        }
    return false;
}

/* Whether boxes close at some of the best ratios for this stride. */
static bool try_stride(trap_plan *plan, slong stride, fault *why) {
    ratio_ranking ranking[2];
    if (!trap_setup_stride(&plan->setup, stride, why) || !choose_frame(plan, FEW_BOXES, why) ||
        !rank_stride_ratios(ranking, plan, why) || !ranking[ON_LEFT].count ||
        !ranking[ON_RIGHT].count)
        return false;
    plan->size = STRIDE_SIZE, plan->patience = LONG_STEPS;
    int ranks = FLINT_MIN(FLINT_MAX(ranking[0].count, ranking[1].count), STRIDE_RANKS);
    for (int rank = 0; rank < ranks && why->kind == FAULT_REFUSED; rank++)
        if (choose_ratios(plan, ranking, rank, why) && try_boxes(plan, why))
            return true;
    return false;
}

/* The shortest stride whose boxes close. Unless it is cancelled, it leaves `why` as it is. */
static bool choose_stride(trap_plan *plan, fault *why) {
    const trap_setup *s = &plan->setup;
    /* Cuts do not close in on a jump. */
    if (!s->continuous || !waves_run_into_shock(s))
        return false;
    /* With more steps than one, a standing shock would lose its claim to exist. */
    bool stands = trap_stands(s);
    slong longest = FLINT_MIN(MOST_LEVELS / s->model.stages, MAX_STRIDE_REACH / s->model.reach);
    for (slong stride = s->model.stages == 1 ? 2 : 1;
         stride <= (stands ? FLINT_MIN(longest, 1) : longest); stride++) {
        fault cause = {.kind = FAULT_REFUSED};
        if (try_stride(plan, stride, &cause))
            return true;
        if (cause.kind != FAULT_REFUSED)
            return *why = cause, false;
    }
    return false;
}

bool trap_plan_init(trap_plan *plan, const problem *pr, const context *ctx, fault *why) {
    *plan = (trap_plan){.ctx = ctx, .arb = engine_arb(64)};
    fmpq_init(plan->euler_step);
    plan->engine = engine_fast() ? engine_fast() : &plan->arb;
    if (!trap_setup_init(&plan->setup, pr, why))
        return refusal_explain(pr, &plan->setup.model.unmet, why);
    ratio_ranking ranking[2];
    if (!trap_box_init(&plan->shock, &plan->setup.ratios, 1, why) || !choose_stages(plan, why) ||
        !choose_frame(plan, FEW_BOXES, why))
        return false;
    if (!(rank_ratios(ranking, plan, why) && choose_boxes(plan, ranking, why)) &&
        !(why->kind == FAULT_REFUSED && choose_stride(plan, why)))
        return false;
    plan->patience = LONG_STEPS; /* other masses may need longer than those tried */
    plan->tiles = plan->setup.drifts ? 1 : trap_tile_count(&plan->setup);
    return true;
}

void trap_plan_clear(trap_plan *plan) {
    trap_piece_clear(&plan->circle);
    trap_box_clear(&plan->shock);
    trap_setup_clear(&plan->setup);
    fmpq_clear(plan->euler_step);
}
