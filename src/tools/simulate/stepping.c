#include "tools/simulate/stepping.h"

static bool keeps_profile(const simulation_options *options, slong step, slong steps) {
    return step == 0 || step == steps || (options->every > 0 && step % options->every == 0);
}

bool stepping_run(simulation *out, const stepping *model, const simulation_options *options,
                  const context *ctx, fault *why) {
    if (!model->on_line && (options->cells >= 0 || options->q))
        return fault_set(why, FAULT_INPUT,
                         "--cells and --q are for shocks on the line; here the problem file gives "
                         "the mesh and the data, and --set changes them");
    slong steps = options->steps >= 0 ? options->steps : model->default_steps;
    for (slong step = 0; step <= steps; step++) {
        if (step > 0 && !model->step(model->run, why)) {
            fault ignored;
            if (!keeps_profile(options, step - 1, steps))
                model->profile(&out->profiles, model->run, (double)(step - 1), &ignored);
            fault_prepend(why, "the run blew up at step %ld: ", step);
            return false;
        }
        if (!context_continue(ctx, why) ||
            (keeps_profile(options, step, steps) &&
             !model->profile(&out->profiles, model->run, (double)step, why)) ||
            !model->history(&out->history, model->run, (double)step, why))
            return false;
        if (ctx->progress)
            ctx->progress(ctx->user, "simulating", (double)step / (double)(steps + 1));
    }
    return true;
}
