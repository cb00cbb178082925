#include "tools/report/report.h"

#include "system/file.h"
#include "tools/cli/cli.h"
#include "trusted/json/fields.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool compose(document *d, document_format format, const cli_args *args, fault *why) {
    const char *input = args->operands.items[0];
    struct stat status;
    bool folder = stat(input, &status) == 0 && S_ISDIR(status.st_mode);
    bool sides = cli_flag(args, "inequality");
    if (folder && format == DOCUMENT_LATEX)
        return fault_set(why, FAULT_INPUT, "a .tex report takes one certificate, not a folder");
    if (sides && (folder || format != DOCUMENT_CSV))
        return fault_set(why, FAULT_INPUT, "--inequality is for a .csv report on a certificate");
    context ctx;
    audit_options options = {0};
    bool ok = cli_context(&ctx, args, why) && cli_trust(&options, args, why) &&
              cli_watch(&ctx, "checking", args, why) &&
              (folder ? report_sweep(d, input, &options, &ctx, why)
                      : report_certificate(d, input, sides, &options, &ctx, why));
    cli_trust_clear(&options);
    return ok;
}

static bool write_report(const char *path, const cli_args *args, fault *why) {
    document_format format;
    document d = {0};
    text out = {0};
    bool ok = document_format_of(&format, path, why) && cli_spare_inputs(path, args, why) &&
              compose(&d, format, args, why);
    if (ok) {
        document_render(&out, &d, format);
        ok = out.failed ? fault_memory(why) : file_write(path, out.data, out.length, why);
    }
    cli_watch_end();
    text_clear(&out);
    document_clear(&d);
    return ok;
}

static int run(const cli_args *args) {
    fault why;
    const char *path = cli_value(args, "output");
    if (!path) {
        fault_write(&why, FAULT_INPUT, "report needs -o FILE, ending in .html, .svg, .csv or .tex");
        return cli_fail(args, &why);
    }
    if (!write_report(path, args, &why))
        return cli_fail_invalid(args, args->operands.items[0], &why);
    if (args->json) {
        cli_print_json(json_pack("{ss so}", "verdict", "valid", "output", field_of_text(path)));
    } else {
        cli_print_text(stdout, "Audited, and wrote ");
        cli_print_text(stdout, path);
        puts(".");
    }
    return EXIT_SUCCESS;
}

const cli_command report_command = {
    .name = "report",
    .operands = "CERT_OR_FOLDER",
    .least = 1,
    .most = 1,
    .summary = "audit, then write a web page, plots, data or a LaTeX theorem",
    .details = "The extension of the output chooses the format: .html, .svg, .csv or .tex.\n"
               "The output folder of a batch gets a map of what was proved.",
    .options = (const cli_option[]){{"output", 'o', "FILE", "write the report to this file"},
                                    {"inequality", 0, NULL,
                                     "give both sides of the inequality as the CSV, not the cells"},
                                    OPTION_PUBKEY,
                                    OPTION_ENGINE,
                                    OPTION_JOBS,
                                    OPTION_TIME_LIMIT,
                                    {0}},
    .run = run};
