/* What the parts of the generator share. */
#ifndef NUMERICS_GENERATOR_WORKSPACE_H
#define NUMERICS_GENERATOR_WORKSPACE_H

#include "numerics/band.h"
#include "numerics/generator/diagonals.h"
#include "numerics/generator/generator.h"
#include "trusted/base/decimal.h"

struct generator {
    const model *model;
    /* The equations that Newton solves. A standing shock needs only H = 0, whatever the time
     * method, so there this is the Euler step; otherwise it is the model. */
    model steady;
    const context *ctx;
    bool terse;
    double parameter;
    slong J, W;
    size_t rows, size; /* 2J + 1, and that for every phase */
    float_machine *value, *jacobian;
    engine arb;
    machine *precise; /* h in Arb, only where cancellation ruins it in doubles */
    vec balls;        /* its 2W + 1 inputs, then as many outputs */

    double *memory;
    double *stage, *z, *H[MAX_STAGES];             /* the rows |j| <= W, indexed from row 0 */
    double *row, *other_row;                       /* one phase */
    double *defect, *correction, *trial, *iterate; /* Newton's candidates */
    double *march, *earlier, *shock;               /* the others' candidates */

    diagonals *step; /* [phase]: the step from that phase, linearised, on the window */
    diagonals slopes, stage_slopes, H_slopes[MAX_STAGES], product, period;
    band factors;
    double retention; /* 1 / (1 + damping) of the factors */

    double end_slopes[2][2 * MAX_HALF_STENCIL + 1]; /* dH_j/dx_{j+k} at u- and at u+ */
};

static inline double gen_speed(const generator *g) {
    return (double)g->model->frame.advance / (double)g->model->frame.phases;
}

/* False once the caller has asked to stop. What is computed after that must not be reported. */
static inline bool gen_running(const generator *g) {
    fault ignored;
    return context_continue(g->ctx, &ignored);
}

/* A candidate with an entry beyond this has blown up. */
static inline double gen_blow_up_size(const generator *g) {
    return 100 * (double)g->rows;
}

/* For messages. */
static inline decimal gen_estimate(double value) {
    return decimal_of_double(value, 4, ROUND_NEAREST);
}

/* workspace.c */
/* The largest absolute value; INFINITY if any is NaN. */
double gen_sup(const double *values, size_t count);
void gen_copy(double *to, const generator *g, const double *from);
/* h, then its 2p + 1 slopes, on one stencil z. */
void gen_probe(double *out, generator *g, const double *z);

/* The stencil of a constant state. */
typedef struct {
    double z[2 * MAX_HALF_STENCIL];
} stencil;
stencil gen_constant(double z);

/* Where doubles are too coarse, replaces h[i] by its value on the stencil that starts at z[i]. */
void gen_sharpen(double *h, generator *g, const double *z, size_t count);

/* step.c */
/* Puts one phase of the candidate x in g->stage. */
void gen_load(generator *g, const double *x, slong phase);
/* Fills g->z, on the rows -W < j <= W, from g->stage. */
void gen_cells(generator *g, double mass);
/* One step of `m` from one phase of the candidate x, in the next phase's rows. */
void gen_step(double *out, generator *g, const model *m, const double *x, slong phase, double q);
/* Fills g->defect for the steady equations, and returns its gen_sup. */
double gen_defect(generator *g, const double *x, double q);
/* The same for the model `m`, and fills g->step. INFINITY if memory or time ran out. */
double gen_linearise(generator *g, const model *m, const double *x, double q);

/* newton.c */
/* Factors (1 + damping) I - g->step. */
bool gen_factor(generator *g, double damping);
/* Fills g->correction from g->defect. */
void gen_solve(generator *g);
/* Implicit steps in pseudo-time, which lengthen as the defect falls. True if it became small. */
bool gen_relax(double *x, generator *g, double q);

/* march.c */
typedef enum {
    MARCH_SETTLED,
    MARCH_BLEW_UP,
    MARCH_UNDEFINED,
    MARCH_OSCILLATES,
    MARCH_UNSETTLED
} march_end;
typedef struct {
    march_end end;
    slong steps, cell, period;
    double change; /* in the last round of all phases */
} march_report;

/* A monotone profile of mass q, `width` cells wide; width 0 is the step. */
void gen_start(double *x, const generator *g, double q, double width);
/* Moves x by `fraction` of each step, until a round changes it by less than `tolerance`. After a
 * blow-up x is the last bounded state. */
march_report gen_march(double *x, generator *g, double q, double fraction, slong steps,
                       double tolerance);
/* Marches the scheme itself from the step, for long enough to say what it does, in g->march. */
march_report gen_observe(generator *g, double q);

/* spectrum.c */
/* The spectral radius for each step on the window alone, by `steps` powers. */
double gen_growth(generator *g, const double *x, double q, double alpha, double beta, slong steps);
/* The estimated spectral radius if it is clearly above 1 under the best weights, else 0. */
double gen_instability(generator *g, const double *x, double q);

/* tails.c */
/* The speed of characteristics at an end state, in cells a step. */
double gen_courant(const generator *g, int side);
/* The speed at which they approach the shock. */
double gen_inflow(const generator *g, int side);
/* The width of the viscous profile that has the scheme's diffusion at the end states. */
double gen_viscous_width(const generator *g);

/* settle.c */
typedef enum { FOUND_NONE, FOUND_UNSTABLE, FOUND_STABLE } finding;
/* Tries every way to a shock, and leaves the best in g->shock. */
finding gen_find(generator *g, double q);

/* confirm.c */
enum { CONFIRMING_BITS = 256 };
typedef enum { UNDECIDED, CONFIRMED, REFUTED } opinion;
/* Whether a small disturbance of g->shock grows. */
opinion gen_confirm_instability(generator *g, double q);
/* Whether the march that gen_observe has just made, and that did not settle, does so again. */
opinion gen_confirm_march(generator *g, const march_report *report, double q);

/* diagnose.c */
/* What to try against an instability. */
const char *gen_stabiliser(const generator *g);
/* The refusal after gen_find found no stable shock. */
bool gen_explain(fault *why, generator *g, double q, finding found);

/* singular.c */
/* LIMITER_SWITCH is an `if` that is at its switch on any constant data. */
typedef enum { SMOOTH, KINK, SWITCH, LIMITER_SWITCH, POLE, SMALL_DIVISOR } singularity;
/* Whether g holds an `if` that depends on the cells. */
bool gen_has_switch(const generator *g);
/* What g has on the constant end state itself. */
singularity gen_end_singularity(const generator *g, int side);
/* Each of these appends a sentence if it finds something. */
/* What g has on the candidate x. */
singularity gen_find_singularity(fault *why, generator *g, const double *x, double q);
/* A pole of g at a constant state between the end states. */
bool gen_find_pole(fault *why, generator *g);

/* end_states.c */
const char *gen_end_name(int side);
/* Appends `opening` and a sentence on what g has at that end state. Returns what to try. */
const char *gen_describe_end(fault *why, const char *opening, singularity kind, int side);

/* roughness.c */
/* The least distance from an end state, as a share of the jump, over which the slopes of g change
 * noticeably; 0 unless that is tiny. */
double gen_fine_scale(const generator *g, int side);
/* By what factor enclosures overstate how the slopes of g vary around the shock x. */
double gen_overestimate(generator *g, const double *x, double q);

#endif
