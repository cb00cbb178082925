/* The simulators of the bounded-domain models. */
#ifndef TOOLS_SIMULATE_BOUNDED_MODELS_H
#define TOOLS_SIMULATE_BOUNDED_MODELS_H

#include "tools/simulate/stepping.h"

bool duct_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why);
bool p_system_simulate(simulation *out, const problem *pr, const simulation_options *options,
                       const context *ctx, fault *why);
bool airfoil_simulate(simulation *out, const problem *pr, const simulation_options *options,
                      const context *ctx, fault *why);

#endif
