#include "tools/report/report.h"

#include "system/file.h"
#include "system/json.h"
#include "tools/batch/folder.h"
#include "tools/cli/cli.h"

static bool compose(document *d, document_format format, cli_call *call, fault *why) {
    const char *input = call->operands.items[0];
    bool folder = folder_exists(input), sides = cli_flag(call, "inequality");
    if (folder && format == DOCUMENT_LATEX)
        return fault_set(why, FAULT_INPUT, "a .tex report takes one certificate, not a folder");
    if (sides && (folder || format != DOCUMENT_CSV))
        return fault_set(why, FAULT_INPUT, "--inequality is for a .csv report on a certificate");
    return cli_context(call, why) && cli_trust(call, why) && cli_watch(call, "checking", why) &&
           (folder ? report_sweep(d, input, &call->trust, &call->ctx, why)
                   : report_certificate(d, input, sides, &call->trust, &call->ctx, why));
}

static bool run(cli_call *call, fault *why) {
    const char *path = cli_value(call, "output");
    if (!path)
        return fault_set(why, FAULT_INPUT,
                         "report needs -o FILE, ending in .html, .svg, .csv or .tex");
    call->certificate = call->operands.items[0];
    document_format format;
    document d = {0};
    text out = {0};
    bool ok = document_format_of(&format, path, why) && cli_spare_inputs(path, call, why) &&
              compose(&d, format, call, why);
    if (ok) {
        document_render(&out, &d, format);
        ok = out.failed ? fault_memory(why) : file_write(path, out.data, out.length, why);
    }
    cli_watch_end();
    text_clear(&out);
    document_clear(&d);
    if (ok && call->json)
        cli_print_json(json_pack("{ss so}", "verdict", "valid", "output", field_of_text(path)));
    else if (ok)
        cli_print(stdout, "Audited, and wrote %s.\n", path);
    return ok;
}

const cli_command report_command = {
    .name = "report",
    .operands = "CERT_OR_FOLDER",
    .least = 1,
    .most = 1,
    .summary = "audit, then write a web page, plots, data or a LaTeX theorem",
    .details = "The extension of the output chooses the format: .html, .svg, .csv or .tex.\n"
               "The output folder of a batch gets a map of which property was proved where.",
    .options = (const cli_option[]){{"output", 'o', "FILE", "write the report to this file"},
                                    {"inequality", 0, NULL,
                                     "give both sides of the inequality as the CSV, not the cells"},
                                    OPTIONS_CHECKING,
                                    {0}},
    .run = run};
