/* The simulator for a scheme on the whole line. It asks for none of a proof's hypotheses. */
#ifndef TOOLS_SIMULATE_LINE_H
#define TOOLS_SIMULATE_LINE_H

#include "tools/simulate/stepping.h"

bool line_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why);

#endif
