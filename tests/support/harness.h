/* cmocka, scratch files, and the built program. Strings that these functions return live until
 * the test program ends. A failure fails the test. */
#ifndef SUPPORT_HARNESS_H
#define SUPPORT_HARNESS_H

#include "trusted/base/fault.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <jansson.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

const char *formatted(const char *format, ...) PRINTF_LIKE(1);
/* `whole` with the first `old`, which must occur, replaced. */
const char *with_replaced(const char *whole, const char *old, const char *new);
void assert_contains(const char *whole, const char *part);

/* A path in this program's temporary folder, which is removed at exit. XDG_CONFIG_HOME is
 * scratch_path("config") from the first call on. */
const char *scratch_path(const char *name);
/* Returns the path. */
const char *scratch_write(const char *name, const char *contents);
const char *contents_of(const char *path);

typedef struct {
    int status; /* 128 plus the signal, if one ended it */
    const char *out, *err;
} outcome;

/* Runs a NULL-ended command, found on PATH, with `input` (NULL for none) on standard input. */
outcome run_command(const char *const *words, const char *input);
/* $SHOCKCERT, or build/shockcert. */
const char *shockcert_path(void);
#define run_shockcert(...) run_command((const char *[]){shockcert_path(), __VA_ARGS__, NULL}, NULL)
/* Runs shell commands in the temporary folder, with $SHOCKCERT set. */
outcome run_script(const char *script);
/* Demands the status, and `part` in standard output or standard error. */
void assert_outcome(outcome result, int status, const char *part);

/* A step of a session at the shell, where `shockcert` is the built program. */
typedef struct {
    const char *script;
    int status;
    const char *part;
} shell_step;
/* Runs each in turn, and demands its outcome. */
void assert_steps(const shell_step *steps, size_t count);

/* Line `index` of a file, counted from 0, or from the end if negative. The caller releases it. */
json_t *line_load(const char *path, long index);
/* Writes `from` to `to` with that line replaced, or removed if `value` is NULL. Releases `value`.
 */
void line_replace(const char *to, const char *from, long index, json_t *value);

#endif
