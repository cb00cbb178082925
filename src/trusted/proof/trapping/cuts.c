#include "trusted/proof/trapping/cuts.h"

#include <stdlib.h>
#include <string.h>

enum { UPPER, LOWER };

/* Both sides end at one number, so they cover the part however that is rounded. */
void cone_part_cut(cone_part *part, int code, bool upper) {
    span *x = part->share + code / CUT_QUARTERS;
    *(upper ? &x->lo : &x->hi) = x->lo + (x->hi - x->lo) * (code % CUT_QUARTERS) / CUT_QUARTERS;
}

typedef struct {
    cone_work work;
    const char *cuts;
    slong K;
    double (*bounds)[2];            /* of each row's offset, and of its negative */
    cone_part leaves[CONES];        /* that wait for their bounds */
    int sides[CONES];               /* of their trees */
    size_t count;                   /* of them */
    cone_part stack[MAX_CUT_DEPTH]; /* the parts whose trees are still to be read */
} walk;

static bool bound_leaves(walk *w, fault *why) {
    span offsets[CONES];
    if (!cone_bound(offsets, &w->work, w->leaves, w->count, why))
        return false;
    for (size_t i = 0; i < w->count; i++) {
        double *bound = w->bounds[w->K + w->leaves[i].j] + w->sides[i];
        *bound = larger_or_nan(*bound, w->sides[i] == UPPER ? offsets[i].hi : -offsets[i].lo);
    }
    w->count = 0;
    return true;
}

/* The code that comes next, or -1. */
static int read_code(walk *w) {
    if (strspn((char[]){w->cuts[0], w->cuts[0] ? w->cuts[1] : '\0', 0}, "0123456789abcdef") != 2)
        return -1;
    w->cuts += 2;
    return (int)strtol((char[]){w->cuts[-2], w->cuts[-1], 0}, NULL, 16);
}

static bool walk_tree(walk *w, slong j, int side, fault *why) {
    const trap_setup *s = w->work.stepper->solver.setup;
    int codes = CUT_QUARTERS * cone_variables(s);
    w->bounds[w->K + j][side] = -INFINITY;
    const char *grades = w->cuts;
    for (slong n = cone_grades(s); n > 0; n--, w->cuts++)
        if (*w->cuts < 'a' || *w->cuts > 'z')
            return fault_refuse(why, "the grades of row %ld are malformed", j);
    cone_part_whole(w->stack, j, grades);
    for (int depth = 1; depth > 0;) {
        if (*w->cuts == '.') {
            w->cuts++;
            w->sides[w->count] = side;
            w->leaves[w->count++] = w->stack[--depth];
            if (w->count == CONES && !bound_leaves(w, why))
                return false;
            continue;
        }
        int code = read_code(w);
        if (code < 0 || code >= codes || depth == MAX_CUT_DEPTH)
            return fault_refuse(why, "the cuts of row %ld are malformed or too deep", j);
        w->stack[depth] = w->stack[depth - 1];
        cone_part_cut(w->stack + depth - 1, code, true);
        cone_part_cut(w->stack + depth, code, false);
        depth++;
    }
    return true;
}

static bool walk_rows(trap_box *out, walk *w, fault *why) {
    for (slong j = -w->K; j <= w->K; j++)
        if (!walk_tree(w, j, UPPER, why) || !walk_tree(w, j, LOWER, why))
            return false;
    if (*w->cuts)
        return fault_refuse(why, "a box has more cuts than rows");
    if (!bound_leaves(w, why))
        return false;
    trap_box_empty(out);
    for (slong j = -w->K; j <= w->K; j++) {
        const double *bound = w->bounds[w->K + j];
        tube offset = tube_span(-bound[LOWER], bound[UPPER]);
        trap_box_put(out, j, tube_add(tube_axis(trap_box_row(w->work.stride.to, j)), offset));
    }
    out->mass = trap_stride_mass(w->work.stepper->solver.setup, &w->work.stride);
    return true;
}

bool trap_stride_image(trap_box *out, trap_stepper *stepper, trap_stride stride, const char *cuts,
                       fault *why) {
    walk *w = calloc(1, sizeof *w);
    if (!w)
        return fault_memory(why);
    w->cuts = cuts, w->K = cone_last_row(stepper->solver.setup, stride.from->J);
    w->bounds = calloc((size_t)(2 * w->K + 1), sizeof *w->bounds);
    bool ok = (w->bounds || fault_memory(why)) && cone_work_init(&w->work, stepper, why) &&
              cone_work_begin(&w->work, stride, why) && walk_rows(out, w, why);
    cone_work_clear(&w->work);
    free(w->bounds), free(w);
    return ok;
}
