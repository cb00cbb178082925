/* What the commands share. A command is one file that defines `const cli_command NAME_command`,
 * and one line in commands.def. */
#ifndef TOOLS_CLI_CLI_H
#define TOOLS_CLI_CLI_H

#include "tools/audit/audit.h"
#include "tools/store/merge.h"

enum { EXIT_REFUSED = 1, EXIT_TROUBLE = 2 };

typedef struct {
    const char *name;  /* --name; NULL ends a list */
    char letter;       /* -x, or 0 */
    const char *value; /* its name in the help, ending in "..." if repeatable; NULL for a flag */
    const char *help;
} cli_option;

/* Options that the functions below read. --help, --version and --json need no entry. */
// clang-format off
#define OPTION_JOBS {"jobs", 'j', "N", "threads to use (default: all cores)"}
#define OPTION_ENGINE {"engine", 0, "fast|arb", "the interval arithmetic (default: fast)"}
#define OPTION_TIME_LIMIT {"timeout", 0, "SECONDS", "give up after this long, and say how far it got"}
#define OPTION_SET {"set", 0, "NAME=VALUE...", "replace or add a definition of the problem"}
#define OPTIONS_PROBLEM {"problem", 0, "FILE", "demand a proof of this very problem"}, OPTION_SET
#define OPTION_PUBKEY {"pubkey", 'p', "FILE...", "demand a signature from one of these keys"}
#define OPTION_PASSWORD {"password-file", 0, "FILE", "the key's password, on the first line"}
#define OPTIONS_SIGNING {"key", 0, "FILE", "sign with this secret key (default: your own)"}, \
    {"no-sign", 0, NULL, "write no signature"}, OPTION_PASSWORD
#define OPTIONS_WORKERS {"workers", 0, "N", "check the records in N child processes"}, \
    {"launcher", 0, "COMMAND", "start each worker through this shell command"}
// clang-format on

typedef struct cli_args cli_args;

typedef struct {
    const char *name;
    const char *operands; /* for the usage line */
    size_t least, most;   /* how many of them */
    const char *summary;  /* one line */
    const char *details;  /* may be NULL */
    const cli_option *options;
    int (*run)(const cli_args *args); /* returns the exit status */
} cli_command;

typedef struct {
    const char **items;
    size_t count;
} cli_list;

struct cli_args {
    const cli_command *command;
    cli_list operands;
    cli_list *values; /* for each of the command's options */
    bool json, help, version;
    int argc; /* the whole command line, as main got it */
    char **argv;
};

/* options.c */
/* Reads the words from argv[first] on. Clear `args` even if this fails. */
bool cli_parse(cli_args *args, const cli_command *command, int argc, char **argv, int first,
               fault *why);
void cli_args_clear(cli_args *args);
/* An option that was not given, or that the command lacks, has no values. */
cli_list cli_values(const cli_args *args, const char *name);
const char *cli_value(const cli_args *args, const char *name);
bool cli_flag(const cli_args *args, const char *name);
/* Leaves *out as it is if the option was not given. */
bool cli_integer(long *out, const cli_args *args, const char *name, long least, long most,
                 fault *why);
/* From OPTIONS_PROBLEM; NULL if it was not given. */
bool cli_problem(problem **out, const cli_args *args, fault *why);
/* Fails if the two paths name one file. `input` may be NULL. */
bool cli_spare_input(const char *output, const char *input, fault *why);

/* inputs.c */
/* Fails if `output` is a file that the command reads: an operand or its signature, a file that an
 * option names, standard input, or the user's own keys. */
bool cli_spare_inputs(const char *output, const cli_args *args, fault *why);
/* The same for a certificate and its signature. If `in_place`, it may be the operand. */
bool cli_spare_inputs_signed(const char *output, bool in_place, const cli_args *args, fault *why);

/* watch.c */
/* From here to cli_watch_end, --timeout or a signal to stop ends the process at once, whatever it
 * is computing. It then says how far it got, from `stage` on, and has changed no file. Once a file
 * is being put in place it runs on. Print nothing in between. With a NULL stage it ends in silence,
 * and also when nobody is left to read standard output. */
bool cli_watch(context *ctx, const char *stage, const cli_args *args, fault *why);
/* Does nothing if there is no watch. */
void cli_watch_end(void);

/* output.c */
/* From --jobs and --engine, with a progress bar if standard error is a terminal. */
bool cli_context(context *ctx, const cli_args *args, fault *why);
/* Wipes the bar. The functions below do so by themselves. */
void cli_progress_end(void);
int cli_status(const fault *why);
/* Tells standard error, and with --json prints {"verdict": "error", "reason"} too. Returns the
 * exit status. */
int cli_fail(const cli_args *args, const fault *why);
/* The same after reading a certificate: a refusal names it, and has the verdict "invalid". */
int cli_fail_invalid(const cli_args *args, const char *path, fault *why);
/* Prints one line and releases the value. The program checks standard output when it ends. */
void cli_print_json(json_t *value);
/* Prints text that may come from a file, with control characters other than newline as '?'. */
void cli_print_text(FILE *stream, const char *string);
/* The statement, then the method, the pieces and the bounds. */
void cli_print_theorem(const theorem *t);
void cli_print_signature(const theorem *t);
/* The outcome of a proof or a merge into `path`; `why` is NULL on success. Returns the status. */
int cli_print_proof(const cli_args *args, const theorem *t, const char *path, const fault *why);

/* signing.c */
/* From OPTIONS_SIGNING: sets *key to `storage`, or to NULL for --no-sign. May ask for a password,
 * or make the user's own key. */
bool cli_signing_key(const secret_key **key, secret_key *storage, const cli_args *args, fault *why);
/* From --pubkey; without it the user's own key is known, and no signature is demanded. */
bool cli_trust(audit_options *options, const cli_args *args, fault *why);
void cli_trust_clear(audit_options *options);
/* For a new key: from --password-file, else typed twice. */
bool cli_new_password(char password[MAX_PASSWORD], const cli_args *args, fault *why);

/* merge.c */
/* The path of the running program; the caller frees. */
char *cli_program_path(fault *why);
typedef struct {
    char *program, *script;
    const char *words[11];
} cli_launcher;
/* From OPTIONS_WORKERS and --engine: sets the workers of `options`, which then points into
 * `launcher`. Clear that even if this fails. */
bool cli_workers(merge_options *options, cli_launcher *launcher, const cli_args *args, fault *why);
void cli_launcher_clear(cli_launcher *launcher);

#endif
