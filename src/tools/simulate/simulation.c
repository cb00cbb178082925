#include "tools/simulate/simulation.h"

#include "tools/simulate/models.h"

#include <stdlib.h>

static simulator *const simulators[] = {
    [MODEL_SHOCK] = line_simulate,
    [MODEL_DUCT] = duct_simulate,
    [MODEL_P_SYSTEM] = p_system_simulate,
    [MODEL_AIRFOIL] = airfoil_simulate,
};

bool simulation_run(simulation *out, const problem *pr, const simulation_options *options,
                    const context *ctx, fault *why) {
    *out = (simulation){0};
    return simulators[pr->model](out, pr, options, ctx, why);
}

void simulation_clear(simulation *run) {
    free(run->profiles.values);
    free(run->history.values);
    *run = (simulation){0};
}

json_t *simulation_json(const simulation *run) {
    return json_pack("{ss so so}", "note", SIMULATION_LABEL, "profiles",
                     series_json(&run->profiles), "history", series_json(&run->history));
}
