/* libshockcert: proofs that a scheme's discrete shock is stable, trapped or unstable.
 *
 * No function prints, exits or changes the caller's floating-point state or locale. Any may be
 * called from several threads at once, and threads may share a problem or a result. Numbers cross
 * this interface as exact decimal strings. */
#ifndef SHOCKCERT_H
#define SHOCKCERT_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SHOCKCERT_VERSION "1.0.0"

typedef enum {
    SHOCKCERT_OK,        /* proved, or valid */
    SHOCKCERT_REFUSED,   /* not proved, or an invalid certificate */
    SHOCKCERT_BAD_INPUT, /* a bad problem, key or argument */
    SHOCKCERT_SYSTEM,    /* a file could not be read or written, or memory ran out */
    SHOCKCERT_CANCELLED
} shockcert_status;

/* The cause of a failure, in words. Wherever one is asked for, NULL will do. */
typedef struct {
    char message[2048];
} shockcert_error;

/* All zero, or a NULL pointer, gives the defaults. */
typedef struct {
    int jobs;     /* threads; 0 for all cores */
    int arb_only; /* nonzero: check without the fast engine */

    const char *secret_key;         /* a minisign key file to sign with; NULL for no signature */
    const char *password;           /* of that key, if it is encrypted */
    const char *const *public_keys; /* NULL-ended key files, one of which must have signed */

    /* Both may be called from the library's own threads. `fraction` runs from 0 to 1 in each
     * stage, whose name lasts until `progress` returns. Once `cancelled` returns nonzero, the call
     * ends soon and writes nothing. */
    void (*progress)(void *user, const char *stage, double fraction);
    int (*cancelled)(void *user);
    void *user;
} shockcert_options;

typedef struct shockcert_problem shockcert_problem;
typedef struct shockcert_result shockcert_result;

/* The version of the library in use. */
const char *shockcert_version(void);

/* The next four set *out to an object that the caller frees, or to NULL if they fail. `out` may
 * be NULL. */

/* Parses the contents of a problem file. `name` labels messages. `settings` is NULL, or a
 * NULL-ended list of "NAME=VALUE" that replace or add definitions. */
shockcert_status shockcert_parse(shockcert_problem **out, const char *name, const char *bytes,
                                 size_t length, const char *const *settings,
                                 shockcert_error *error);

/* Writes the file `certificate`, and with a key `certificate`.minisig, only if it proves the
 * problem's claim. For `property = best`, the result's field "property" says which that is. */
shockcert_status shockcert_prove(shockcert_result **out, const shockcert_problem *problem,
                                 const char *certificate, const shockcert_options *options,
                                 shockcert_error *error);

/* Rechecks a certificate. Unless `problem` is NULL, it must prove that very problem; if that has
 * `property = best`, any property will do. */
shockcert_status shockcert_audit(shockcert_result **out, const char *certificate,
                                 const shockcert_problem *problem, const shockcert_options *options,
                                 shockcert_error *error);

/* Audits, then encloses the cells of the certified shock of mass `q` (such as "1/4") to `digits`
 * digits. `q` is NULL for a bounded domain. `parameter` is "NAME=VALUE" if the certificate covers
 * a range of a constant, else NULL. For `property = trapping` the cells are those of the inner box,
 * which may be wider than `digits` asks. If the JSON has a "stride", they hold only after
 * multiples of that many steps. */
shockcert_status shockcert_evaluate(shockcert_result **out, const char *certificate, const char *q,
                                    const char *parameter, int digits,
                                    const shockcert_options *options, shockcert_error *error);

/* Strings from a result live as long as it does. */

/* The theorem in words. */
const char *shockcert_statement(const shockcert_result *result);
/* A key of shockcert_json whose value is a string; NULL if the result has none. For a shock on the
 * line, "property" is "stable", "linearly_stable", "trapping", "unstable" or "exists"; "far_field"
 * is "stable", "unstable" or "undecided"; and "entropy" is "satisfied", "violated" or
 * "undecided". */
const char *shockcert_field(const shockcert_result *result, const char *key);
/* A bound by name, such as "contraction_max"; NULL if the method has no such bound. */
const char *shockcert_bound(const shockcert_result *result, const char *name);
/* Everything in the result, as one JSON object with the keys of the command line's --json. */
const char *shockcert_json(const shockcert_result *result);

/* lo <= u_j <= hi. */
typedef struct {
    long j;
    const char *lo, *hi;
} shockcert_cell;

/* Cell number `index` of an evaluation, counted from 0. Returns 0 past the last one. */
int shockcert_get_cell(shockcert_cell *out, const shockcert_result *result, size_t index);
/* A system has such a cell for each component of each u_j. This is its component, counted from 1;
 * it is 1 for a scalar, and 0 past the last cell. */
int shockcert_cell_component(const shockcert_result *result, size_t index);

/* Both accept NULL. */
void shockcert_problem_free(shockcert_problem *problem);
void shockcert_result_free(shockcert_result *result);

/* Frees the calling thread's caches of numbers. Call it before a thread of yours ends. */
void shockcert_thread_cleanup(void);

#ifdef __cplusplus
}
#endif

#endif
