/* `audit` over many certificates. */
#ifndef TOOLS_CLI_ARCHIVE_H
#define TOOLS_CLI_ARCHIVE_H

#include "tools/cli/cluster.h"

// clang-format off
#define OPTIONS_ARCHIVE OPTION_TIMEOUT, OPTIONS_SLURM, \
    {"work", 0, "FOLDER", "where Slurm's jobs leave their verdicts (default: here)"}, \
    {"task", 0, "FIRST-LAST", "what each of those jobs runs"}
// clang-format on

/* Whether the command line asks for more than the audit of one file in this process. */
bool cli_names_archive(const cli_args *args);
/* Prints a line for each certificate and a summary. Returns the exit status. */
int cli_audit_archive(const cli_args *args, const audit_options *options, const context *ctx);

#endif
