/* The search for the discrete solution of Lorenz's problem at a chosen zero of J.
 *
 * A shock barely feels where it stands, so Newton's method cannot find its cell. With u_j held at
 * the sonic state the system is well posed, and the residual of equation j is Lorenz's -J^h(j)/h.
 * The shock lies between two cells where that changes sign. */
#include "trusted/proof/duct/theorem.h"

#include "numerics/doubles.h"
#include "search/bounded/branches.h"
#include "search/bounded/steady.h"
#include "trusted/proof/duct/stability.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_OFFSET = 200, BISECTIONS = 80 };

/* The stored rate is this much of the estimated one. */
static const double RATE_SLACK = 0.9995;

typedef struct {
    float_system *system;
    slong N;
    branches u;
} duct;

/* Cell j is the fraction `a` of the way from the sonic state to U_l, and cell j + 1 the fraction
 * `b` of the way to U_r. */
static void lay_out(const duct *d, slong j, double a, double b) {
    for (slong i = 1; i < d->N; i++) {
        double smooth = branch_at(i <= j ? d->u.left : d->u.right, (double)i / (double)d->N);
        double share = i == j ? a : i == j + 1 ? b : 1;
        d->system->state[i - 1] = d->u.sonic + share * (smooth - d->u.sonic);
    }
}

/* A multiple of J^h(j) that falls through the chosen zero, or NaN. */
static double imbalance(const duct *d, slong j) {
    fault ignored;
    double x = (double)j / (double)d->N;
    if (j < 1 || j >= d->N || x < d->u.from - 1 / (double)d->N || x > d->u.to + 1 / (double)d->N)
        return NAN;
    lay_out(d, j, 0, 1);
    d->system->pinned = j - 1;
    bool solved = float_system_solve(d->system, &ignored);
    d->system->pinned = -1;
    return !solved ? NAN : d->u.falling ? -d->system->F[j - 1] : d->system->F[j - 1];
}

/* Whether the state is on the side of U_l before cell j, and on that of U_r after cell j + 1. */
static bool crosses_at(const duct *d, slong j) {
    double side = d->u.left[0] - d->u.sonic;
    for (slong i = 1; i < d->N; i++) {
        double lead = (d->system->state[i - 1] - d->u.sonic) * side;
        if ((i < j && lead <= 0) || (i > j + 1 && lead >= 0))
            return false;
    }
    return true;
}

static bool settle_between(const duct *d, slong j, fault *why) {
    static const double starts[][2] = {{0.7, 0.7}, {1, 0.5}, {0.5, 1}, {1, 0.1},
                                       {0.1, 1},   {1, 0.9}, {0.9, 1}};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        lay_out(d, j, starts[i][0], starts[i][1]);
        if (float_system_solve(d->system, why) &&
            (crosses_at(d, j) || fault_refuse(why, "Newton's method left for another solution")))
            return true;
        if (why->kind != FAULT_REFUSED)
            return false;
    }
    fault_prepend(why, "no solution was found with its shock between j = %ld and %ld: ", j, j + 1);
    return false;
}

/* Looks outwards from the zero of J, on both sides in turn. */
static bool position_shock(const duct *d, const context *ctx, fault *why) {
    slong centre = FLINT_MAX(1, FLINT_MIN(lround(d->u.shock * (double)d->N), d->N - 1));
    double lower = imbalance(d, centre), upper = lower;
    (void)fault_refuse(
        why,
        "no shock position on this mesh: J(x) vanishes near x = %s, but in floating point its "
        "discrete counterpart does not. Try a larger N",
        about(d->u.shock, 4).text);
    for (slong offset = 1; offset <= MAX_OFFSET && context_continue(ctx, why); offset++) {
        double next = imbalance(d, centre + offset);
        if (upper >= 0 && next <= 0 && settle_between(d, centre + offset - 1, why))
            return true;
        upper = next, next = imbalance(d, centre - offset);
        if (next >= 0 && lower <= 0 && settle_between(d, centre - offset, why))
            return true;
        lower = next;
    }
    return false;
}

static bool solve(float_system *system, const context *ctx, fault *why) {
    duct *d = malloc(sizeof *d);
    if (!d)
        return fault_memory(why);
    d->system = system, d->N = system->stencil.n + 1;
    bool solved = branches_find(&d->u, system->stencil.problem, why) && position_shock(d, ctx, why);
    free(d);
    return solved;
}

/* Whether the spectrum of the tridiagonal A lies to the right of bound, by Sturm's sequence. */
static bool clears(const band *A, double bound) {
    double pivot = 1;
    for (slong i = 0; i < A->n && pivot > 0; i++) {
        double product = i > 0 ? *band_at(A, i, i - 1) * *band_at(A, i - 1, i) : 0;
        pivot = *band_at(A, i, i) - bound - fmax(product, 0) / pivot;
    }
    return pivot > 0;
}

static double least_eigenvalue(const band *A) {
    double hi = *band_at(A, 0, 0), lo = fmin(hi, 0) - 1;
    for (int i = 0; i < BISECTIONS && !clears(A, lo); i++)
        lo *= 2;
    for (int i = 0; i < BISECTIONS; i++)
        *(clears(A, (lo + hi) / 2) ? &lo : &hi) = (lo + hi) / 2;
    return lo;
}

/* Adds the best rate that the checker confirms, if there is one. */
static bool add_rate(json_t *setup, steady_plan *plan, fault *why) {
    if (!float_system_jacobian(&plan->system, why))
        return false;
    double estimate = RATE_SLACK * least_eigenvalue(&plan->system.A);
    SCOPED(fmpq, bound);
    decimal rate = {""};
    bool proved = false;
    for (int attempt = 0; attempt < 4 && !proved; attempt++) {
        if (!context_continue(plan->system.ctx, why))
            return false;
        rate = decimal_of_double(ldexp(estimate, -2 * attempt), 4,
                                 estimate > 0 ? ROUND_DOWN : ROUND_UP);
        proved = rational_parse(bound, rate.text) && !fmpq_is_zero(bound) &&
                 stability_prove(&plan->enclosure, bound, why);
    }
    return !proved || json_object_set_new(setup, "rate", json_string(rate.text)) == 0 ||
           fault_memory(why);
}

static void *plan(json_t **setup, size_t *tiles, const problem *pr, const context *ctx,
                  fault *why) {
    return steady_plan_new(setup, tiles, duct_stencil, solve, add_rate, pr, ctx, why);
}

const search_method duct_search = {"duct", plan, steady_plan_free, steady_tile, .explain = NULL};
