/* The inside of a source, and what its names refer to. For the readers of problems alone. */
#ifndef TRUSTED_LANG_NAMES_H
#define TRUSTED_LANG_NAMES_H

#include "trusted/interval/sign.h"
#include "trusted/lang/call_site.h"
#include "trusted/lang/syntax.h"

enum { MAX_DEPTH = 2000, MAX_WORK = 1000000, REMEMBERED_SIGNS = 32 };

typedef struct {
    node gap;
    int sign;
} decided_gap;

typedef struct {
    int length;
    value items[MAX_ARGUMENTS];
} stored_vector;

typedef struct source source;
struct source {
    const char *name;
    arena_chunk *arena;
    graph *graph;
    definition *definitions;
    int scopes;
    parameter_range parameter; /* the range that a formula has read */
    int sonic_points;          /* -1 until a formula asks */
    node sonic;
    struct {
        call_site *sites;
        size_t count;
    } calls[2]; /* those with numbers alone, and those with vectors */
    stored_vector *vectors;
    int vector_count;
    size_t work;
    size_t translated_nodes, earlier_nodes; /* made by translation, and by anyone else */
    slong sign_budget;
    decided_gap decided[REMEMBERED_SIGNS];
    int decided_count, depth;
    /* May be NULL. Improves on the message that `name` is not defined. */
    void (*suggest)(const source *s, const char *name, place at, fault *why);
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

#endif
