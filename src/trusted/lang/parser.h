/* What the parsers of formulas and of definitions share. A function that fails returns NULL or
 * false. */
#ifndef TRUSTED_LANG_PARSER_H
#define TRUSTED_LANG_PARSER_H

#include "trusted/lang/syntax.h"

typedef struct {
    arena_chunk **arena;
    graph *g;
    const char *origin;
    const glyph *at;
    int depth, open;    /* nested operands; open brackets */
    const glyph *comma; /* one between two digits, in this definition */
    fault *why;
    bool defines_not; /* then "not (" calls the text's own function */
} parser;

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
static inline bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
static inline place place_of(const parser *p, const glyph *at) {
    return (place){p->origin, at->line, at->column};
}

/* Whether the glyphs start with `symbol`; a word must be whole. */
bool parser_spells(const glyph *at, const char *symbol);
/* The next character that is no space; the line goes on if it is `unfinished`. */
char parser_peek(parser *p, bool unfinished);
bool parser_take(parser *p, const char *symbol);
/* Explains why the next glyph is not what was `expected`. */
expr *parser_unexpected(parser *p, const char *expected);

/* A name; or, if `loose`, a word such as "Lax-Wendroff" that runs to the end of the line. */
expr *parse_name(parser *p, bool loose);
/* A name with its primes and arguments. */
expr *parse_reference(parser *p);
/* From just after the '['. */
expr *parse_vector(parser *p);
/* Operands joined by the operators of one kind. A chain is flat, however long. */
expr *parse_chain(parser *p, expr_kind kind);

#endif
