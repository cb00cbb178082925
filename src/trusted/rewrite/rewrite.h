/* Rewrites a numerical flux into a form that interval arithmetic bounds well, whichever way it was
 * spelled. See docs/theory/rewriting.md. */
#ifndef TRUSTED_REWRITE_REWRITE_H
#define TRUSTED_REWRITE_REWRITE_H

#include "trusted/interval/sign.h"

/* What became of a formula. Unless it is extended, unguarded or one-sided, the new one has the old
 * one's value wherever it has any. A statement must report those three. */
enum {
    REWRITE_CHANGED = 1,
    REWRITE_EXTENDED = 2,  /* a division by zero was cancelled, or is part of a limiter */
    REWRITE_UNGUARDED = 4, /* one had a tolerance, so every tolerance was set to 0 */
    REWRITE_GUARDED = 8,   /* such a tolerance was kept, as the setting asks */
    REWRITE_ONE_SIDED = 16 /* at a kink, a derivative may stand for the slope of either side */
};

/* A guard's tolerance is at most the jump of the first component over this. */
enum { GUARD_RATIO = 100000 };

/* Input l components + c is component c of cell l. */
typedef struct {
    graph *g;
    parameter_range range;
    int components;
    const node *ends[2]; /* the end states */
    bool unguard;        /* whether a tolerance may be taken to be 0 */
} rewrite_setting;

/* Replaces each formula, and returns the flags of them all. Check graph_ok afterwards. */
unsigned rewrite_formulas(node *formulas, size_t count, rewrite_setting setting);

#endif
