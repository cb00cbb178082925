/* What the commands share. A command is one file that defines `const cli_command NAME_command`,
 * and one line in commands.def. Each file named below calls only those above it. */
#ifndef TOOLS_CLI_CLI_H
#define TOOLS_CLI_CLI_H

#include "system/strings.h"
#include "tools/audit/audit.h"
#include "tools/store/merge.h"
#include "trusted/console.h"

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
#define OPTIONS_CHECKING OPTION_PUBKEY, OPTION_ENGINE, OPTION_JOBS, OPTION_TIME_LIMIT
#define OPTION_PASSWORD {"password-file", 0, "FILE", "the key's password, on the first line"}
#define OPTIONS_SIGNING {"key", 0, "FILE", "sign with this secret key (default: your own)"}, \
    {"no-sign", 0, NULL, "write no signature"}, OPTION_PASSWORD
#define OPTIONS_WORKERS {"workers", 0, "N", "check the records in N child processes"}, \
    {"launcher", 0, "COMMAND", "start each worker through this shell command"}
// clang-format on

typedef struct cli_call cli_call;

typedef struct {
    const char *name;
    const char *operands; /* for the usage line */
    size_t least, most;   /* how many of them */
    const char *summary;  /* one line */
    const char *details;  /* may be NULL */
    const cli_option *options;
    /* A failure is told to the user; otherwise the program ends with the call's status. */
    bool (*run)(cli_call *call, fault *why);
} cli_command;

typedef struct {
    const char **items;
    size_t count;
} cli_list;

/* One run of a command. */
struct cli_call {
    const cli_command *command;
    cli_list operands;
    cli_list *values; /* for each of the command's options */
    bool json, help, version;
    int argc; /* the whole command line, as main got it */
    char **argv;

    /* What the functions below make of the options. cli_call_clear releases it all. */
    context ctx;
    problem *problem;
    audit_options trust;
    merge_options merge; /* its key is `key` or NULL */
    secret_key key;
    char *program, *launcher; /* the path of the running program, and the workers' shell command */
    const char *worker_words[11];

    theorem theorem;
    const char *certificate; /* if not NULL, a refusal means that this file is invalid */
    int status;
};

/* options.c */
/* Reads the words from argv[first] on. Clear `call` even if this fails. */
bool cli_parse(cli_call *call, const cli_command *command, int argc, char **argv, int first,
               fault *why);
void cli_options_clear(cli_call *call);
/* An option that was not given, or that the command lacks, has no values. */
cli_list cli_values(const cli_call *call, const char *name);
const char *cli_value(const cli_call *call, const char *name);
bool cli_flag(const cli_call *call, const char *name);
/* Leaves *out as it is if the option was not given. */
bool cli_integer(long *out, const cli_call *call, const char *name, long least, long most,
                 fault *why);
/* 0 without --timeout. */
bool cli_timeout(double *seconds, const cli_call *call, fault *why);
/* Refuses any of the NULL-ended options, with "--NAME `complaint`". */
bool cli_forbid(const cli_call *call, const char *const *names, const char *complaint, fault *why);

/* progress.c */
/* A context's `progress`: a bar on standard error. */
void cli_progress(void *user, const char *stage, double fraction);
/* Wipes the bar. The functions that print do so by themselves. */
void cli_progress_end(void);

/* output.c */
int cli_status(const fault *why);
/* Tells standard error, and with --json prints {"verdict", "reason"} too. Returns the status. */
int cli_fail(const cli_call *call, fault *why);
/* Prints one line and releases the value. The program checks standard output when it ends. */
void cli_print_json(json_t *value);
/* As fprintf for text that may come from a file: control characters but newline become '?'. */
void cli_print(FILE *stream, const char *format, ...) PRINTF_LIKE(2);
/* The same, and empties `words`. */
void cli_print_text(FILE *stream, text *words);
/* The statement, then the method, the size of the proof and the bounds. */
void cli_print_theorem(const theorem *t);
/* The outcome of a proof or a merge into `path`; `why` is NULL on success. Sets the status, or
 * returns false if the failure is no refusal. */
bool cli_print_proof(cli_call *call, const char *path, const fault *why);

/* watch.c */
/* From here to cli_watch_end, --timeout or a signal to stop ends the process at once, whatever it
 * is computing. It then says how far it got, from `stage` on, and has changed no file. Once a file
 * is being put in place it runs on. Print nothing in between. With a NULL stage it ends in silence,
 * and also when nobody is left to read standard output. */
bool cli_watch(cli_call *call, const char *stage, fault *why);
/* The proof was refused, and only advice is still sought. From now on --timeout prints that
 * refusal, and ends the process with its status. */
void cli_watch_refusal(const fault *why);
/* Does nothing if there is no watch. The end of a command implies it. */
void cli_watch_end(void);

/* call.c: each fills in the part of the call that it names. */
/* From --jobs and --engine, with a progress bar if standard error is a terminal. */
bool cli_context(cli_call *call, fault *why);
/* From the file, which may be NULL, and --set. */
bool cli_problem(cli_call *call, const char *path, fault *why);
/* From --pubkey; without it the user's own key is known, and no signature is demanded. */
bool cli_trust(cli_call *call, fault *why);
bool cli_program(cli_call *call, fault *why);
/* From OPTIONS_WORKERS and --engine, into `merge`. */
bool cli_workers(cli_call *call, fault *why);
void cli_call_clear(cli_call *call);

/* signing.c */
/* From OPTIONS_SIGNING and --signer, into `merge`. May ask for a password, or make a key. */
bool cli_signing_key(cli_call *call, fault *why);
/* For a new key: from --password-file, else typed twice. */
bool cli_new_password(char password[MAX_PASSWORD], const cli_call *call, fault *why);

/* inputs.c */
/* Fails if `output` is a file that the command reads: an operand or its signature, a file that an
 * option names, standard input, or the user's own keys. */
bool cli_spare_inputs(const char *output, const cli_call *call, fault *why);
/* The same for a certificate and its signature. If `in_place`, it may be the operand. */
bool cli_spare_inputs_signed(const char *output, bool in_place, const cli_call *call, fault *why);

#endif
