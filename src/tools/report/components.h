/* What plots call the components of a state. */
#ifndef TOOLS_REPORT_COMPONENTS_H
#define TOOLS_REPORT_COMPONENTS_H

#include "trusted/lang/problem.h"

typedef struct {
    char text[40];
} component_name;

/* "u" for a scalar; else "u[2]", or "u[2] (rho u)" in a system of the catalogue. `a` counts from 0.
 */
component_name component_name_of(const problem *pr, slong a);

#endif
