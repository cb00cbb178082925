/* The simulator of each model. None asks for a proof's hypotheses. */
#ifndef TOOLS_SIMULATE_MODELS_H
#define TOOLS_SIMULATE_MODELS_H

#include "tools/simulate/stepping.h"

typedef bool simulator(simulation *out, const problem *pr, const simulation_options *options,
                       const context *ctx, fault *why);
simulator line_simulate, duct_simulate, p_system_simulate, airfoil_simulate;

#endif
