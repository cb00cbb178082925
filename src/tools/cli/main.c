/* The command table, the help, and the exit status. */
#include "shockcert.h"
#include "system/file.h"
#include "tools/cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

#define COMMAND(name) extern const cli_command name##_command;
#include "tools/cli/commands.def"
#undef COMMAND

static const cli_command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "tools/cli/commands.def"
    NULL};

static const cli_option common_options[] = {{"json", 0, NULL, "print JSON"},
                                            {"help", 'h', NULL, "print this help"},
                                            {"version", 0, NULL, "print the version"},
                                            {0}};

/* Stands for the program itself when no command is named. */
static const cli_command no_command = {
    .name = "COMMAND",
    .operands = "...",
    .summary = "prove that a scheme's discrete shock is stable, trapped or unstable",
    .details =
        "Exit status: 0 proved or valid; 1 not proved or invalid; 2 bad usage, a bad problem\n"
        "file, an I/O error or a timeout. `shockcert COMMAND --help` describes one command."};

static void describe_options(text *out, const cli_option *options) {
    for (const cli_option *o = options; o && o->name; o++) {
        char form[80];
        snprintf(form, sizeof form, "%c%c%c --%s %s", o->letter ? '-' : ' ',
                 o->letter ? o->letter : ' ', o->letter ? ',' : ' ', o->name,
                 o->value ? o->value : "");
        text_format(out, "  %-27s %s\n", form, o->help);
    }
}

static void describe(text *out, const cli_command *command) {
    text_format(out, "Usage: shockcert %s [OPTION]... %s\n\n%c%s.\n", command->name,
                command->operands, command->summary[0] & ~0x20, command->summary + 1);
    if (command == &no_command) {
        text_format(out, "\nCommands:\n");
        for (const cli_command *const *c = commands; *c; c++)
            text_format(out, "  %-10s %s\n", (*c)->name, (*c)->summary);
    }
    text_format(out, "\nOptions:\n");
    describe_options(out, command->options);
    describe_options(out, common_options);
    if (command->details)
        text_format(out, "\n%s\n", command->details);
}

static int print_help(const cli_call *call) {
    text help = {0};
    describe(&help, call->command);
    if (call->json)
        cli_print_json(json_pack("{ss}", "help", help.data));
    else if (help.data)
        fputs(help.data, stdout);
    int status = help.failed ? EXIT_TROUBLE : 0;
    text_clear(&help);
    return status;
}

static int print_version(const cli_call *call) {
    if (call->json)
        cli_print_json(json_pack("{ss}", "version", SHOCKCERT_VERSION));
    else
        puts("shockcert " SHOCKCERT_VERSION);
    return 0;
}

/* Moves the first word that is not an option to argv[1], and looks it up. */
static const cli_command *find_command(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        char *word = argv[i];
        if (word[0] == '-')
            continue;
        for (const cli_command *const *c = commands; *c; c++)
            if (!strcmp((*c)->name, word)) {
                memmove(argv + 2, argv + 1, (size_t)(i - 1) * sizeof *argv);
                argv[1] = word;
                return *c;
            }
        break;
    }
    return &no_command;
}

static int run_command(cli_call *call) {
    fault why;
    bool ok = call->command->run(call, &why);
    cli_watch_end();
    return ok ? call->status : cli_fail(call, &why);
}

static int dispatch(cli_call *call, int argc, char **argv) {
    fault why;
    const cli_command *command = find_command(argc, argv);
    bool named = command != &no_command;
    bool ok = cli_parse(call, command, argc, argv, named ? 2 : 1, &why);
    const char *unknown = !named && call->operands.count ? call->operands.items[0] : NULL;
    if (unknown && strcmp(unknown, "help") != 0)
        fault_write(&why, FAULT_INPUT, "unknown command %s", unknown);
    else if (call->help || unknown)
        return print_help(call);
    else if (call->version)
        return print_version(call);
    else if (ok && named)
        return run_command(call);
    else if (ok)
        fault_write(&why, FAULT_INPUT, "name a command");
    fault_append(&why, "; try `shockcert %s%s--help`", named ? command->name : "",
                 named ? " " : "");
    return cli_fail(call, &why);
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a file size limit then shows as a failed write */
    console_exit_when_memory_ends();
    cli_call call;
    int status = dispatch(&call, argc, argv);
    cli_call_clear(&call);
    cli_progress_end();
    flint_cleanup();
    errno = EIO;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fault why;
        file_blame(&why, "write to", "standard output");
        status = cli_fail(&(cli_call){0}, &why);
    }
    return status;
}
