#include "trusted/proof/trapping/extremes.h"

#include "trusted/proof/trapping/tube.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH = 128, GROUP = 32, LEAST_EFFORT = 64, MOST_EFFORT = 8192 };

/* A part of a task's box, on which F (side 0) or -F (side 1) is at most `bound`. */
typedef struct {
    int task, side;
    double bound;
    uint64_t free; /* the jumps that stay free choices, whatever their conditions */
    double ends[]; /* the lower end of each variable, then the upper */
} part;

/* None of this bears on the truth of a bound. */
typedef struct {
    double reached[2]; /* values that F and -F seem to take */
    long spent[2];
} progress;

struct row_solver {
    const row_formula *f;
    const engine *e;
    int d, given,
        fed; /* the numbers of variables, of inputs up to t, and of those with the jumps */
    machine *on_box, *at_point;
    vec store, *in, *out; /* BATCH elements for each input and output, for theta, and for F */
    size_t lanes;
    double *lo, *hi;     /* inputs, then the outputs of on_box, then F at the points */
    char *queue, *batch; /* of parts */
    size_t part_size, first, end, capacity;
    row_task *tasks;
    progress progress[GROUP];
    double tolerance;
};

row_solver *row_solver_new(const row_formula *f, const engine *e, fault *why) {
    row_solver *s = calloc(1, sizeof *s);
    if (!s)
        return (void)fault_memory(why), NULL;
    *s = (row_solver){.f = f, .e = e, .d = row_variables(f->p), .given = row_scale_input(f->p) + 1};
    s->fed = s->given + f->jumps;
    s->lanes = (size_t)s->fed + (size_t)row_outputs(f) + 2;
    s->part_size = sizeof(part) + 2 * (size_t)s->d * sizeof(double);
    s->store = e->create(e, s->lanes * BATCH);
    s->in = calloc((size_t)row_inputs(f), sizeof(vec));
    s->out = calloc((size_t)row_outputs(f), sizeof(vec));
    s->lo = calloc(s->lanes * BATCH, sizeof(double));
    s->hi = calloc(s->lanes * BATCH, sizeof(double));
    s->batch = calloc(BATCH, s->part_size);
    if (((s->store.lo && s->in && s->out && s->lo && s->hi && s->batch) || fault_memory(why)) &&
        (s->on_box = machine_new(f->on_box, e, why)) &&
        (s->at_point = machine_new(f->at_point, e, why))) {
        SCOPED(arf, zero, one);
        arf_one(one);
        e->fill(e, vec_at(e, s->store, (slong)(s->lanes - 1) * BATCH), zero, one, BATCH);
        return s;
    }
    row_solver_free(s);
    return NULL;
}

void row_solver_free(row_solver *s) {
    if (!s)
        return;
    machine_free(s->on_box);
    machine_free(s->at_point);
    s->e->destroy(s->e, s->store, s->lanes * BATCH);
    free(s->in), free(s->out), free(s->lo), free(s->hi), free(s->queue), free(s->batch), free(s);
}

static part *part_at(const row_solver *s, char *list, size_t i) {
    return (part *)(void *)(list + i * s->part_size);
}

/* In a batch of n, element i of lane l has the place l n + i. The lanes are the given inputs, the
 * outputs of on_box, and the output of at_point. */
static size_t output_place(const row_solver *s, int output, size_t i, size_t n) {
    return (size_t)(s->fed + output) * n + i;
}

static void run_on_boxes(row_solver *s, size_t n) {
    const engine *e = s->e;
    for (size_t i = 0; i < n; i++) {
        const part *b = part_at(s, s->batch, i);
        const row_task *t = s->tasks + b->task;
        for (int l = 0; l < s->given; l++) {
            s->lo[(size_t)l * n + i] = l < s->d ? b->ends[l] : t->lo[l - s->d];
            s->hi[(size_t)l * n + i] = l < s->d ? b->ends[s->d + l] : t->hi[l - s->d];
        }
        for (int l = s->given; l < s->fed; l++)
            s->lo[(size_t)l * n + i] = s->hi[(size_t)l * n + i] = !(b->free >> (l - s->given) & 1);
    }
    for (int l = 0; l < row_outputs(s->f); l++)
        s->out[l] = vec_at(e, s->store, (slong)output_place(s, l, 0, n));
    int conditions = s->given + s->f->thetas;
    for (int l = 0; l < row_inputs(s->f); l++)
        s->in[l] = l < s->given     ? vec_at(e, s->store, l * (slong)n)
                   : l < conditions ? vec_at(e, s->store, (slong)(s->lanes - 1) * BATCH)
                                    : vec_at(e, s->store, (l - s->f->thetas) * (slong)n);
    size_t inputs = output_place(s, 0, 0, n);
    e->set_doubles(e, s->store, s->lo, s->hi, inputs);
    machine_run(s->on_box, s->out, s->in, n);
    e->get_doubles(e, s->lo + inputs, s->hi + inputs, s->out[0], (size_t)row_outputs(s->f) * n);
}

