/* The search for Jiang and Yu's method: probe a few masses, choose the constants from those, then
 * fit candidates to all samples. */
#ifndef SEARCH_JIANG_YU_PLAN_H
#define SEARCH_JIANG_YU_PLAN_H

#include "numerics/generator/generator.h"
#include "trusted/proof/jiang_yu/theorem.h"

#include <jansson.h>

enum { JY_PROBES = 65 };

typedef struct {
    const context *ctx;
    double planned; /* the share of planning that was last reported as done */
    model model;
    jy_setup setup;
    jy_theorem theorem; /* all zero until the constants are chosen */
    engine engine;
    double lambda, d;
    double max_log_weight; /* for the weights that the search chooses */
    bool coarse;           /* doubles cannot confirm the residual at some probe */
    int probe_count;
    slong probe_sample[JY_PROBES]; /* on the grid of probe_M samples */
    slong probe_M;
    double *probe_x; /* [probe * (2J + 1) + J + j] */
    slong tile_size;
} jy_plan;

/* One thread's place on the branch of shocks. */
typedef struct {
    const jy_plan *plan;
    const jy_setup *setup;
    generator *generator;
    double q, *x;
    bool coarse; /* a residual has needed Arb */
} jy_walker;

/* The mass of a sample, or of a point between samples. */
double jy_mass(const jy_setup *s, double sample);

/* Starts from the probe nearest to q. Clear the walker even if this fails. */
bool jy_walker_init(jy_walker *w, const jy_plan *plan, double q, fault *why);
void jy_walker_clear(jy_walker *w);

/* Rounds and trims x[k * (2J + 1) + J + j], the coefficient of t^k in row j, as far as the
 * residual Y allows. The piece's samples and degree are set already. */
void jy_round(jy_piece *piece, arb_srcptr x, const jy_setup *s, double d);
/* A candidate for one sample, with a residual under Y/2 if the window allows. */
bool jy_single(jy_piece *piece, double *residual, jy_walker *w, slong sample, fault *why);
/* Appends records for a run of samples. */
bool jy_cover(json_t *records, jy_walker *w, slong first, slong count, fault *why);

/* Sets the weights that the problem leaves open, so as to need few samples. `measures` receives
 * the worst over all probes, `margin` a guess at how far the cells between them reach beyond. */
bool jy_choose_weights(jy_measures *measures, double *margin, jy_plan *plan, generator *g,
                       fault *why);

/* Finds small bounds on g's derivatives for the cube that `gamma` holds. */
bool jy_find_gamma(jy_gamma *gamma, const problem *pr, const engine *e, const context *ctx,
                   fault *why);

/* x, rounded down to `digits` significant decimal digits. */
void jy_short_rational(fmpq_t out, double x, int digits);

/* NULL if memory ran out. The setup's doubles are rounded outwards. */
json_t *jy_setup_write(const jy_setup *s);
json_t *jy_piece_write(const jy_piece *piece);

#endif
