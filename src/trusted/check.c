/* shockcert-check: the verifier's steps in a row, built from this folder alone. */
#include "trusted/cert/verifier.h"
#include "trusted/console.h"

#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <string.h>

#ifndef CHECK_VERSION /* the Makefile sets it */
#define CHECK_VERSION "unknown"
#endif

static const char HELP[] =
    "Usage: shockcert-check [OPTION]... CERT\n\n"
    "Recheck the mathematics of a certificate, and print its theorem.\n"
    "The signature is not read: `shockcert audit` checks that too, and uses every core.\n\n"
    "Options:\n"
    "      --engine fast|arb  arb checks in Arb alone, without hardware intervals\n"
    "  -h, --help             print this help\n"
    "      --version          print the version\n\n"
    "Exit status: 0 valid, 1 invalid, 2 bad usage or an I/O error.";

static bool check_records(verifier *v, fault *why) {
    text line = {0};
    bool ok = true, end = false;
    while (ok && (ok = verifier_read(&line, &end, v, why)) && !end) {
        cert_record r = {0};
        ok = verifier_decode(&r, v, &line, why) && verifier_check(&r, v, why) &&
             verifier_absorb(v, &r, why);
        record_clear(&r);
    }
    text_clear(&line);
    if (!ok)
        v->blamed = v->reader.line;
    return ok;
}

/* Appends the theorem, if the stream proves it. */
static bool check(text *theorem, FILE *stream, const context *ctx, fault *why) {
    verifier v = {0};
    problem *pr = verifier_open(&v, stream, (byte_sink){0}, why);
    bool ok =
        pr && verifier_begin(&v, ctx, why) && check_records(&v, why) && verifier_finish(&v, why);
    if (ok)
        theorem_describe(theorem, v.statement.data, v.method, &v.result);
    else
        verifier_explain(why, &v);
    verifier_clear(&v);
    problem_free(pr);
    return ok && (!theorem->failed || fault_memory(why));
}

static int trouble(const char *subject, const char *cause) {
    fault why;
    fault_write(&why, FAULT_SYSTEM, "shockcert-check: %s: %s\n", subject, cause);
    console_print(stderr, why.message);
    return EXIT_TROUBLE;
}

static int check_file(const char *path, const context *ctx) {
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return trouble(path, strerror(errno));
    fault why;
    text theorem = {0};
    bool ok = check(&theorem, stream, ctx, &why);
    fclose(stream);
    if (ok || why.kind == FAULT_REFUSED) {
        console_print(stdout, path);
        fputs(ok ? ": valid.\n\n" : ": invalid: ", stdout);
        console_print(stdout, ok ? theorem.data : why.message);
        fputs(ok ? "" : "\n", stdout);
    }
    text_clear(&theorem);
    return ok ? 0 : why.kind == FAULT_REFUSED ? EXIT_REFUSED : trouble(path, why.message);
}

static int run(int argc, char **argv) {
    static const struct option options[] = {{"engine", required_argument, NULL, 'e'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'v'},
                                            {0}};
    context ctx = {.jobs = 1};
    for (int option = 0; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        if (option == 'h' || option == 'v') {
            puts(option == 'h' ? HELP : "shockcert-check " CHECK_VERSION);
            return 0;
        }
        if (option != 'e')
            return trouble("bad usage", "try `shockcert-check --help`");
        ctx.arb_only = strcmp(optarg, "arb") == 0;
        if (!ctx.arb_only && strcmp(optarg, "fast") != 0)
            return trouble(optarg, "--engine must be fast or arb");
    }
    if (optind != argc - 1)
        return trouble("name one certificate", "try `shockcert-check --help`");
    return check_file(argv[optind], &ctx);
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a file size limit then shows as a failed write */
    console_exit_when_memory_ends();
    int status = run(argc, argv);
    flint_cleanup();
    if (fflush(stdout) != 0 || ferror(stdout))
        return trouble("standard output", "cannot write");
    return status;
}
