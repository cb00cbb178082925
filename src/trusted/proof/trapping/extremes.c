#include "trusted/proof/trapping/extremes.h"

#include "trusted/proof/trapping/batch.h"
#include "trusted/proof/trapping/tube.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_EFFORT = 64, MOST_EFFORT = 8192 };

/* A part of a task's box, on which F (side 0) or -F (side 1) is at most `bound`. */
typedef struct {
    int task, side;
    double bound;
    uint64_t cut_loose; /* the jumps whose w no longer follows their condition */
    span box[];         /* of each variable. A w is [0, 1], or one of its ends */
} part;

/* None of this bears on the truth of a bound. */
typedef struct {
    double reached[2];   /* values that F and -F seem to take */
    double allowance[2]; /* by which a bound may exceed them */
    long spent[2];
} progress;

struct row_solver {
    row_batch batch;
    int d; /* the variables but the w */
    char *queue, *in_hand;
    size_t part_size, first, end, capacity;
    row_task *tasks;
    progress progress[ROW_GROUP];
    double tolerance, effort;
};

/* Quicker than fmax. It may or may not pass a NaN on. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

row_solver *row_solver_new(const row_formula *f, const engine *e, fault *why) {
    row_solver *s = calloc(1, sizeof *s);
    if (s) {
        s->d = row_variables(f->p);
        s->part_size = sizeof(part) + (size_t)(s->d + f->jumps) * sizeof(span);
        s->in_hand = calloc(BATCH, s->part_size);
    }
    if (s && s->in_hand ? row_batch_init(&s->batch, f, e, why) : fault_memory(why))
        return s;
    row_solver_free(s);
    return NULL;
}

void row_solver_free(row_solver *s) {
    if (!s)
        return;
    row_batch_clear(&s->batch);
    free(s->queue), free(s->in_hand), free(s);
}

static part *part_at(const row_solver *s, char *list, size_t i) {
    return (part *)(void *)(list + i * s->part_size);
}

static bool enqueue(row_solver *s, const part *b) {
    if (s->end == s->capacity) {
        size_t waiting = s->end - s->first, capacity = FLINT_MAX(2 * waiting + BATCH, s->capacity);
        if (waiting)
            memmove(s->queue, part_at(s, s->queue, s->first), waiting * s->part_size);
        s->first = 0, s->end = waiting;
        char *queue = realloc(s->queue, capacity * s->part_size);
        if (!queue)
            return false;
        s->queue = queue, s->capacity = capacity;
    }
    memcpy(part_at(s, s->queue, s->end++), b, s->part_size);
    return true;
}

static void evaluate(row_solver *s, size_t count) {
    row_batch *r = &s->batch;
    r->size = count;
    for (size_t i = 0; i < count; i++) {
        const part *b = part_at(s, s->in_hand, i);
        const row_task *t = s->tasks + b->task;
        for (int k = 0; k < r->variables; k++)
            row_batch_set(r, k, i, b->box[k]);
        for (int l = 0; l < r->first_mode - r->variables; l++)
            row_batch_set(r, r->variables + l, i, (span){t->lo[l], t->hi[l]});
        for (int jump = 0; jump < r->f->jumps; jump++) {
            double mode = b->box[s->d + jump].lo + b->box[s->d + jump].hi - 1;
            row_batch_set(r, r->first_mode + jump, i, (span){mode, mode});
        }
    }
    row_batch_run(r);
}

/* Output 0 is F, and output 1 + k its slope in variable k; here with the sign of the part's side.
 */
static inline span output(const row_solver *s, int which, size_t i) {
    /* Without a branch: the sides come in no order. */
    int side = part_at(s, s->in_hand, i)->side;
    const double *ends[] = {s->batch.lo, s->batch.hi}, sign = 1 - 2 * side;
    size_t at = (size_t)(s->batch.first_output + which) * s->batch.size + i;
    return (span){sign * ends[side][at], sign * ends[!side][at]};
}

/* Gives each w that still follows its condition the branch that this decides. True if any is new.
 */
static bool decide_jumps(const row_solver *s, part *b, size_t i) {
    const row_batch *r = &s->batch;
    bool news = false;
    for (int jump = 0; jump < r->f->jumps; jump++) {
        span condition = row_batch_get(r, r->first_output + 1 + r->variables + jump, i);
        span *w = b->box + s->d + jump;
        if (w->lo == w->hi || b->cut_loose >> jump & 1)
            continue;
        if (condition.hi < 0 || condition.lo > 0)
            w->lo = w->hi = condition.lo > 0, news = true;
    }
    return news;
}

