#include "search/trapping/cutter.h"

#include "search/trapping/blame.h"
#include "trusted/proof/trapping/cuts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 200000 }; /* of a box: about a minute */
enum { MOST_DEPTH = 80, CUTS_PER_LOOK = 400, CUTS_PER_RAISE = 8000, MOST_RAISES = 6, LEAF = -1 };
/* A goal is raised by this share of its row's radius at a time. */
static const double RAISE = 5e-3;

/* The first nodes are the roots of the goals. The sides of a cut are `lower` and the node after. */
typedef struct {
    int code, lower, parent, goal, depth;
} tree_node;

/* What is known of a goal. */
typedef struct {
    int cuts, raises; /* the cuts since the last raise */
    char grades[MAX_CONE_GRADES];
} tree;

struct trap_cutter {
    cone_work work;
    trap_blamer *blamer;
    tree_node *nodes;
    int *waiting; /* a stack of nodes */
    int count, capacity, height;

    slong K;
    tree *trees;
    const cut_goals *goals;
};

trap_cutter *trap_cutter_new(trap_stepper *stepper, const engine *e, fault *why) {
    trap_cutter *c = calloc(1, sizeof *c);
    if (c ? cone_work_init(&c->work, stepper, why) &&
                (c->blamer = trap_blamer_new(&c->work, e, why))
          : fault_memory(why))
        return c;
    trap_cutter_free(c);
    return NULL;
}

void trap_cutter_free(trap_cutter *c) {
    if (!c)
        return;
    trap_blamer_free(c->blamer);
    cone_work_clear(&c->work);
    free(c->nodes), free(c->waiting), free(c);
}

static bool add_node(trap_cutter *c, int parent, int goal, fault *why) {
    if (c->count == c->capacity) {
        size_t capacity = 2 * (size_t)c->capacity + 1024;
        tree_node *nodes = realloc(c->nodes, capacity * sizeof *nodes);
        c->nodes = nodes ? nodes : c->nodes;
        int *waiting = realloc(c->waiting, capacity * sizeof *waiting);
        c->waiting = waiting ? waiting : c->waiting;
        if (!nodes || !waiting)
            return fault_memory(why);
        c->capacity = (int)capacity;
    }
    c->nodes[c->count] =
        (tree_node){LEAF, 0, parent, goal, parent < 0 ? 0 : c->nodes[parent].depth + 1};
    c->waiting[c->height++] = c->count++;
    return true;
}

static void part_of(cone_part *part, const trap_cutter *c, int n) {
    int path[MOST_DEPTH], depth = 0;
    for (; c->nodes[n].parent >= 0; n = c->nodes[n].parent)
        path[depth++] = n;
    cone_part_whole(part, n / 2 - c->K, c->trees[n].grades);
    while (depth-- > 0) {
        const tree_node *cut = c->nodes + c->nodes[path[depth]].parent;
        cone_part_cut(part, cut->code, path[depth] != cut->lower);
    }
}

/* Node n misses its goal. */
static bool pursue(trap_cutter *c, int n, const cone_part *part, int code, fault *why) {
    int goal = c->nodes[n].goal;
    tree *t = c->trees + goal;
    double *height = c->goals->heights + goal;
    bool stuck = c->nodes[n].depth == MOST_DEPTH || t->cuts == CUTS_PER_RAISE;
    if (stuck || (code >= 0 && t->cuts % CUTS_PER_LOOK == CUTS_PER_LOOK - 1))
        *height = fmax(*height, c->goals->reconsider(c->goals->user, (size_t)goal, part));
    if (stuck) {
        slong j = goal / 2 - c->K;
        if (t->raises++ == MOST_RAISES)
            return fault_refuse(why,
                                "no box was found: one seems to hold in floating point (not "
                                "proved), but the bounds of several steps let cell %ld leave it",
                                j);
        *height += RAISE * trap_box_row(c->work.stride.to, j).radius;
        t->cuts = 0, code = -1;
    }
    if (c->count > MOST_NODES)
        return fault_refuse(why,
                            "no box was found: one seems to hold in floating point (not proved), "
                            "but the bounds of several steps need too many cuts at cell %ld. A "
                            "stronger or slower shock may be trapped",
                            goal / 2 - c->K);
    if (code < 0) {
        c->waiting[c->height++] = n;
        return true;
    }
    c->nodes[n].code = code, c->nodes[n].lower = c->count, t->cuts++;
    bool ok = true;
    for (int side = 0; ok && side < 2; side++)
        ok = add_node(c, n, goal, why);
    return ok;
}

/* Bounds the newest parts, and cuts those that miss their goals. */
static bool cut_some(trap_cutter *c, fault *why) {
    cone_part parts[CONES];
    span offsets[CONES];
    cut_choice choices[CONES];
    int taken[CONES];
    size_t count = 0;
    for (; count < CONES && c->height > 0; count++)
        part_of(parts + count, c, taken[count] = c->waiting[--c->height]);
    if (!cone_bound(offsets, &c->work, parts, count, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        int goal = c->nodes[taken[i]].goal, sign = goal % 2 ? -1 : 1;
        if (sign < 0)
            offsets[i] = (span){-offsets[i].hi, -offsets[i].lo};
        choices[i] = (cut_choice){offsets[i].hi < c->goals->heights[goal] ? 0 : sign,
                                  c->trees[goal].grades, 0};
    }
    trap_choose_cuts(choices, c->blamer, parts, count);
    for (size_t i = 0; i < count; i++) {
        /* Another part may have raised the goal meanwhile. */
        bool missed = !(offsets[i].hi < c->goals->heights[c->nodes[taken[i]].goal]);
        if (missed && !pursue(c, taken[i], parts + i, choices[i].code, why))
            return false;
    }
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): at most MOST_DEPTH deep
static char *write_tree(char *out, const tree_node *nodes, int n) {
    if (nodes[n].code == LEAF)
        return *out = '.', out + 1;
    snprintf(out, 3, "%02x", (unsigned char)nodes[n].code);
    return write_tree(write_tree(out + 2, nodes, nodes[n].lower), nodes, nodes[n].lower + 1);
}

static char *write_trees(const trap_cutter *c, size_t count) {
    size_t graded = (size_t)cone_grades(c->work.stepper->solver.setup);
    char *text = calloc(2 * (size_t)c->count + count * graded + 1, 1), *end = text;
    for (size_t goal = 0; text && goal < count; goal++) {
        memcpy(end, c->trees[goal].grades, graded);
        end = write_tree(end + graded, c->nodes, (int)goal);
    }
    return text;
}

bool trap_cut_rows(char **cuts, const cut_goals *goals, trap_cutter *c, const trap_stride *stride,
                   fault *why) {
    c->goals = goals, c->count = c->height = 0;
    c->K = cone_last_row(c->work.stepper->solver.setup, stride->from->J);
    size_t count = (size_t)(4 * c->K + 2);
    if (!(c->trees = calloc(count, sizeof(tree))))
        return fault_memory(why);
    bool ok = cone_work_begin(&c->work, *stride, why);
    for (size_t goal = 0; ok && goal < count; goal++) {
        memset(c->trees[goal].grades, 'b', MAX_CONE_GRADES);
        ok = add_node(c, -1, (int)goal, why);
    }
    while (ok && c->height > 0)
        ok = cut_some(c, why);
    ok = ok && ((*cuts = write_trees(c, count)) || fault_memory(why));
    free(c->trees);
    return ok;
}
