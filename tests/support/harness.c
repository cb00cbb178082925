#include "support/harness.h"

#include "system/file.h"
#include "trusted/base/text.h"

#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct kept {
    char *string;
    struct kept *next;
} kept;

static kept *strings;
static const char *folder;
static pid_t folder_owner;

static const char *keep(char *string) {
    kept *entry = malloc(sizeof *entry);
    if (!string || !entry)
        abort();
    *entry = (kept){string, strings};
    strings = entry;
    return string;
}

const char *formatted(const char *format, ...) {
    char *out = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&out, format, arguments);
    va_end(arguments);
    return keep(length < 0 ? NULL : out);
}

const char *with_replaced(const char *whole, const char *old, const char *new) {
    const char *at = strstr(whole, old);
    if (!at)
        fail_msg("no \"%s\" in: %s", old, whole);
    return formatted("%.*s%s%s", (int)(at - whole), whole, new, at ? at + strlen(old) : "");
}

void assert_contains(const char *whole, const char *part) {
    if (!whole || !strstr(whole, part))
        fail_msg("expected \"%s\" in: %s", part, whole ? whole : "NULL");
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    if (getpid() == folder_owner)
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
    if (!folder) {
        const char *root = getenv("TMPDIR");
        char *pattern = text_of("%s/shockcert-test-XXXXXX", root ? root : "/tmp");
        folder = keep(pattern ? mkdtemp(pattern) : NULL);
        folder_owner = getpid();
        atexit(remove_folder);
        setenv("XDG_CONFIG_HOME", formatted("%s/config", folder), 1);
    }
    return formatted("%s/%s", folder, name);
}

static void store(const char *path, const char *contents) {
    FILE *stream = fopen(path, "wb");
    if (!stream || fputs(contents, stream) < 0 || fclose(stream) != 0)
        fail_msg("cannot write %s", path);
}

const char *scratch_write(const char *name, const char *contents) {
    const char *path = scratch_path(name);
    store(path, contents);
    return path;
}

const char *contents_of(const char *path) {
    fault why;
    size_t length = 0;
    char *contents = file_read(&length, path, SIZE_MAX, &why);
    if (!contents)
        fail_msg("%s", why.message);
    return keep(contents);
}

outcome run_command(const char *const *words, const char *input) {
    const char *paths[] = {scratch_write(".stdin", input ? input : ""),
                           scratch_write(".stdout", ""), scratch_write(".stderr", "")};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 3; i++)
        posix_spawn_file_actions_addopen(&actions, i, paths[i], i ? O_WRONLY : O_RDONLY, 0);
    pid_t child = 0;
    int status = posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (status != 0)
        fail_msg("cannot run %s: %s", words[0], strerror(status));
    assert_int_equal(waitpid(child, &status, 0), child);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     contents_of(paths[1]), contents_of(paths[2])};
}

const char *shockcert_path(void) {
    const char *path = getenv("SHOCKCERT");
    return path ? path : "build/shockcert";
}

outcome run_script(const char *script) {
    setenv("SHOCKCERT", keep(realpath(shockcert_path(), NULL)), 1);
    const char *whole = formatted("cd \"$1\" || exit 99\n%s", script);
    return run_command((const char *[]){"sh", "-c", whole, "sh", scratch_path(""), NULL}, NULL);
}

static bool outcome_is(outcome result, int status, const char *part) {
    return result.status == status && (strstr(result.out, part) || strstr(result.err, part));
}

void assert_outcome(outcome result, int status, const char *part) {
    if (!outcome_is(result, status, part))
        fail_msg("expected status %d and \"%s\", got %d:\n%s%s", status, part, result.status,
                 result.out, result.err);
}

void assert_steps(const shell_step *steps, size_t count) {
    for (size_t i = 0; i < count; i++) {
        outcome result =
            run_script(formatted("shockcert() { \"$SHOCKCERT\" \"$@\"; }\n%s", steps[i].script));
        if (!outcome_is(result, steps[i].status, steps[i].part))
            print_error("in: %s\n", steps[i].script);
        assert_outcome(result, steps[i].status, steps[i].part);
    }
}

/* The start of a line, in contents that end with a newline. */
static const char *line_start(const char *contents, long index) {
    long lines = 0;
    for (const char *c = contents; *c; c++)
        lines += *c == '\n';
    index += index < 0 ? lines : 0;
    assert_true(index >= 0 && index < lines);
    for (; index > 0; index--)
        contents += strcspn(contents, "\n") + 1;
    return contents;
}

json_t *line_load(const char *path, long index) {
    const char *line = line_start(contents_of(path), index);
    json_t *value = json_loadb(line, strcspn(line, "\n"), 0, NULL);
    assert_non_null(value);
    return value;
}

void line_replace(const char *to, const char *from, long index, json_t *value) {
    const char *contents = contents_of(from), *line = line_start(contents, index);
    const char *replacement = value ? formatted("%s\n", keep(json_dumps(value, JSON_COMPACT))) : "";
    json_decref(value);
    store(to, formatted("%.*s%s%s", (int)(line - contents), contents, replacement,
                        line + strcspn(line, "\n") + 1));
}
