/* What the names in a source refer to. Private to src/lang. */
#ifndef TRUSTED_LANG_NAMES_H
#define TRUSTED_LANG_NAMES_H

#include "trusted/lang/source.h"
#include "trusted/lang/syntax.h"

enum { MAX_DEPTH = 2000, REMEMBERED_SIGNS = 32 };

typedef struct {
    node gap;
    int sign;
} decided;

struct source {
    const char *name;
    block *arena;
    graph *graph;
    definition *definitions;
    int scopes;
    definition *parameter; /* the range that a formula has read */
    int sonic_points;      /* -1 until a formula asks */
    node sonic;
    call_site *sites;
    size_t site_count;
    size_t work;
    size_t translated_nodes, earlier_nodes; /* made by translation, and by anyone else */
    slong sign_budget;
    decided decided[REMEMBERED_SIGNS];
    int decided_count, depth;
};

/* A file may define `sonic` and `sonic_points` for itself, but none of the others. */
typedef enum {
    BUILTIN_UNARY,
    BUILTIN_EXTREME,
    BUILTIN_IF,
    BUILTIN_PI,
    BUILTIN_CONJUGATE,
    BUILTIN_SONIC,
    BUILTIN_SONIC_POINTS
} builtin_kind;

typedef struct {
    const char *name;
    builtin_kind kind;
    int arity; /* the least, for min and max */
    graph_op op;
} builtin;

/* Ends with a NULL name. */
extern const builtin builtins[];
int builtin_find(const char *name);

/* The definitions of a scheme that a file may give other values. */
bool names_is_tunable(const char *name);
definition *names_find(const source *s, const char *name, int scope);
/* Binds every name that `d` needs, directly or not, and raises the usage of all to `level`.
 * Fails on an unknown name, a wrong number of arguments or a cycle. */
bool names_resolve(source *s, definition *d, usage level, fault *why);
/* The resolved definition of `name`, which must take `arity` arguments. */
definition *names_require(source *s, const char *name, int arity, usage level, fault *why);

/* Counts one more level of recursion over definitions; the caller takes it off again. */
bool names_descend(source *s, place at, fault *why);

/* The closest of the names offered so far. Start from {.wanted = NAME}. */
typedef struct {
    const char *wanted, *best;
    size_t distance;
} nearest;
bool nearest_offer(nearest *n, const char *name);
/* Whether the best name could be the wanted one, mistyped. */
bool nearest_is_close(const nearest *n);

/* The value of `d`, which is resolved, at the given arguments. */
node translate_call(source *s, definition *d, const node *arguments, fault *why);
/* The ends of a range, as rational nodes in d->values[0] and [1]. */
bool translate_range(source *s, definition *d, fault *why);

/* Sets s->sonic_points and, if that is 1, s->sonic, given f' of input 0 and the end states. */
bool sonic_find(source *s, node slope, node u_minus, node u_plus, fault *why);

#endif
