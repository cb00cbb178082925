/* The parser of formulas: recursive descent over glyphs. */
#include "trusted/lang/parser.h"

#include "trusted/base/decimal.h"

#include <stdlib.h>
#include <string.h>

struct arena_chunk {
    arena_chunk *next;
    max_align_t data[];
};

void *arena_take(arena_chunk **arena, size_t size, fault *why) {
    arena_chunk *fresh = calloc(1, sizeof *fresh + size);
    if (!fresh) {
        (void)fault_memory(why);
        return NULL;
    }
    fresh->next = *arena;
    *arena = fresh;
    return fresh->data;
}

void arena_free(arena_chunk *arena) {
    for (arena_chunk *next; arena; arena = next) {
        next = arena->next;
        free(arena);
    }
}

#define fail(p, at, ...) ((void)place_blame(place_of(p, at), (p)->why, __VA_ARGS__), NULL)

bool parser_spells(const glyph *at, const char *symbol) {
    for (; *symbol; symbol++, at++)
        if (at->c != *symbol)
            return false;
    return !is_letter(symbol[-1]) || !(is_letter(at->c) || is_digit(at->c));
}

/* Whether the line at `at` is the last, or is followed by a new definition. */
static bool must_end(const glyph *at) {
    for (at++; at->c && at->c != '\n'; at++) {
        if (at->c == ' ' && parser_spells(at + 1, "where"))
            return false;
        if (at->c == '=' && !strchr("<>=!", at[-1].c) && at[1].c != '=')
            return true;
    }
    return !at->c;
}

char parser_peek(parser *p, bool unfinished) {
    while (p->at->c == ' ' || (p->at->c == '\n' && (unfinished || p->open) && !must_end(p->at)))
        p->at++;
    return p->at->c;
}

bool parser_take(parser *p, const char *symbol) {
    parser_peek(p, false);
    if (!parser_spells(p->at, symbol))
        return false;
    if (*symbol == ',' && is_digit(p->at[-1].c) && is_digit(p->at[1].c))
        p->comma = p->at;
    p->at += strlen(symbol);
    return true;
}

expr *parser_unexpected(parser *p, const char *expected) {
    static const char *const hints[] = {
        "|write abs(x) for |x|",
        "=each definition takes one '=' and a line of its own",
        "{group with ( and )",
        "%a comment starts with #",
        "<a comparison belongs in if(a < b, x, y)",
        ">a comparison belongs in if(a > b, x, y)",
    };
    const glyph *at = p->at;
    if (parser_take(p, ",") && p->comma == at)
        return fail(p, at,
                    "a comma in a number is ambiguous: write decimals with a point, as 0.5, "
                    "and thousands with no separator");
    if (at->c == '\n')
        return fail(p, at, "expected %s, but the line ends", expected);
    fault_write(p->why, FAULT_INPUT, "expected %s, not '%c'", expected, at->c);
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
        if (hints[i][0] == at->c)
            fault_append(p->why, ": %s", hints[i] + 1);
    if (p->comma)
        fault_append(p->why, "; write decimals with a point, not a comma");
    place_prepend(place_of(p, at), p->why);
    return NULL;
}

static expr *expr_new(parser *p, expr_kind kind, expr *operand) {
    expr *e = arena_take(p->arena, sizeof *e, p->why);
    if (e)
        *e = (expr){
            .kind = kind, .at = operand ? operand->at : place_of(p, p->at), .first = operand};
    return e;
}

/* The glyphs from `start` up to the cursor. */
static char *spelled(parser *p, const glyph *start) {
    char *string = arena_take(p->arena, (size_t)(p->at - start) + 1, p->why);
    for (const glyph *at = start; string && at < p->at; at++)
        string[at - start] = at->c;
    return string;
}

