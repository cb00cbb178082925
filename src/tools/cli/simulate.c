#include "system/file.h"
#include "tools/api/prove.h"
#include "tools/cli/cli.h"
#include "tools/report/report.h"
#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum { FORMAT_CSV, FORMAT_JSON, FORMAT_HTML, FORMAT_SVG, FORMATS } output_format;

static const char *const extensions[FORMATS] = {".csv", ".json", ".html", ".svg"};

static bool read_format(output_format *format, const cli_args *args, fault *why) {
    const char *path = cli_value(args, "output");
    *format = args->json ? FORMAT_JSON : FORMAT_CSV;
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

static bool read_options(simulation_options *options, fmpq_t q, const cli_args *args, fault *why) {
    const char *mass = cli_value(args, "q");
    *options = (simulation_options){-1, -1, -1, mass ? q : NULL};
    if (mass && !rational_parse(q, mass))
        return fault_set(why, FAULT_INPUT, "--q takes a number such as 1/4 or 0.3, not \"%s\"",
                         mass);
    return cli_integer(&options->steps, args, "steps", 0, MAX_SIMULATED_STEPS, why) &&
           cli_integer(&options->cells, args, "cells", 1, MAX_SIMULATED_CELLS, why) &&
           cli_integer(&options->every, args, "every", 1, MAX_SIMULATED_STEPS, why);
}

/* Adds the verdict to `object`. `blow_up` is NULL if the run reached its end. */
static json_t *with_verdict(json_t *object, const fault *blow_up) {
    json_object_set_new(object, "verdict", json_string(blow_up ? "blew-up" : "simulated"));
    if (blow_up)
        json_object_set_new(object, "reason", field_of_text(blow_up->message));
    return object;
}

/* The caller frees. NULL if memory ran out. */
static char *render(const simulation *run, const problem *pr, output_format format,
                    const cli_args *args, const fault *blow_up) {
    text out = {0};
    if (format == FORMAT_CSV) {
        series_csv(&out, cli_flag(args, "history") ? &run->history : &run->profiles);
    } else if (format != FORMAT_JSON) {
        document d = {0};
        report_simulation(&d, run, pr, blow_up);
        document_render(&out, &d, format == FORMAT_SVG ? DOCUMENT_SVG : DOCUMENT_HTML);
        document_clear(&d);
    } else {
        json_t *whole = with_verdict(simulation_json(run), blow_up);
        char *line = json_dumps(whole, 0);
        json_decref(whole);
        if (!line)
            return NULL;
        text_format(&out, "%s\n", line);
        free(line);
    }
    return text_take(&out);
}

/* A run that blew up is still written, up to its last good step. */
static int deliver(const simulation *run, const problem *pr, output_format format,
                   const cli_args *args, const fault *blow_up) {
    const char *path = cli_value(args, "output");
    char *contents = render(run, pr, format, args, blow_up);
    fault why;
    bool ok =
        contents ? !path || file_write(path, contents, strlen(contents), &why) : fault_memory(&why);
    if (ok && !path)
        cli_print_text(stdout, contents);
    free(contents);
    if (!ok)
        return cli_fail(args, &why);
    if (path && args->json)
        cli_print_json(with_verdict(
            json_pack("{ss so}", "note", SIMULATION_LABEL, "output", field_of_text(path)),
            blow_up));
    cli_print_text(stderr, "shockcert: ");
    cli_print_text(stderr, blow_up ? blow_up->message : "simulated in " SIMULATION_LABEL);
    cli_print_text(stderr, "\n");
    return blow_up ? EXIT_REFUSED : EXIT_SUCCESS;
}

static int run_simulate(const cli_args *args) {
    fault why;
    context ctx;
    simulation_options options;
    output_format format;
    simulation run = {0};
    problem *pr = NULL;
    cli_list settings = cli_values(args, "set");
    fmpq_t q;
    fmpq_init(q);
    const char *path = cli_value(args, "output");
    bool ok = read_format(&format, args, &why) && (!path || cli_spare_inputs(path, args, &why)) &&
              read_options(&options, q, args, &why) && cli_context(&ctx, args, &why) &&
              (pr = problem_load(args->operands.items[0], settings.items, settings.count, &why)) &&
              cli_watch(&ctx, "simulating", args, &why) &&
              simulation_run(&run, pr, &options, &ctx, &why);
    cli_watch_end();
    int status = ok || (why.kind == FAULT_REFUSED && run.profiles.rows > 0)
                     ? deliver(&run, pr, format, args, ok ? NULL : &why)
                     : cli_fail(args, &why);
    simulation_clear(&run);
    problem_free(pr);
    fmpq_clear(q);
    return status;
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
