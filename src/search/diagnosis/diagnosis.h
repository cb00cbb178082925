/* The words of a "not proved": what the scheme does in floating point, and what to try next. */
#ifndef SEARCH_DIAGNOSIS_DIAGNOSIS_H
#define SEARCH_DIAGNOSIS_DIAGNOSIS_H

#include "numerics/generator/generator.h"

/* A full diagnosis may take seconds. A brief one looks at the end states only. */
typedef enum { DIAGNOSE_BRIEFLY, DIAGNOSE_FULLY } diagnosis_depth;

/* Finds a stable shock of mass q from nothing. A refusal says what the scheme did instead. */
bool settle_or_diagnose(double *x, generator *g, double q, diagnosis_depth depth, fault *why);
/* Takes the shock in x from mass `from` to mass `to`: by continuation, else anew. Both leave
 * x as it was if they fail. */
bool follow_or_diagnose(double *x, generator *g, double from, double to, diagnosis_depth depth,
                        fault *why);

/* For a proof that failed at q. Appends to `why` what marching does there, and elsewhere in the
 * claim, what in g stands in the way, and what to try next; nothing if it is cancelled. A full
 * diagnosis by the functions above says all this already. */
void diagnosis_append(fault *why, generator *g, double q, double alpha, double beta);

#endif