/* The point of x from which the slopes G allow the least rise. Any other would do. */
static double best_point(span G, span x) {
    double c = G.lo >= 0 ? x.hi : G.hi <= 0 ? x.lo : (G.hi * x.hi - G.lo * x.lo) / (G.hi - G.lo);
    return c > x.hi ? x.hi : c > x.lo ? c : x.lo;
}

static void note_reached(row_solver *s, int task, int side, double value) {
    progress *p = s->progress + task;
    const row_task *t = s->tasks + task;
    p->reached[side] = larger(value, p->reached[side]);
    double size = larger((p->reached[0] + p->reached[1]) / 2, t->radius[s->batch.f->p]);
    for (int k = 0; k < 2; k++)
        p->allowance[k] = t->leeway[k] > 0 ? t->leeway[k] : s->tolerance * size;
}

static bool good_enough(const row_solver *s, const part *b) {
    const progress *p = s->progress + b->task;
    return b->bound <= p->reached[b->side] + p->allowance[b->side] ||
           (double)p->spent[b->side] >= (b->bound < INFINITY ? s->effort : 8 * LEAST_EFFORT);
}

/* The task's bound is the largest among the parts that are left in the end. */
static bool retire(row_solver *s, const part *b) {
    double *bound = s->tasks[b->task].bound + b->side;
    *bound = larger_or_nan(*bound, b->bound);
    return true;
}

/* What is known of a part in hand. */
typedef struct {
    bool lipschitz;                             /* F and its slopes are finite */
    double rise[MAX_ROW_VARIABLES + MAX_JUMPS]; /* what each variable may add to F at the point */
    double doubt; /* by how much a wrong branch may change F, tame jumps apart */
    double reached;
} findings;

/* Lowers the part's bound. */
static void examine(findings *out, const row_solver *s, part *b, size_t i) {
    const row_batch *r = &s->batch;
    span there = output(s, row_outputs(r->f), i);
    double rise = 0;
    b->bound = fmin(b->bound, output(s, 0, i).hi);
    out->lipschitz = output(s, 0, i).hi < INFINITY, out->doubt = 0;
    for (int k = 0; k < r->variables; k++) {
        span G = output(s, 1 + k, i), x = b->box[k];
        double c = row_batch_get(r, k, i).lo;
        /* F(x) - F(c) <= sum of max G_k (x_k - c_k) */
        out->rise[k] = larger_or_nan(larger(G.hi, 0) * (x.hi - c), larger(-G.lo, 0) * (c - x.lo));
        out->lipschitz = out->lipschitz && G.hi < INFINITY;
        rise = rounded_up(rise + out->rise[k]);
        if (k >= s->d && x.lo < x.hi && !((r->f->tame | b->cut_loose) >> (k - s->d) & 1))
            out->doubt += fmax(G.hi, -G.lo);
    }
    out->lipschitz = out->lipschitz && there.hi < INFINITY;
    if (out->lipschitz)
        b->bound = fmin(b->bound, tube_above((tube){there.hi, 0, rise}));
    out->reached = out->lipschitz ? there.hi - out->doubt : -INFINITY;
}

/* Where F is monotone in a variable, its largest value lies on one face. That holds for each fixed
 * w, so a jump that is open may not be decided on the face. True if the part has shrunk. */
static bool go_to_faces(const row_solver *s, part *b, size_t i) {
    bool shrunk = false;
    uint64_t open = 0;
    for (int k = 0; k < s->batch.variables; k++) {
        span G = output(s, 1 + k, i), *x = b->box + k;
        if (k >= s->d && x->lo < x->hi)
            open |= (uint64_t)1 << (k - s->d);
        if (x->lo < x->hi && (G.lo >= 0 || G.hi <= 0))
            x->lo = x->hi = G.lo >= 0 ? x->hi : x->lo, shrunk = true;
    }
    b->cut_loose |= shrunk ? open : 0;
    return shrunk;
}

/* How far a variable moves the cells. */
static double leverage(const row_solver *s, const part *b, int k) {
    const double *rates = s->tasks[b->task].hi + DATUM_MIDDLES + s->d - 2;
    double most = 0;
    for (int l = 0; l < s->d - 2; l++)
        most = fmax(most, fabs(rates[l]));
    return k < s->d - 1 ? 1 : most;
}

/* The variable to split, or -1 if none would help. */
static int choose_cut(const row_solver *s, const part *b, size_t i, const findings *f, bool sure) {
    int cut = -1;
    double largest = 0;
    for (int k = 0; k < (sure ? s->batch.variables : s->d); k++) {
        span G = output(s, 1 + k, i);
        double slope = f->lipschitz ? larger(G.hi, -G.lo) : leverage(s, b, k);
        double gain = sure ? f->rise[k] : slope * (b->box[k].hi - b->box[k].lo);
        if (gain > largest)
            largest = gain, cut = k;
    }
    return cut;
}

