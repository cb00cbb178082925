#include "trusted/proof/jiang_yu/box.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { BATCH = 256, MAX_DEPTH = 40, MAX_ASPECT = 256, STACK = 2 * MAX_DEPTH * BATCH };

/* A box is one of these for each variable. */
typedef struct {
    double lo, hi;
} side;

/* Every point of the cube lies in a box on the stack, or in one on which the claim holds. */
typedef struct {
    const box_claim *claim;
    const engine *engine;
    machine *machine;
    vec in[BOX_MAX_TERMS], out[BOX_MAX_TERMS];
    double narrowest;
    size_t height;
    bool open[BATCH];     /* whether the claim is still unproved on each trial box */
    double excess[BATCH]; /* by what factor; this only steers the bisection */
    side boxes[];         /* BATCH trial boxes, then the stack */
} bisection;

static side *trial(bisection *b, size_t i) {
    return b->boxes + i * b->claim->variables;
}

static side *stacked(bisection *b, size_t i) {
    return trial(b, BATCH + i);
}

static void copy_box(const bisection *b, side *to, const side *from) {
    for (size_t v = 0; v < b->claim->variables; v++)
        to[v] = from[v];
}

/* Sets `open` and `excess` for the first n trial boxes. False if one refutes the claim. */
static bool evaluate(bisection *b, size_t n) {
    const engine *e = b->engine;
    double lo[BATCH], hi[BATCH];
    for (size_t v = 0; v < b->claim->variables; v++) {
        for (size_t i = 0; i < n; i++) {
            lo[i] = trial(b, i)[v].lo;
            hi[i] = trial(b, i)[v].hi;
            b->open[i] = false;
            b->excess[i] = 1;
        }
        e->set_doubles(e, b->in[v], lo, hi, n);
    }
    machine_run(b->machine, b->out, b->in, n);
    for (size_t k = 0; k < b->claim->outputs; k++) {
        double limit = *b->claim->limit[k];
        e->get_doubles(e, lo, hi, b->out[k], n);
        for (size_t i = 0; i < n; i++) {
            if (-limit <= lo[i] && hi[i] <= limit)
                continue;
            if (lo[i] > limit || hi[i] < -limit)
                return false;
            b->open[i] = true;
            b->excess[i] = fmax(b->excess[i], fmin(fmax(-lo[i], hi[i]) / limit, 1e150));
        }
    }
    return true;
}

/* Trial boxes 2v and 2v + 1 from `at` on become the halves of `whole` along variable v.
 * The cut is off centre: through the middle of an even function it would show no gain. */
static void halve(bisection *b, size_t at, const side *whole) {
    for (size_t v = 0; v < b->claim->variables; v++) {
        side *lower = trial(b, at + 2 * v), *upper = trial(b, at + 2 * v + 1);
        copy_box(b, lower, whole);
        copy_box(b, upper, whole);
        lower[v].hi = upper[v].lo = whole[v].lo + (whole[v].hi - whole[v].lo) * 7 / 16;
    }
}

static double half_width(bisection *b, size_t at, size_t v) {
    return trial(b, at + 2 * v)[v].hi - trial(b, at + 2 * v)[v].lo;
}

/* Stacks the open halves along the most promising variable. Any choice would be sound. */
static box_verdict keep_halves(bisection *b, size_t at) {
    size_t best = 0;
    for (size_t v = 1; v < b->claim->variables; v++)
        if (half_width(b, at, v) > half_width(b, at, best))
            best = v;
    double widest = half_width(b, at, best);
    const double *excess = b->excess + at;
    for (size_t v = 0; v < b->claim->variables; v++)
        if (half_width(b, at, v) * MAX_ASPECT > widest &&
            excess[2 * v] * excess[2 * v + 1] < excess[2 * best] * excess[2 * best + 1])
            best = v;
    for (size_t i = at + 2 * best; i < at + 2 * best + 2; i++) {
        if (!b->open[i])
            continue;
        if (half_width(b, at, best) < b->narrowest || b->height == STACK)
            return BOX_UNDECIDED;
        copy_box(b, stacked(b, b->height++), trial(b, i));
    }
    return BOX_HOLDS;
}

static box_verdict bisect(bisection *b, double *where, double work) {
    const size_t halves = 2 * b->claim->variables;
    const double cost = (double)(program_length(b->claim->code) + 16 * b->claim->outputs);
    box_verdict verdict = BOX_HOLDS;
    while (b->height > 0 && verdict == BOX_HOLDS) {
        size_t count = FLINT_MIN(b->height, BATCH / halves);
        b->height -= count;
        for (size_t i = 0; i < count; i++)
            halve(b, i * halves, stacked(b, b->height + i));
        for (size_t v = 0; v < b->claim->variables; v++)
            where[v] = stacked(b, b->height)[v].lo;
        work -= cost * (double)(count * halves);
        if (work < 0)
            return BOX_EXHAUSTED;
        if (!evaluate(b, count * halves))
            return BOX_FALSE;
        for (size_t i = 0; i < count && verdict == BOX_HOLDS; i++)
            verdict = keep_halves(b, i * halves);
    }
    return verdict;
}

/* Puts the whole cube on the stack, and the inputs that are never split in their arrays. */
static void start(bisection *b, vec arrays, double lo, double hi) {
    const engine *e = b->engine;
    const box_claim *claim = b->claim;
    for (size_t i = 0; i < claim->inputs; i++)
        b->in[i] = vec_at(e, arrays, (slong)(i * BATCH));
    for (size_t k = 0; k < claim->outputs; k++)
        b->out[k] = vec_at(e, arrays, (slong)((claim->inputs + k) * BATCH));
    for (size_t i = claim->variables; i < claim->inputs; i++) {
        e->set_doubles(e, b->in[i], claim->size[i], claim->size[i], 1);
        e->spread(e, b->in[i], b->in[i], 1);
        e->repeat(e, b->in[i], b->in[i], BATCH);
    }
    for (size_t v = 0; v < claim->variables; v++)
        stacked(b, 0)[v] = (side){lo, hi};
    b->height = 1;
    b->narrowest = ldexp(fmax(fabs(lo), fabs(hi)), -MAX_DEPTH);
}

box_verdict box_test(double *where, const box_claim *claim, const engine *e, double work) {
    const double hi = *claim->hi, lo = claim->lo ? *claim->lo : -hi;
    const size_t elements = (claim->inputs + claim->outputs) * BATCH;
    assert(claim->variables > 0);
    if (!(lo < hi))
        return BOX_FALSE;
    fault why;
    box_verdict verdict = BOX_NO_MEMORY;
    bisection *b = malloc(sizeof *b + (BATCH + STACK) * claim->variables * sizeof(side));
    machine *m = machine_new(claim->code, e, &why);
    vec arrays = e->create(e, elements);
    if (b && m && arrays.lo) {
        *b = (bisection){.claim = claim, .engine = e, .machine = m};
        start(b, arrays, lo, hi);
        verdict = bisect(b, where, work);
    }
    e->destroy(e, arrays, elements);
    machine_free(m);
    free(b);
    return verdict;
}
