/* Other programs, run for what they print. */
#ifndef TOOLS_BATCH_COMMAND_H
#define TOOLS_BATCH_COMMAND_H

#include "trusted/base/text.h"

#include <sys/types.h>

/* Adds the prefix, then the word, quoted so that a shell takes it as it is. */
void shell_quote(text *out, const char *prefix, const char *word);
#define shell_word(out, word) shell_quote(out, " ", word)

/* An ignored SIGCHLD is inherited, and makes the system discard the exit status of every child.
 * Call this before starting one. */
void command_keep_statuses(void);
/* The status of a child, as waitpid gives it, once it has ended. */
int command_wait(pid_t id);

/* Standard output and error of the NULL-ended `words`, which the caller frees. If the command
 * fails, NULL, and they are the fault. It does not see the environment entries that start with
 * one of the NULL-ended `hidden`, which may be NULL. */
char *command_output(const char *const *words, const char *const *hidden, fault *why);

#endif
