/* The candidate: polynomials on equal pieces of the circle, fitted to marched states. */
#ifndef SEARCH_TRAVELLING_CURVE_H
#define SEARCH_TRAVELLING_CURVE_H

#include "numerics/generator/travel.h"
#include "search/travelling/plan.h"

enum { CURVE_DEGREE = 7, CURVE_MU_DEGREE = 4 };

typedef struct {
    const travel_plan *plan;
    const fmpq *mu_lo, *mu_hi;
    slong count, degree, mu_degree;
    generator *generators[CURVE_MU_DEGREE + 1]; /* at the nodes of the parameter */
    travel_samples samples[CURVE_MU_DEGREE + 1];
    double *chebyshev; /* [piece], each laid out as a piece's path on the plan's window */
    /* [J + j], the largest over the pieces: |x|, and its errors along q and along the parameter. */
    double *size, *misfit, *mu_misfit;
    double settling; /* as in travel_samples */
} curve;

/* Marches at each node of the parameter. Clear the curve even if this fails. */
bool curve_init(curve *w, const travel_plan *plan, const fmpq *mu_lo, const fmpq *mu_hi,
                fault *why);
void curve_clear(curve *w);
/* `count` is a multiple of the last one. */
bool curve_fit(curve *w, slong count, slong degree, fault *why);
/* The coefficients of T_a(t) T_b(s) on one piece, indexed from row 0. */
const double *curve_term(const curve *w, slong index, slong a, slong b);
/* Writes the polynomial into a piece that has its radii. Each row is cut short and rounded as far
 * as `tolerance` times its radius allows. */
void curve_store(piece *p, const curve *w, slong index, double tolerance);

#endif