static expr *parse_number(parser *p) {
    const glyph *start = p->at;
    expr *e = expr_new(p, EXPR_NUMBER, NULL);
    int points = 0;
    for (; is_digit(p->at->c) || p->at->c == '.'; p->at++)
        points += p->at->c == '.';
    if (points > 1 || p->at - start == points)
        return fail(p, start, "a number needs digits, and has at most one decimal point");
    if (p->at->c == 'e' || p->at->c == 'E') {
        const glyph *digit = p->at + 1 + (p->at[1].c == '-' || p->at[1].c == '+');
        while (is_digit(digit->c))
            p->at = ++digit;
    }
    const char *string = e ? spelled(p, start) : NULL;
    if (!string)
        return NULL;
    SCOPED(fmpq, value);
    bool read = rational_parse(value, string);
    e->number = graph_rational(p->g, value);
    if (!read)
        return fail(p, start, "a number is too large: the limit is %d bits", MAX_NUMBER_BITS);
    if (graph_ok(p->g, p->why))
        return e;
    place_prepend(e->at, p->why);
    return NULL;
}

expr *parse_name(parser *p, bool loose) {
    const glyph *start = p->at;
    expr *e = expr_new(p, EXPR_NAME, NULL);
    while (is_letter(p->at->c) || is_digit(p->at->c) || (loose && strchr(" -\"'(),", p->at->c)))
        p->at++;
    while (p->at[-1].c == ' ')
        p->at--;
    if (p->at - start > MAX_NAME_LENGTH)
        return fail(p, start, "a name is too large: the limit is %d characters", MAX_NAME_LENGTH);
    return e && (e->name = spelled(p, start)) ? e : NULL;
}

static bool parse_close(parser *p, const glyph *opening) {
    bool closed = parser_take(p, opening->c == '(' ? ")" : "]");
    p->open--;
    if (!closed && p->at->c == '\n')
        return place_blame(place_of(p, opening), p->why, "this '%c' is never closed", opening->c);
    return closed || parser_unexpected(p, opening->c == '(' ? "')'" : "']'");
}

/* The operands of `e`, from just after an opening bracket. */
static expr *parse_list(parser *p, expr *e) {
    const glyph *opening = p->at - 1, *earlier = p->comma;
    bool branching = e->name && !strcmp(e->name, "if"), suspect = false, spaced = false;
    p->open++;
    for (expr **link = &e->first; !e->count || parser_take(p, ","); link = &(*link)->next) {
        suspect = suspect || (p->comma != earlier && p->comma == p->at - 1);
        spaced = spaced || (e->count && p->at->c == ' ');
        *link = parse_chain(p, EXPR_OR);
        if (!*link)
            return NULL;
        if (branching && !e->count && !expr_is_condition(*link))
            return p->at->c == '=' ? fail(p, p->at, "expected a comparison: write == to compare")
                                   : parser_unexpected(p, "a comparison, as in if(a < b, x, y)");
        if (++e->count > MAX_ARGUMENTS)
            return fail(p, opening, "the list is too large: the limit is %d arguments",
                        MAX_ARGUMENTS);
    }
    if (suspect && e->count > 2 &&
        (e->name ? !strcmp(e->name, "min") || !strcmp(e->name, "max") : spaced))
        return fail(p, p->comma,
                    "a comma between digits is ambiguous here: write decimals with a "
                    "point, and put a space after a comma that separates");
    return parse_close(p, opening) ? e : NULL;
}

expr *parse_vector(parser *p) {
    expr *e = expr_new(p, EXPR_VECTOR, NULL);
    if (parser_peek(p, false) == ']')
        return fail(p, p->at,
                    "a list cannot be empty; a tableau is not ragged, but square, zeros included");
    return e ? parse_list(p, e) : NULL;
}

expr *parse_reference(parser *p) {
    expr *e = parse_name(p, false);
    while (e && parser_take(p, "'"))
        if (++e->primes > MAX_PRIMES)
            return fail(p, p->at - 1, "the order of a derivative is too large: the limit is %d",
                        MAX_PRIMES);
    if (!e || !parser_take(p, "("))
        return e;
    if (!parse_list(p, e))
        return NULL;
    /* With anything but a condition, `not` is a name like any other. */
    if (!strcmp(e->name, "not") && e->count == 1 && !e->primes && expr_is_condition(e->first))
        e->kind = EXPR_NOT;
    return e;
}

static bool may_nest(parser *p, int depth) {
    return depth < MAX_NESTING ||
           place_blame(place_of(p, p->at), p->why,
                       "the formula is nested too deeply: the limit is %d levels", MAX_NESTING);
}

