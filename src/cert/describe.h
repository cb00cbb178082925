/* The parts of a statement that all theorems on shocks share. */
#ifndef CERT_DESCRIBE_H
#define CERT_DESCRIBE_H

#include "base/text.h"
#include "lang/problem.h"

#include <jansson.h>

/* "Euler", "SSP-RK3" and so on. */
const char *describe_time(time_method time);
/* One sentence with the scheme, the flux, the end states and every other constant. */
void describe_scheme(text *out, const problem *pr);
/* "every q in [0, 1]", "q = 1/4" and so on. */
void describe_masses(text *out, const shock_problem *shock);
/* One of a theorem's bounds, as stored. */
const char *describe_bound(const json_t *bounds, const char *key);

#endif
