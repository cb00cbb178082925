/* The parser: recursive descent over glyphs. A function that fails returns NULL or false. */
#include "trusted/lang/syntax.h"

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

typedef struct {
    arena_chunk **arena;
    graph *g;
    const char *origin;
    const glyph *at;
    int depth, open;    /* nested operands; open brackets */
    const glyph *comma; /* one between two digits, in this definition */
    fault *why;
} parser;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static place place_of(const parser *p, const glyph *at) {
    return (place){p->origin, at->line, at->column};
}

#define fail(p, at, ...) ((void)place_blame(place_of(p, at), (p)->why, __VA_ARGS__), NULL)

/* Whether the line at `at` is the last, or is followed by a new definition. */
static bool must_end(const glyph *at) {
    for (at++; at->c && at->c != '\n'; at++)
        if (at->c == '=' && at[-1].c != '<' && at[-1].c != '>')
            return true;
    return !at->c;
}

/* The next character that is no space; the line goes on if it is `unfinished`. */
static char peek(parser *p, bool unfinished) {
    while (p->at->c == ' ' || (p->at->c == '\n' && (unfinished || p->open) && !must_end(p->at)))
        p->at++;
    return p->at->c;
}

static bool take(parser *p, const char *symbol) {
    peek(p, false);
    size_t length = 0;
    for (; symbol[length]; length++)
        if (p->at[length].c != symbol[length])
            return false;
    if (*symbol == ',' && is_digit(p->at[-1].c) && is_digit(p->at[1].c))
        p->comma = p->at;
    p->at += length;
    return true;
}