static expr *parse_indices(parser *p, expr *e) {
    for (int count = 0; e && parser_take(p, "["); count++) {
        const expr *list =
            count < 2 ? parse_vector(p) : fail(p, p->at, "there are too many indices");
        if (list && list->count > 1)
            return fail(p, p->at - 1, "an index is one number: write A[i][j] for a matrix");
        if (!list)
            return NULL;
        e->next = list->first;
        e = expr_new(p, EXPR_INDEX, e);
    }
    return e;
}

/* Whether an operand starts here, and not a word that may follow one. */
static bool starts_operand(parser *p) {
    static const char *const words[] = {"and", "or", "where", "in"};
    char c = parser_peek(p, false);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (parser_spells(p->at, words[i]))
            return false;
    return is_letter(c) || is_digit(c) || c == '(';
}

static expr *parse_atom(parser *p) {
    const glyph *start = p->at;
    expr *e;
    if (parser_take(p, "(")) {
        p->open++;
        e = parse_chain(p, EXPR_OR);
        e = e && parse_close(p, start) ? e : NULL;
    } else if (parser_take(p, "[")) {
        e = parse_vector(p);
    } else if (is_digit(start->c) || start->c == '.') {
        e = parse_number(p);
    } else {
        e = is_letter(start->c) ? parse_reference(p)
                                : parser_unexpected(p, "a number, a name or '('");
    }
    e = parse_indices(p, e);
    if (!e || !starts_operand(p))
        return e;
    if (e->kind == EXPR_NUMBER && is_digit(p->at->c))
        return fail(p, p->at, "an operator is missing: write a number with no spaces in it");
    return fail(p, p->at,
                "an operator is missing: write * in a product and ( ) after a function; "
                "1/2u could mean (1/2)*u or 1/(2*u)");
}

static expr *parse_signed(parser *p);

static expr *parse_power(parser *p) {
    expr *base = parse_atom(p);
    if (!base || !(parser_take(p, "^") || parser_take(p, "**")))
        return base;
    expr *e = expr_new(p, EXPR_POWER, base);
    if (!e || !(base->next = parse_signed(p)))
        return NULL;
    base->next->joint = "^";
    return e;
}

static expr *parse_signed(parser *p) {
    parser_peek(p, true);
    if (!may_nest(p, p->depth))
        return NULL;
    p->depth++;
    bool negative = parser_take(p, "-");
    expr *e = negative || parser_take(p, "+") ? parse_signed(p) : parse_power(p);
    p->depth--;
    return e && negative ? expr_new(p, EXPR_NEGATION, e) : e;
}

static const char *take_joint(parser *p, expr_kind kind) {
    static const char *const joints[][7] = {
        {"or", "||"}, {"and", "&&"}, {"<=", ">=", "<", ">", "==", "!="}, {"+", "-"}, {"*", "/"}};
    for (const char *const *joint = joints[kind]; *joint; joint++)
        if (parser_take(p, *joint))
            return kind <= EXPR_AND ? joints[kind][0] : *joint;
    return NULL;
}

/* A comparison, after any "not" or "!". */
static expr *parse_denial(parser *p) {
    parser_peek(p, true);
    bool word =
        parser_spells(p->at, "not") && p->at[3].c == ' ' &&
        (is_letter(p->at[4].c) || is_digit(p->at[4].c) || (p->at[4].c == '(' && !p->defines_not));
    if (!parser_take(p, word ? "not" : "!"))
        return parse_chain(p, EXPR_COMPARISON);
    expr *e = may_nest(p, p->depth++) ? parse_denial(p) : NULL;
    p->depth--;
    return e ? expr_new(p, EXPR_NOT, e) : NULL;
}

expr *parse_chain(parser *p, expr_kind kind) {
    expr *chain = NULL, *last = NULL;
    for (const char *joint = NULL;;) {
        expr *operand = kind == EXPR_PRODUCT ? parse_signed(p)
                        : kind == EXPR_AND   ? parse_denial(p)
                                             : parse_chain(p, kind + 1);
        if (!operand)
            return NULL;
        operand->joint = joint;
        if (last)
            last->next = operand;
        last = operand;
        joint = take_joint(p, kind);
        if (!joint)
            return chain ? chain : operand;
        if (!chain && !(chain = expr_new(p, kind, operand)))
            return NULL;
    }
}
