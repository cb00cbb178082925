/* A bound depends on the upper end of each variable through some chains of rows, and on its lower
 * end through others. Where it depends on both it is too high, so that variable is cut. */
#include "search/trapping/blame.h"

#include "trusted/proof/trapping/cuts.h"

#include <stdlib.h>
#include <string.h>

enum { UPPER_END, LOWER_END, MOST_LEVELS = MAX_STRIDE_REACH };

/* A row's slopes are those at its extreme corner, blended with those of its whole box: a limiter
 * that is off at the corner hides the variables that could turn it on. */
static const double CORNER_SHARE = 0.85;
/* How much a dependence on one end alone counts. Cutting it decides limiters. */
static const double ONE_END = 0.25;
static const double NEGLIGIBLE = 2e-3;
/* How many rows may share the tolerance of a result. */
static const double SHARPNESS = 8;

/* How much the bound rises as one end of a row moves out. */
typedef double pull[MAX_CONE_VARIABLES][2];

typedef struct {
    pull state[MOST_LEVELS + 1], euler[MOST_LEVELS];
    double tau, radius; /* what tau adds to the bound; the radius of the target */
} account;

typedef struct {
    account *of;
    slong k;
    int end;
    double trend, slopes[MAX_ROW_VARIABLES];
} lane;

struct trap_blamer {
    const cone_work *work;
    row_batch batches[FLUX_KINDS];
    account accounts[CONES];
    lane lanes[BATCH];
    row_task tasks[BATCH];
};

trap_blamer *trap_blamer_new(const cone_work *work, const engine *e, fault *why) {
    trap_blamer *b = calloc(1, sizeof *b);
    bool ok = b || fault_memory(why);
    for (int kind = 0; b && ok && kind < FLUX_KINDS; kind++)
        ok = row_batch_init(b->batches + kind, work->stepper->solver.setup->rows + kind, e, why);
    if (b && ok)
        return b->work = work, b;
    trap_blamer_free(b);
    return NULL;
}

void trap_blamer_free(trap_blamer *b) {
    for (int kind = 0; b && kind < FLUX_KINDS; kind++)
        row_batch_clear(b->batches + kind);
    free(b);
}

static void load(row_batch *r, const row_task *tasks, size_t count) {
    int d = row_variables(r->f->p);
    r->size = count;
    for (size_t i = 0; i < count; i++) {
        const row_task *t = tasks + i;
        for (int k = 0; k < r->variables; k++)
            row_batch_set(r, k, i, k < d ? (span){-t->radius[k], t->radius[k]} : (span){0, 1});
        for (int l = 0; l < r->first_mode - r->variables; l++)
            row_batch_set(r, r->variables + l, i, (span){t->lo[l], t->hi[l]});
        for (int l = r->first_mode; l < r->first_output; l++)
            row_batch_set(r, l, i, (span){0, 0});
    }
}

static double slope_of(const row_batch *r, int k, size_t i) {
    span G = row_batch_get(r, r->first_output + 1 + k, i);
    return isfinite(G.lo + G.hi) ? (G.lo + G.hi) / 2 : 0.25;
}

/* Passes the pulls of the lanes in hand on to the rows that they read. */
static void pass_back(trap_blamer *b, row_batch *r, size_t count, slong level) {
    slong p = r->f->p, R = trap_reach(b->work->stepper->solver.setup);
    int d = row_variables(p);
    load(r, b->tasks, count);
    row_batch_run(r);
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < d; k++) {
            double G = b->lanes[i].slopes[k] = slope_of(r, k, i);
            G -= k == d - 1 ? b->lanes[i].trend : 0;
            double x = copysign(b->tasks[i].radius[k], b->lanes[i].end == UPPER_END ? G : -G);
            row_batch_set(r, k, i, (span){x, x});
        }
    row_batch_run(r);
    for (size_t i = 0; i < count; i++) {
        const lane *l = b->lanes + i;
        double weight = l->of->euler[level][R + l->k][l->end];
        for (int k = 0; k < d; k++) {
            double G = CORNER_SHARE * slope_of(r, k, i) + (1 - CORNER_SHARE) * l->slopes[k];
            if (k == d - 1)
                l->of->tau += weight * fabs(G - l->trend);
            else
                l->of->state[level][R + l->k - p + k][G >= 0 ? l->end : !l->end] +=
                    weight * fabs(G);
        }
    }
}

static void add_pull(pull to, double weight, pull from, int variables) {
    for (int k = 0; weight != 0 && k < variables; k++)
        for (int end = 0; end < 2; end++)
            to[k][weight > 0 ? end : !end] += fabs(weight) * from[k][end];
}

