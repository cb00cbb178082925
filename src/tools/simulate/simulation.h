/* A run of any model in floating point: something to look at, never a proof. */
#ifndef TOOLS_SIMULATE_SIMULATION_H
#define TOOLS_SIMULATE_SIMULATION_H

#include "tools/simulate/stepping.h"

/* Runs the simulator of the problem's model. If the run blows up, the fault is FAULT_REFUSED and
 * names the step and the cell, and `out` keeps what came before. Clear `out` in any case. */
bool simulation_run(simulation *out, const problem *pr, const simulation_options *options,
                    const context *ctx, fault *why);
void simulation_clear(simulation *run);

/* {"note": SIMULATION_LABEL, "profiles": {column: [...]}, "history": {column: [...]}} */
json_t *simulation_json(const simulation *run);

#endif
