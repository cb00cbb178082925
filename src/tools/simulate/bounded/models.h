/* The simulators of the bounded-domain models, and the loop that they share. */
#ifndef TOOLS_SIMULATE_BOUNDED_MODELS_H
#define TOOLS_SIMULATE_BOUNDED_MODELS_H

#include "tools/simulate/simulation.h"

bool duct_simulate(simulation *out, const problem *pr, const simulation_options *options,
                   const context *ctx, fault *why);
bool p_system_simulate(simulation *out, const problem *pr, const simulation_options *options,
                       const context *ctx, fault *why);
bool airfoil_simulate(simulation *out, const problem *pr, const simulation_options *options,
                      const context *ctx, fault *why);

typedef struct {
    void *run;
    slong default_steps;
    /* A step that fails leaves the state as it was. */
    bool (*step)(void *run, fault *why);
    bool (*profile)(series *out, void *run, double step, fault *why);
    bool (*history)(series *out, void *run, double step, fault *why);
} stepping;

/* Takes the steps, and records the history from step 0 on and the profiles that are asked for. */
bool stepping_run(simulation *out, const stepping *model, const simulation_options *options,
                  const context *ctx, fault *why);

#endif