/* At the points in the variables' lanes of s->lo, with the choices that the boxes allow. */
static void run_at_points(row_solver *s, size_t n) {
    size_t place = output_place(s, row_outputs(s->f), 0, n);
    vec value = vec_at(s->e, s->store, (slong)place);
    s->e->set_doubles(s->e, s->store, s->lo, s->lo, (size_t)s->d * n);
    for (int l = 0; l < s->f->jumps; l++)
        s->in[s->given + s->f->thetas + l] = s->out[OUTPUT_SLOPES + s->d + l];
    machine_run(s->at_point, &value, s->in, n);
    s->e->get_doubles(s->e, s->lo + place, s->hi + place, value, n);
}

typedef struct {
    double lo, hi;
} range;

/* An output for part i, with the sign of its side. */
static range output(const row_solver *s, int which, size_t i, size_t n) {
    size_t at = output_place(s, which, i, n);
    return part_at(s, s->batch, i)->side ? (range){-s->hi[at], -s->lo[at]}
                                         : (range){s->lo[at], s->hi[at]};
}

/* The point of [lo, hi] from which the slopes G allow the least rise. Any other would do. */
static double best_point(range G, double lo, double hi) {
    double c = G.lo >= 0 ? hi : G.hi <= 0 ? lo : (G.hi * hi - G.lo * lo) / (G.hi - G.lo);
    return c > hi ? hi : c > lo ? c : lo;
}

static part *enqueue(row_solver *s, const part *b) {
    if (s->end == s->capacity) {
        size_t waiting = s->end - s->first, capacity = FLINT_MAX(2 * waiting + BATCH, s->capacity);
        if (waiting)
            memmove(s->queue, part_at(s, s->queue, s->first), waiting * s->part_size);
        s->first = 0, s->end = waiting;
        char *queue = realloc(s->queue, capacity * s->part_size);
        if (!queue)
            return NULL;
        s->queue = queue, s->capacity = capacity;
    }
    return memcpy(part_at(s, s->queue, s->end++), b, s->part_size);
}

static double allowance(const row_solver *s, const part *b) {
    const double *reached = s->progress[b->task].reached;
    return s->tolerance * fmax(s->tasks[b->task].radius[s->f->p], (reached[0] + reached[1]) / 2);
}

static bool good_enough(const row_solver *s, const part *b) {
    const progress *p = s->progress + b->task;
    double effort = b->bound < INFINITY ? LEAST_EFFORT + 8 / s->tolerance : 8 * LEAST_EFFORT;
    return b->bound <= p->reached[b->side] + allowance(s, b) ||
           (double)p->spent[b->side] >= fmin(effort, MOST_EFFORT);
}

/* The task's bound is the largest among the parts that are left in the end. */
static void retire(row_solver *s, const part *b) {
    double *bound = s->tasks[b->task].bound + b->side;
    *bound = larger_or_nan(*bound, b->bound);
}

/* How far a variable moves the cells, for a part whose slopes are not known. */
static double leverage(const row_solver *s, const part *b, int k) {
    const double *rates = s->tasks[b->task].hi + DATUM_MIDDLES + 2 * s->f->p;
    double most = 0;
    for (int l = 0; l < 2 * s->f->p; l++)
        most = fmax(most, fabs(rates[l]));
    return k == s->d - 1 ? most : 1;
}

static uint64_t open_jumps(const row_solver *s, size_t i, size_t n) {
    uint64_t open = 0;
    for (int l = 0; l < s->f->jumps; l++) {
        range condition = output(s, OUTPUT_SLOPES + s->d + l, i, n);
        open |= (uint64_t) !(condition.lo > 0 || condition.hi < 0) << l;
    }
    return open;
}

