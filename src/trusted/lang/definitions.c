/* The parser of definitions: heads, ranges and local names. */
#include "trusted/lang/parser.h"

#include <string.h>

static bool check_head(const expr *head, fault *why) {
    if (head->primes)
        return place_blame(head->at, why,
                           "derivatives are worked out, not defined: remove this line");
    for (const expr *a = head->first; a; a = a->next) {
        if (a->kind != EXPR_NAME || a->first || a->primes)
            return place_blame(a->at, why, "an argument of %s must be a plain name", head->name);
        for (const expr *b = head->first; b != a; b = b->next)
            if (!strcmp(a->name, b->name))
                return place_blame(a->at, why, "%s has two arguments named %s", head->name,
                                   a->name);
    }
    return true;
}

static definition *definition_new(parser *p) {
    definition *d = arena_take(p->arena, sizeof *d, p->why);
    for (int i = 0; d && i <= MAX_PRIMES; i++)
        d->values[i] = NO_NODE;
    return d;
}

static bool parse_range(parser *p, definition *d) {
    const expr *ends =
        parser_take(p, "[") ? parse_vector(p) : parser_unexpected(p, "a range, as in [2/5, 3/5]");
    if (!ends)
        return false;
    if (ends->count != 2)
        return place_blame(ends->at, p->why, "a range has two ends, as in [2/5, 3/5]");
    d->body = ends->first;
    d->upper = d->body->next;
    return true;
}

static const glyph *past_blanks(const glyph *at) {
    while (at->c == ' ' || at->c == '\n')
        at++;
    return at;
}

/* Whether "NAME =" comes next. */
static bool is_local(const glyph *at) {
    at = past_blanks(at);
    if (!is_letter(at->c))
        return false;
    while (is_letter(at->c) || is_digit(at->c))
        at++;
    at += at->c == ' ';
    return at->c == '=' && at[1].c != '=';
}

/* Whether a local name comes next, further to the right than the head of `d`. */
static bool is_indented_local(const parser *p, const definition *d) {
    return is_local(p->at) && past_blanks(p->at)->column > d->head->at.column;
}

/* Takes a word, on this line or the next, if a local name follows on its line. */
static bool take_opening(parser *p, const char *word) {
    const glyph *at = past_blanks(p->at);
    bool found = parser_spells(at, word) && at[strlen(word)].c == ' ' &&
                 at[strlen(word) + 1].c != '\n' && is_local(at + strlen(word));
    if (found)
        p->at = at + strlen(word);
    return found;
}

static bool parse_local(parser *p, definition *d) {
    p->at = past_blanks(p->at);
    if (!is_local(p->at))
        return place_blame(place_of(p, p->at), p->why,
                           "expected a local name, as in `where s = a + b`; it takes no arguments");
    definition *local = definition_new(p), **link = &d->locals;
    if (!local || !(local->head = parse_name(p, false)))
        return false;
    if (syntax_slot(d, local->head->name) >= 0)
        return place_blame(local->head->at, p->why, "%s is defined twice in %s: rename one",
                           local->head->name, d->head->name);
    int count = 0;
    for (; *link; link = &(*link)->next)
        count++;
    if (count == MAX_LOCALS)
        return place_blame(local->head->at, p->why,
                           "the definition is too large: the limit is %d local names", count);
    *link = local;
    local->owner = d;
    return parser_take(p, "=") && (local->body = parse_chain(p, EXPR_SUM));
}

/* "let s = ... in FORMULA", or assignments on indented lines and then "return FORMULA". */
static bool parse_leading_locals(parser *p, definition *d) {
    while (take_opening(p, "let") || ((d->head->first || d->locals) && is_indented_local(p, d))) {
        if (!parse_local(p, d))
            return false;
        if (!parser_take(p, ","))
            parser_take(p, ";");
    }
    if (d->locals) {
        p->at = past_blanks(p->at);
        if (!parser_take(p, "in"))
            parser_take(p, "return");
    }
    return true;
}

/* "where s = ..., t = ..."; an indented line needs no comma before it. */
static bool parse_trailing_locals(parser *p, definition *d) {
    bool more = take_opening(p, "where") || parser_take(p, "where");
    for (; more; more = parser_take(p, ",") || is_indented_local(p, d))
        if (!parse_local(p, d))
            return false;
    return true;
}

static bool names_a_word(const char *name) {
    return !strcmp(name, "scheme") || !strcmp(name, "time") || !strcmp(name, "method") ||
           !strcmp(name, "model");
}

static bool parse_definition(parser *p, definition *d) {
    p->comma = NULL;
    if (strchr("+-*/", p->at->c))
        return place_blame(place_of(p, p->at), p->why,
                           "a line cannot start with '%c': to continue a formula, end the line "
                           "before with the operator; a comment starts with #",
                           p->at->c);
    d->head =
        is_letter(p->at->c) ? parse_reference(p) : parser_unexpected(p, "the name of a definition");
    if (!d->head || !check_head(d->head, p->why))
        return false;
    bool constant = !d->head->first;
    if (constant && parser_take(p, "in"))
        return parse_range(p, d);
    if (!parser_take(p, "="))
        return parser_unexpected(
            p, strchr("+-", p->at->c) ? "'=' (the end states are u_minus and u_plus)" : "'='");
    char c = parser_peek(p, true);
    if (constant && (c == '"' || c == '\'' || (is_letter(c) && names_a_word(d->head->name)))) {
        d->body = parse_name(p, true);
        return d->body;
    }
    return parse_leading_locals(p, d) && (d->body = parse_chain(p, EXPR_SUM)) &&
           parse_trailing_locals(p, d);
}

bool syntax_parse(definition **list, arena_chunk **arena, graph *g, const char *origin,
                  const glyph *glyphs, fault *why) {
    parser p = {arena, g, origin, glyphs, 0, 0, NULL, why, false};
    for (const glyph *at = glyphs; at->c; at++)
        p.defines_not |=
            (at->c == '\n' || at->c == ';') && parser_spells(past_blanks(at + 1), "not");
    for (int count = 0;; count++, list = &(*list)->next) {
        while (parser_take(&p, "\n") || parser_take(&p, ";"))
            continue;
        if (!p.at->c)
            return true;
        if (count == MAX_DEFINITIONS)
            return place_blame(place_of(&p, p.at), why,
                               "the file is too large: the limit is %d definitions", count);
        if (!(*list = definition_new(&p)) || !parse_definition(&p, *list))
            return false;
        if (!parser_take(&p, "\n") && !parser_take(&p, ";"))
            return parser_unexpected(&p, "an operator or the end of the line");
    }
}

int syntax_slot(const definition *d, const char *name) {
    int slot = 0;
    for (const expr *a = d->head->first; a; a = a->next, slot++)
        if (!strcmp(a->name, name))
            return slot;
    for (const definition *local = d->locals; local; local = local->next, slot++)
        if (!strcmp(local->head->name, name))
            return slot;
    return -1;
}
