/* Definitions as they are written: reading and printing. */
#ifndef TRUSTED_LANG_SYNTAX_H
#define TRUSTED_LANG_SYNTAX_H

#include "trusted/base/text.h"
#include "trusted/expr/graph.h"
#include "trusted/lang/glyphs.h"

enum {
    MAX_NESTING = 200,
    MAX_NAME_LENGTH = 64,
    MAX_ARGUMENTS = 32,
    MAX_LOCALS = 64,
    MAX_PRIMES = 8,
    MAX_DEFINITIONS = 1000
};

/* From the loosest binding to the tightest. */
typedef enum {
    EXPR_OR,
    EXPR_AND,
    EXPR_COMPARISON,
    EXPR_SUM,
    EXPR_PRODUCT,
    EXPR_NEGATION,
    EXPR_POWER,
    EXPR_NUMBER,
    EXPR_NAME, /* with operands, a call */
    EXPR_VECTOR,
    EXPR_INDEX, /* of a vector and a position */
    EXPR_NOT
} expr_kind;

typedef struct definition definition;
typedef struct expr expr;

struct expr {
    expr_kind kind;
    place at;
    const char *joint; /* the operator between the previous operand and this one */
    expr *first, *next;
    int count; /* of operands */
    node number;
    const char *name;
    int primes;
    /* What a name turns out to be: the slot of an argument or of a local name, else a definition,
     * else built in. A local name has its definition too. */
    definition *target;
    int slot, builtin;
};

static inline bool expr_is_condition(const expr *e) {
    return e->kind <= EXPR_COMPARISON || e->kind == EXPR_NOT;
}

/* A node, or below NO_NODE a vector: see trusted/lang/value.h. */
typedef node value;

typedef enum { UNUSED, TOLERATED, USED } usage;

struct definition {
    expr *head;         /* the name, with the arguments as operands */
    expr *body, *upper; /* the ends of a range; `upper` is NULL for anything else */
    definition *next;
    definition *locals, *owner; /* its local names; for one of those, whose it is */
    bool has_vectors;           /* once resolved: it builds or indexes one, directly or not */
    bool tunable;               /* in a scope: the file's constant of this name comes first */
    bool from_catalogue, is_word, replaced, spared, visiting;
    bool scheme_only; /* it tunes the named scheme, so a use in the file would have two meanings */
    int scope;        /* 0, except in a scheme that is read only for comparison */
    usage usage;
    /* Once translated: a constant, or the ends of a range, or each derivative at input 0. */
    value values[MAX_PRIMES + 1];
};

/* Chunks of zeros that are freed together. */
typedef struct arena_chunk arena_chunk;
void *arena_take(arena_chunk **arena, size_t size, fault *why);
void arena_free(arena_chunk *arena);

/* Reads a list of definitions, linked in order. Numbers become nodes of `g`. */
bool syntax_parse(definition **list, arena_chunk **arena, graph *g, const char *origin,
                  const glyph *glyphs, fault *why);

/* The position of `name` among the arguments and then the local names of `d`, or -1. */
int syntax_slot(const definition *d, const char *name);

/* The canonical spelling. */
void syntax_print(text *out, const graph *g, const expr *e);
void syntax_print_definition(text *out, const graph *g, const definition *d);
/* Whether two definitions, with numbers in the graphs `g` and `h`, have one canonical spelling. */
bool syntax_same(const graph *g, const definition *a, const graph *h, const definition *b);

#endif
