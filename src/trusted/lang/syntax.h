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
    MAX_PRIMES = 8,
    MAX_DEFINITIONS = 1000
};

/* From the loosest binding to the tightest. */
typedef enum {
    EXPR_COMPARISON,
    EXPR_SUM,
    EXPR_PRODUCT,
    EXPR_NEGATION,
    EXPR_POWER,
    EXPR_NUMBER,
    EXPR_NAME /* with operands, a call */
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
    /* What a name turns out to be: a definition, else an argument, else built in. */
    definition *target;
    int argument, builtin;
};

typedef enum { UNUSED, TOLERATED, USED } usage;

struct definition {
    expr *head;         /* the name, with the arguments as operands */
    expr *body, *upper; /* the ends of a range; `upper` is NULL for anything else */
    definition *next;
    bool from_catalogue, is_word, replaced, spared, visiting;
    bool scheme_only; /* it tunes the named scheme, so a use in the file would have two meanings */
    int scope;        /* 0, except in a scheme that is read only for comparison */
    usage usage;
    /* Once translated: a constant, or the ends of a range, or each derivative at input 0. */
    node values[MAX_PRIMES + 1];
};

/* Chunks of zeros that are freed together. */
typedef struct arena_chunk arena_chunk;
void *arena_take(arena_chunk **arena, size_t size, fault *why);
void arena_free(arena_chunk *arena);

/* Reads a list of definitions, linked in order. Numbers become nodes of `g`. */
bool syntax_parse(definition **list, arena_chunk **arena, graph *g, const char *origin,
                  const glyph *glyphs, fault *why);

/* The canonical spelling. */
void syntax_print(text *out, const graph *g, const expr *e);
void syntax_print_definition(text *out, const graph *g, const definition *d);
/* Whether two definitions, with numbers in the graphs `g` and `h`, have one canonical spelling. */
bool syntax_same(const graph *g, const definition *a, const graph *h, const definition *b);

#endif
