/* Approximate shocks in doubles: march the scheme to machine zero, then Newton. A candidate is
 * an array x[phase * (2J + 1) + J + j] in the coordinates of trusted/scheme/model.h, zero for |j| >
 * J. */
#ifndef NUMERICS_GENERATOR_GENERATOR_H
#define NUMERICS_GENERATOR_GENERATOR_H

#include "trusted/base/context.h"
#include "trusted/scheme/model.h"

/* One thread's workspace. Its results depend on the arguments alone. */
typedef struct generator generator;

generator *generator_new(const model *m, slong J, const context *ctx, fault *why);
void generator_free(generator *g);
void generator_bind(generator *g, double parameter);
/* A terse generator's refusals leave out the diagnosis, which may take seconds. */
void generator_be_terse(generator *g, bool terse);

/* Finds the shock of mass q from nothing. A refusal says what the scheme did instead. */
bool generator_settle(double *x, generator *g, double q, fault *why);
/* Newton's method from the guess in x, down to rounding. Leaves x as it was if it fails. */
bool generator_newton(double *x, generator *g, double q);
/* Takes the shock in x from mass `from` to mass `to`: by Newton in shrinking steps, else anew. */
bool generator_follow(double *x, generator *g, double from, double to, fault *why);

/* Newton's method with the defect in Arb, from the guess in x (exact midpoints, same layout),
 * until the defect on the window is below 2^-bits. `parameter` is NULL if there is none. */
bool generator_polish(arb_ptr x, generator *g, const fmpq_t q, const fmpq *parameter, slong bits,
                      fault *why);

/* Estimates the spectral radius, for each step, of the linearisation at x in the space with
 * weights alpha^j and beta^-j. */
double generator_spectral_radius(generator *g, const double *x, double q, double alpha,
                                 double beta);

/* The linearised step at an end state: side -1 is u-, side +1 is u+. */
/* Its spectral radius, for each step and in the shock's frame, under the weights rate^|j|. */
double generator_tail_radius(generator *g, int side, double rate);
/* The rate, from 1 to 1000, at which that radius is least. */
double generator_tail_best_rate(generator *g, int side);
/* The factor by which steady tails shrink from cell to cell; INFINITY if they end at once. */
double generator_tail_decay(generator *g, int side);

/* Refuses, in words, what no search can prove: an expansion shock, a sonic end state, or an end
 * state at which the scheme is unstable under every weight. */
bool generator_check_end_states(generator *g, fault *why);

/* For a proof that failed at q. Appends to `why` what marching does there, and elsewhere in the
 * claim, what in g stands in the way, and what to try next; nothing if it is cancelled. Unless the
 * generator is terse, the refusals of the functions above say all this already. */
void generator_diagnose(fault *why, generator *g, double q, double alpha, double beta);

#endif
