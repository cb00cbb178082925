/* The travelling profile X(q + sigma) = step(q, X(q)) in doubles, at any real speed sigma. The
 * generator's model is from model_init_any_speed, so a candidate is one state, with 0 <= q < 1. */
#ifndef NUMERICS_GENERATOR_TRAVEL_H
#define NUMERICS_GENERATOR_TRAVEL_H

#include "numerics/generator/march.h"

/* Moves the state (q, x) left by `shift` cells, to the mass q - shift. `out` is not x. */
void travel_shift(double *out, const generator *g, const double *x, double q, slong shift);
/* One step, and the shift that brings *q back into [0, 1). False once x has blown up. */
bool travel_step(double *x, double *q, generator *g);
/* Marches a monotone profile of that width for `steps` steps, so as to arrive at the mass q. */
bool travel_march(double *x, generator *g, double q, double width, slong steps);

/* States of the profile, one in each of `bins` equal parts of [0, 1). */
typedef struct {
    generator *generator;
    slong bins;
    double *q, *x;       /* [bin], and [bin * generator->size] */
    double settling;     /* the steps in which a disturbance falls by the factor e */
    march_report report; /* if samples_init or samples_refine refuses */
} travel_samples;

/* With one bin. Refuses if marching does not settle. Clear the samples even if this fails. */
bool samples_init(travel_samples *s, generator *g, fault *why);
void samples_clear(travel_samples *s);
/* `bins` is a multiple of the present number. One orbit fills all the bins that it soon visits. */
bool samples_refine(travel_samples *s, slong bins, fault *why);
/* The profile at q in [0, 1], linear between the samples. */
void samples_interpolate(double *x, const travel_samples *s, double q);

#endif
