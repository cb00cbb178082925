#include "system/file.h"
#include "system/json.h"
#include "tools/cli/cli.h"
#include "tools/report/report.h"
#include "trusted/base/decimal.h"

#include <string.h>
#include <strings.h>

typedef enum { FORMAT_CSV, FORMAT_JSON, FORMAT_HTML, FORMAT_SVG, FORMATS } output_format;

static const char *const extensions[FORMATS] = {".csv", ".json", ".html", ".svg"};

static bool read_format(output_format *format, const cli_call *call, fault *why) {
    const char *path = cli_value(call, "output");
    *format = call->json ? FORMAT_JSON : FORMAT_CSV;
    if (!path)
        return true;
    const char *dot = strrchr(path, '.');
    for (*format = FORMAT_CSV; dot && *format < FORMATS; ++*format)
        if (strcasecmp(dot, extensions[*format]) == 0)
            return true;
    fault_write(why, FAULT_INPUT, "the name of the output, %s, must end in one of", path);
    for (int i = 0; i < FORMATS; i++)
        fault_append(why, " %s", extensions[i]);
    return false;
}

static bool read_options(simulation_options *options, fmpq_t q, const cli_call *call, fault *why) {
    const char *mass = cli_value(call, "q");
    *options = (simulation_options){-1, -1, -1, mass ? q : NULL};
    if (mass && !rational_parse(q, mass))
        return fault_set(why, FAULT_INPUT, "--q takes a number such as 1/4 or 0.3, not \"%s\"",
                         mass);
    return cli_integer(&options->steps, call, "steps", 0, MAX_SIMULATED_STEPS, why) &&
           cli_integer(&options->cells, call, "cells", 1, MAX_SIMULATED_CELLS, why) &&
           cli_integer(&options->every, call, "every", 1, MAX_SIMULATED_STEPS, why);
}

/* Adds the verdict to `object`. `blow_up` is NULL if the run reached its end. */
static json_t *with_verdict(json_t *object, const fault *blow_up) {
    json_object_set_new(object, "verdict", json_string(blow_up ? "blew-up" : "simulated"));
    if (blow_up)
        json_object_set_new(object, "reason", field_of_text(blow_up->message));
    return object;
}

static void render(text *out, const simulation *run, output_format format, const cli_call *call,
                   const fault *blow_up) {
    if (format == FORMAT_CSV) {
        series_csv(out, cli_flag(call, "history") ? &run->history : &run->profiles);
    } else if (format == FORMAT_JSON) {
        json_t *whole = with_verdict(simulation_json(run), blow_up);
        line_add_styled(out, whole, 0);
        json_decref(whole);
    } else {
        document d = {0};
        report_simulation(&d, run, call->problem, blow_up);
        document_render(out, &d, format == FORMAT_SVG ? DOCUMENT_SVG : DOCUMENT_HTML);
        document_clear(&d);
    }
}

/* A run that blew up is still written, up to its last good step. */
static bool deliver(const simulation *run, output_format format, cli_call *call,
                    const fault *blow_up, fault *why) {
    const char *path = cli_value(call, "output");
    text out = {0};
    render(&out, run, format, call, blow_up);
    bool ok = out.failed ? fault_memory(why) : !path || file_write(path, out.data, out.length, why);
    if (ok && !path)
        cli_print_text(stdout, &out);
    text_clear(&out);
    if (!ok)
        return false;
    if (path && call->json)
        cli_print_json(with_verdict(
            json_pack("{ss so}", "note", SIMULATION_LABEL, "output", field_of_text(path)),
            blow_up));
    cli_print(stderr, "shockcert: %s\n",
              blow_up ? blow_up->message : "simulated in " SIMULATION_LABEL);
    call->status = blow_up ? EXIT_REFUSED : 0;
    return true;
}

static bool run_simulate(cli_call *call, fault *why) {
    simulation_options options;
    output_format format;
    simulation run = {0};
    SCOPED(fmpq, q);
    const char *path = cli_value(call, "output");
    bool ok = read_format(&format, call, why) && (!path || cli_spare_inputs(path, call, why)) &&
              read_options(&options, q, call, why) && cli_context(call, why) &&
              cli_problem(call, call->operands.items[0], why) &&
              cli_watch(call, "simulating", why) &&
              simulation_run(&run, call->problem, &options, &call->ctx, why);
    cli_watch_end();
    if (ok || (why->kind == FAULT_REFUSED && run.profiles.rows > 0))
        ok = deliver(&run, format, call, ok ? NULL : why, why);
    simulation_clear(&run);
    return ok;
}

const cli_command simulate_command = {
    .name = "simulate",
    .operands = "PROBLEM",
    .least = 1,
    .most = 1,
    .summary = "run the scheme in floating point, to look before you prove",
    .details = "Prints the first and the last profile as CSV. A shock on the line starts from a\n"
               "step, or from u0(x) if the problem defines it, where x is the cell's index.\n"
               "Nothing here is a proof. A run that blows up exits with 1.",
    .options =
        (const cli_option[]){
            {"output", 'o', "FILE", "write to this file: .csv, .json, or plots as .html or .svg"},
            {"history", 0, NULL, "give the residual history as the CSV, not the profiles"},
            {"steps", 0, "N", "how many steps to take"},
            {"cells", 0, "N", "how many cells the grid has"},
            {"every", 0, "N", "keep a profile every N steps, too"},
            {"q", 0, "Q", "the mass of the initial step (default: the problem's q, or 0)"},
            OPTION_SET,
            OPTION_TIME_LIMIT,
            {0}},
    .run = run_simulate,
};