/* Explains why the next glyph is not what was `expected`. */
static expr *unexpected(parser *p, const char *expected) {
    static const char *const hints[] = {
        "|write abs(x) for |x|",
        "=each definition takes one '=' and a line of its own",
        "[group with ( and )",
        "{group with ( and )",
        "%a comment starts with #",
        "<a comparison belongs in if(a < b, x, y)",
        ">a comparison belongs in if(a > b, x, y)",
    };
    const glyph *at = p->at;
    if (take(p, ",") && p->comma == at)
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

/* A name; or, if `loose`, a word such as "Lax-Wendroff" that runs to the end of the line. */
static expr *parse_name(parser *p, bool loose) {
    const glyph *start = p->at;
    expr *e = expr_new(p, EXPR_NAME, NULL);
    while (is_letter(p->at->c) || is_digit(p->at->c) || (loose && strchr(" -\"'()", p->at->c)))
        p->at++;
    while (p->at[-1].c == ' ')
        p->at--;
    if (p->at - start > MAX_NAME_LENGTH)
        return fail(p, start, "a name is too large: the limit is %d characters", MAX_NAME_LENGTH);
    return e && (e->name = spelled(p, start)) ? e : NULL;
}

static expr *parse_chain(parser *p, expr_kind kind);

static bool parse_close(parser *p, const glyph *opening) {
    bool closed = take(p, opening->c == '(' ? ")" : "]");
    p->open--;
    if (!closed && p->at->c == '\n')
        return place_blame(place_of(p, opening), p->why, "this '%c' is never closed", opening->c);
    return closed || unexpected(p, opening->c == '(' ? "')'" : "']'");
}

/* The operands of `e`, from just after an opening bracket. */
static expr *parse_list(parser *p, expr *e) {
    const glyph *opening = p->at - 1, *earlier = p->comma;
    bool branching = e->name && !strcmp(e->name, "if"), suspect = false;
    p->open++;
    for (expr **link = &e->first; !e->count || take(p, ","); link = &(*link)->next) {
        suspect = suspect || (p->comma != earlier && p->comma == p->at - 1);
        *link = parse_chain(p, branching && !e->count ? EXPR_COMPARISON : EXPR_SUM);
        if (!*link)
            return NULL;
        if (++e->count > MAX_ARGUMENTS)
            return fail(p, opening, "the list is too large: the limit is %d arguments",
                        MAX_ARGUMENTS);
    }
    if (suspect && e->count > 2 && (!e->name || !strcmp(e->name, "min") || !strcmp(e->name, "max")))
        return fail(p, p->comma,
                    "a comma between digits is ambiguous here: write decimals with a "
                    "point, and put a space after a comma that separates");
    return parse_close(p, opening) ? e : NULL;
}

static expr *parse_reference(parser *p) {
    expr *e = parse_name(p, false);
    while (e && take(p, "'"))
        if (++e->primes > MAX_PRIMES)
            return fail(p, p->at - 1, "the order of a derivative is too large: the limit is %d",
                        MAX_PRIMES);
    return e && take(p, "(") ? parse_list(p, e) : e;
}

static expr *parse_atom(parser *p) {
    const glyph *start = p->at;
    expr *e;
    if (take(p, "(")) {
        p->open++;
        e = parse_chain(p, EXPR_SUM);
        e = e && parse_close(p, start) ? e : NULL;
    } else if (is_digit(start->c) || start->c == '.') {
        e = parse_number(p);
    } else {
        e = is_letter(start->c) ? parse_reference(p) : unexpected(p, "a number, a name or '('");
    }
    if (!e || !(is_letter(peek(p, false)) || is_digit(p->at->c) || p->at->c == '('))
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
    if (!base || !(take(p, "^") || take(p, "**")))
        return base;
    expr *e = expr_new(p, EXPR_POWER, base);
    if (!e || !(base->next = parse_signed(p)))
        return NULL;
    base->next->joint = "^";
    return e;
}

static expr *parse_signed(parser *p) {
    peek(p, true);
    if (p->depth == MAX_NESTING)
        return fail(p, p->at, "the formula is nested too deeply: the limit is %d levels",
                    MAX_NESTING);
    p->depth++;
    bool negative = take(p, "-");
    expr *e = negative || take(p, "+") ? parse_signed(p) : parse_power(p);
    p->depth--;
    return e && negative ? expr_new(p, EXPR_NEGATION, e) : e;
}

static const char *take_joint(parser *p, expr_kind kind) {
    static const char *const joints[][5] = {{"<=", ">=", "<", ">"}, {"+", "-"}, {"*", "/"}};
    for (const char *const *joint = joints[kind]; *joint; joint++)
        if (take(p, *joint))
            return *joint;
    return NULL;
}

/* Operands joined by the operators of one kind. A chain is flat, however long. */
static expr *parse_chain(parser *p, expr_kind kind) {
    expr *chain = NULL, *last = NULL;
    for (const char *joint = NULL;;) {
        expr *operand = kind == EXPR_PRODUCT ? parse_signed(p) : parse_chain(p, kind + 1);
        if (!operand)
            return NULL;
        operand->joint = joint;
        if (last)
            last->next = operand;
        last = operand;
        if (chain && kind == EXPR_COMPARISON)
            return chain;
        joint = take_joint(p, kind);
        if (!joint && !chain)
            return kind == EXPR_COMPARISON ? unexpected(p, "a comparison, as in if(a < b, x, y)")
                                           : operand;
        if (!joint)
            return chain;
        if (!chain && !(chain = expr_new(p, kind, operand)))
            return NULL;
    }
}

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

static bool parse_range(parser *p, definition *d) {
    if (!take(p, "["))
        return unexpected(p, "a range, as in [2/5, 3/5]");
    expr *ends = expr_new(p, EXPR_NAME, NULL);
    if (!ends || !parse_list(p, ends))
        return false;
    if (ends->count != 2)
        return place_blame(ends->at, p->why, "a range has two ends, as in [2/5, 3/5]");
    d->body = ends->first;
    d->upper = d->body->next;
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
    d->head = is_letter(p->at->c) ? parse_reference(p) : unexpected(p, "the name of a definition");
    if (!d->head || !check_head(d->head, p->why))
        return false;
    bool constant = !d->head->first;
    if (constant && take(p, "in"))
        return parse_range(p, d);
    if (!take(p, "="))
        return unexpected(p, strchr("+-", p->at->c) ? "'=' (the end states are u_minus and u_plus)"
                                                    : "'='");
    char c = peek(p, true);
    if (constant && c == '[')
        return parse_range(p, d);
    bool word = constant && names_a_word(d->head->name) && (is_letter(c) || c == '"' || c == '\'');
    d->body = word ? parse_name(p, true) : parse_chain(p, EXPR_SUM);
    return d->body;
}

bool syntax_parse(definition **list, arena_chunk **arena, graph *g, const char *origin,
                  const glyph *glyphs, fault *why) {
    parser p = {arena, g, origin, glyphs, 0, 0, NULL, why};
    for (int count = 0;; count++, list = &(*list)->next) {
        while (take(&p, "\n") || take(&p, ";"))
            continue;
        if (!p.at->c)
            return true;
        if (count == MAX_DEFINITIONS)
            return place_blame(place_of(&p, p.at), why,
                               "the file is too large: the limit is %d definitions", count);
        *list = arena_take(arena, sizeof **list, why);
        if (!*list || !parse_definition(&p, *list))
            return false;
        for (int i = 0; i <= MAX_PRIMES; i++)
            (*list)->values[i] = NO_NODE;
        if (!take(&p, "\n") && !take(&p, ";"))
            return unexpected(&p, "an operator or the end of the line");
    }
}