/* The stage after this Euler step is a combination of earlier ones. */
static void pass_to_steps(account *a, const trap_setup *s, slong level) {
    slong stage = level % s->model.stages + 1, first = level + 1 - stage;
    int variables = cone_variables(s);
    add_pull(a->state[first], s->weights[stage][stage].centre, a->state[level + 1], variables);
    for (slong l = 0; l < stage; l++)
        add_pull(a->euler[first + l], s->weights[stage][l].centre, a->state[level + 1], variables);
}

static int kind_of(row_task *t, euler_solver *solver, const euler_row *row) {
    int kind = 0;
    while (kind < FLUX_PLAIN && !euler_pose(t, solver, row, kind))
        kind++;
    if (kind == FLUX_PLAIN)
        euler_pose(t, solver, row, kind);
    return kind;
}

/* Raises a grade until its leeway, times `weight`, is its share of the tolerance. */
static void raise_grade(cut_choice *choice, char *grade, double weight) {
    int wanted = FLINT_MIN('z', 'i' + ilogb(weight * SHARPNESS) + 1);
    if (wanted > *grade + 2)
        choice->code = -1;
    *grade = (char)FLINT_MAX(*grade, wanted);
}

static void blame_level(cut_choice *choices, trap_blamer *b, const cone_part *parts, size_t count,
                        slong level) {
    const trap_setup *s = b->work->stepper->solver.setup;
    slong R = trap_reach(s), half = cone_half(s, level);
    size_t n = 0;
    int in_hand = 0;
    for (size_t i = 0; i < count; i++) {
        account *a = b->accounts + i;
        if (choices[i].sign)
            pass_to_steps(a, s, level);
        for (slong e = 0; choices[i].sign && e < 2 * (2 * half + 1); e++) {
            slong k = e / 2 - half;
            euler_row row = cone_row(b->work, parts, i, level, k);
            double weight = a->euler[level][R + k][e % 2];
            if (weight > 0)
                raise_grade(choices + i, choices[i].grades + cone_grade(s, level, k) + e % 2,
                            weight);
            if (!(weight * trap_box_row(b->work->stride.from, row.j).radius >
                  NEGLIGIBLE * a->radius))
                continue;
            row_task task;
            int kind = kind_of(&task, &b->work->stepper->solver, &row);
            if (n == BATCH || (n > 0 && kind != in_hand))
                pass_back(b, b->batches + in_hand, n, level), n = 0;
            in_hand = kind, b->tasks[n] = task;
            b->lanes[n++] = (lane){a, k, (int)(e % 2), row.image->slope - row.x->slope, {0}};
        }
    }
    if (n > 0)
        pass_back(b, b->batches + in_hand, n, level);
}

/* The cut lies towards the end that pulls harder, since the other side is then soon settled. */
static int best_cut(const account *a, const euler_row *inputs, slong R) {
    int code = CUT_QUARTERS * (int)(2 * R + 1) + 2;
    double best = a->tau;
    for (int k = 0; k <= 2 * R; k++) {
        double up = a->state[0][k][UPPER_END], down = a->state[0][k][LOWER_END];
        double gain = (fmin(up, down) + ONE_END * fmax(up, down)) * inputs->x[k - R].radius;
        if (gain > best)
            best = gain, code = CUT_QUARTERS * k + (up > 3 * down ? 3 : down > 3 * up ? 1 : 2);
    }
    return code;
}

void trap_choose_cuts(cut_choice *choices, trap_blamer *b, const cone_part *parts, size_t count) {
    slong R = trap_reach(b->work->stepper->solver.setup),
          levels = cone_levels(b->work->stepper->solver.setup);
    for (size_t i = 0; i < count; i++) {
        account *a = b->accounts + i;
        if (!choices[i].sign)
            continue;
        memset(a->state, 0, (size_t)(levels + 1) * sizeof(pull));
        memset(a->euler, 0, (size_t)levels * sizeof(pull));
        choices[i].code = 0;
        a->tau = 0, a->radius = trap_box_row(b->work->stride.to, parts[i].j).radius;
        a->state[levels][R][choices[i].sign > 0 ? UPPER_END : LOWER_END] = 1;
    }
    for (slong level = levels - 1; level >= 0; level--)
        blame_level(choices, b, parts, count, level);
    for (size_t i = 0; i < count; i++)
        if (choices[i].sign && choices[i].code == 0) {
            euler_row inputs = cone_row(b->work, parts, i, 0, 0);
            choices[i].code = best_cut(b->accounts + i, &inputs, R);
        }
}
