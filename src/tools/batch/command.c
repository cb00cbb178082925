#include "tools/batch/command.h"

#include "system/file.h"
#include "system/strings.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void shell_quote(text *out, const char *prefix, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,:/";
    const char *quote = *word && !word[strspn(word, plain)] ? "" : "'";
    text_format(out, "%s%s", prefix, quote);
    for (; *word; word++)
        text_add(out, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    text_format(out, "%s", quote);
}

void command_keep_statuses(void) {
    struct sigaction now;
    if (sigaction(SIGCHLD, NULL, &now) == 0 && now.sa_handler == SIG_IGN)
        signal(SIGCHLD, SIG_DFL);
}

static bool is_hidden(const char *entry, const char *const *hidden) {
    for (; hidden && *hidden; hidden++)
        if (!strncmp(entry, *hidden, strlen(*hidden)))
            return true;
    return false;
}

static char **environment_without(const char *const *hidden) {
    size_t count = 0, kept = 0;
    while (environ[count])
        count++;
    char **entries = calloc(count + 1, sizeof *entries);
    for (size_t i = 0; entries && i < count; i++)
        if (!is_hidden(environ[i], hidden))
            entries[kept++] = environ[i];
    return entries;
}

static int spawn(pid_t *id, const char *const *words, const char *const *hidden, int output) {
    char **environment = environment_without(hidden);
    if (!environment)
        return ENOMEM;
    command_keep_statuses();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    int error = posix_spawnp(id, words[0], &actions, NULL, (char *const *)words, environment);
    posix_spawn_file_actions_destroy(&actions);
    free(environment);
    return error;
}

static void read_all(text *out, int descriptor) {
    char block[4096];
    for (ssize_t length; (length = read(descriptor, block, sizeof block)) != 0;)
        if (length > 0)
            text_add(out, block, (size_t)length);
        else if (errno != EINTR)
            break;
    while (out->length > 0 && out->data[out->length - 1] == '\n')
        out->data[--out->length] = '\0';
}

int command_wait(pid_t id) {
    int status = -1;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

char *command_output(const char *const *words, const char *const *hidden, fault *why) {
    int ends[2];
    pid_t id = 0;
    if (pipe2(ends, O_CLOEXEC) != 0) {
        file_blame(why, "run", words[0]);
        return NULL;
    }
    int error = spawn(&id, words, hidden, ends[1]);
    close(ends[1]);
    text output = {0};
    read_all(&output, ends[0]);
    close(ends[0]);
    char *out = NULL;
    errno = error;
    if (error)
        file_blame(why, "run", words[0]);
    else if (command_wait(id) != 0)
        fault_write(why, FAULT_SYSTEM, "%s%s", output.length ? output.data : words[0],
                    output.length ? "" : " failed");
    else
        out = allocated(text_take(&output), why);
    text_clear(&output);
    return out;
}