/* Queues the two halves. Those of a w are its ends, the only values that the scheme gives it. */
static bool split(row_solver *s, part *b, int k) {
    span x = b->box[k];
    double middle = (x.lo + x.hi) / 2;
    b->box[k] = (span){x.lo, k < s->d ? middle : x.lo};
    if (!enqueue(s, b))
        return false;
    b->box[k] = (span){k < s->d ? middle : x.hi, x.hi};
    return enqueue(s, b);
}

static bool refine(row_solver *s, size_t i) {
    part *b = part_at(s, s->in_hand, i);
    findings f;
    examine(&f, s, b, i);
    progress *p = s->progress + b->task;
    p->spent[b->side]++;
    if (decide_jumps(s, b, i))
        return enqueue(s, b);
    note_reached(s, b->task, b->side, f.reached);
    if (good_enough(s, b))
        return retire(s, b);
    bool sure = f.lipschitz && f.doubt <= p->allowance[b->side] / 2;
    if (sure && go_to_faces(s, b, i))
        return enqueue(s, b);
    int cut = choose_cut(s, b, i, &f, sure);
    return cut < 0 ? retire(s, b) : split(s, b, cut);
}

static bool run_batch(row_solver *s) {
    size_t count = 0;
    while (count < BATCH && s->first < s->end) {
        const part *b = part_at(s, s->queue, s->first++);
        if (good_enough(s, b))
            retire(s, b);
        else
            memcpy(part_at(s, s->in_hand, count++), b, s->part_size);
    }
    evaluate(s, count);
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < s->batch.variables; k++) {
            double c = best_point(output(s, 1 + k, i), part_at(s, s->in_hand, i)->box[k]);
            row_batch_set(&s->batch, k, i, (span){c, c});
        }
    row_batch_rerun(&s->batch);
    for (size_t i = 0; i < count; i++)
        if (!refine(s, i))
            return false;
    return true;
}

/* Part i in hand becomes the whole box of task i/2, for side i mod 2. */
static part *whole_box(row_solver *s, size_t i) {
    part *b = part_at(s, s->in_hand, i);
    const double *radius = s->tasks[i / 2].radius;
    *b = (part){(int)(i / 2), (int)(i % 2), INFINITY, 0};
    for (int k = 0; k < s->batch.variables; k++)
        b->box[k] = k < s->d ? (span){-radius[k], radius[k]} : (span){0, 1};
    return b;
}

bool row_solver_bound(row_solver *s, row_task *tasks, size_t count, double tolerance,
                      const context *ctx, fault *why) {
    s->tolerance = tolerance, s->effort = fmin(LEAST_EFFORT + 8 / tolerance, MOST_EFFORT);
    for (size_t done = 0; done < count; done += ROW_GROUP) {
        s->tasks = tasks + done;
        s->first = s->end = 0;
        for (size_t i = 0; i < 2 * FLINT_MIN(ROW_GROUP, count - done); i++) {
            s->progress[i / 2] = (progress){.reached = {-INFINITY, -INFINITY}};
            s->tasks[i / 2].bound[i % 2] = -INFINITY;
            if (!enqueue(s, whole_box(s, i)))
                return fault_memory(why);
        }
        while (s->first < s->end)
            if (!context_continue(ctx, why) || !(run_batch(s) || fault_memory(why)))
                return false;
    }
    return true;
}

void row_solver_guess_trends(row_solver *s, row_task *tasks, size_t count) {
    for (size_t done = 0; done < count; done += ROW_GROUP) {
        s->tasks = tasks + done;
        size_t ends = 2 * FLINT_MIN(ROW_GROUP, count - done);
        for (size_t i = 0; i < ends; i++) {
            part *b = whole_box(s, i);
            memset(b->box, 0, (size_t)s->d * sizeof(span));
            b->box[s->d - 1] = b->side ? (span){1, 1} : (span){-1, -1};
        }
        for (bool news = true; news;) {
            evaluate(s, ends);
            news = false;
            for (size_t i = 0; i < ends; i++)
                news |= decide_jumps(s, part_at(s, s->in_hand, i), i);
        }
        for (size_t i = 0; i < ends; i += 2) {
            span from = output(s, 0, i), to = output(s, 0, i + 1); /* the second is negated */
            double trend = -(from.lo + from.hi + to.lo + to.hi) / 4;
            row_task *t = s->tasks + i / 2;
            t->lo[DATUM_TREND] = t->hi[DATUM_TREND] = isfinite(trend) ? trend : 0;
        }
    }
}