/* Bounds part i of the batch, then retires it, or queues a face of it or its two halves. */
static bool refine(row_solver *s, size_t i, size_t n) {
    part *b = part_at(s, s->batch, i);
    double *lo = b->ends, *hi = b->ends + s->d, rise = 0, largest = 0;
    range value = output(s, OUTPUT_VALUE, i, n), there = output(s, row_outputs(s->f), i, n);
    bool finite = value.hi < INFINITY, shrunk = false;
    for (int k = 0; k < s->d; k++)
        finite = finite && output(s, OUTPUT_SLOPES + k, i, n).hi < INFINITY;
    uint64_t open = open_jumps(s, i, n);
    bool settled =
        finite && (!(open & ~b->free & ~s->f->tame) || there.hi - there.lo < allowance(s, b) / 2);
    int cut = -1;
    for (int k = 0; k < s->d; k++) {
        range G = output(s, OUTPUT_SLOPES + k, i, n);
        double c = s->lo[(size_t)k * n + i], width = hi[k] - lo[k];
        /* F(x) - F(c) <= sum of max G_k (x_k - c_k) */
        double term = fmax(fmax(G.hi, 0) * (hi[k] - c), fmax(-G.lo, 0) * (c - lo[k]));
        rise += term;
        /* Where F is monotone in a variable, its largest value lies on one face. That holds for
         * each fixed choice of branches, so the choices that are open must stay so. */
        if (settled && width > 0 && (G.lo >= 0 || G.hi <= 0)) {
            lo[k] = hi[k] = c;
            b->free |= open, shrunk = true;
        }
        double gain = settled ? term : width * (finite ? fmax(G.hi, -G.lo) : leverage(s, b, k));
        if (gain > largest)
            largest = gain, cut = k;
    }
    b->bound = fmin(b->bound, value.hi);
    if (finite)
        b->bound = fmin(b->bound, tube_above((tube){there.hi, 0, rounded_up(rise)}));
    progress *p = s->progress + b->task;
    p->spent[b->side]++;
    if (finite && there.hi < INFINITY)
        p->reached[b->side] = fmax(p->reached[b->side], settled ? there.hi : there.lo);
    if (cut < 0 || good_enough(s, b))
        return retire(s, b), true;
    if (shrunk)
        return enqueue(s, b) != NULL;
    double top = hi[cut];
    hi[cut] = (lo[cut] + top) / 2;
    if (!enqueue(s, b))
        return false;
    lo[cut] = hi[cut], hi[cut] = top;
    return enqueue(s, b) != NULL;
}

static bool run_batch(row_solver *s) {
    size_t n = 0;
    while (n < BATCH && s->first < s->end) {
        const part *b = part_at(s, s->queue, s->first++);
        if (good_enough(s, b))
            retire(s, b);
        else
            memcpy(part_at(s, s->batch, n++), b, s->part_size);
    }
    if (n == 0)
        return true;
    run_on_boxes(s, n);
    for (size_t i = 0; i < n; i++) {
        const part *b = part_at(s, s->batch, i);
        for (int k = 0; k < s->d; k++)
            s->lo[(size_t)k * n + i] =
                best_point(output(s, OUTPUT_SLOPES + k, i, n), b->ends[k], b->ends[s->d + k]);
    }
    run_at_points(s, n);
    for (size_t i = 0; i < n; i++)
        if (!refine(s, i, n))
            return false;
    return true;
}

/* Part i of the batch becomes the whole box of task i/2, for side i mod 2. */
static part *whole_box(row_solver *s, size_t i) {
    part *b = part_at(s, s->batch, i);
    *b = (part){(int)(i / 2), (int)(i % 2), INFINITY, 0};
    for (int k = 0; k < s->d; k++)
        b->ends[k] = -(b->ends[s->d + k] = s->tasks[b->task].radius[k]);
    return b;
}

bool row_solver_bound(row_solver *s, row_task *tasks, size_t count, double tolerance,
                      const context *ctx, fault *why) {
    s->tolerance = tolerance;
    for (size_t done = 0; done < count; done += GROUP) {
        s->tasks = tasks + done;
        s->first = s->end = 0;
        for (size_t i = 0; i < 2 * FLINT_MIN(GROUP, count - done); i++) {
            s->progress[i / 2] = (progress){{-INFINITY, -INFINITY}, {0, 0}};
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
    for (size_t done = 0; done < count; done += GROUP) {
        s->tasks = tasks + done;
        size_t n = 2 * FLINT_MIN(GROUP, count - done);
        for (size_t i = 0; i < n; i++) {
            part *b = whole_box(s, i);
            memset(b->ends, 0, 2 * (size_t)s->d * sizeof(double));
            b->ends[s->d - 1] = b->ends[2 * s->d - 1] = b->side ? 1 : -1;
        }
        run_on_boxes(s, n);
        for (size_t i = 0, at = output_place(s, OUTPUT_VALUE, 0, n); i < n; i += 2, at += 2) {
            double trend = ((s->lo[at + 1] + s->hi[at + 1]) - (s->lo[at] + s->hi[at])) / 4;
            row_task *t = s->tasks + i / 2;
            t->lo[DATUM_TREND] = t->hi[DATUM_TREND] = isfinite(trend) ? trend : 0;
        }
    }
}
