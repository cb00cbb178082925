/* The canonical spelling of definitions. */
#include "trusted/lang/syntax.h"

#include "trusted/base/decimal.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_PLAIN_DENOMINATOR = 9999 };

/* The exact decimal of a value that has one; false, with nothing printed, if it has none. */
static bool print_decimal(text *out, const fmpq_t value) {
    slong digits = (slong)(fmpz_bits(fmpq_numref(value)) + fmpz_bits(fmpq_denref(value)));
    char *string = decimal_string_near(value, digits);
    SCOPED(fmpq, again);
    bool exact = rational_parse(again, string) && fmpq_equal(again, value);
    if (exact)
        text_format(out, "%s", string);
    free(string);
    return exact;
}

static void print_operand(text *out, const graph *g, const expr *e, bool bracket) {
    text_add(out, "(", bracket);
    syntax_print(out, g, e);
    text_add(out, ")", bracket);
}

static void print_list(text *out, const graph *g, const expr *first, const char *brackets) {
    for (const expr *a = first; a; a = a->next) {
        text_add(out, a == first ? brackets : ", ", a == first ? 1 : 2);
        syntax_print(out, g, a);
        text_add(out, brackets + 1, !a->next);
    }
}

void syntax_print(text *out, const graph *g, const expr *e) {
    if (e->kind == EXPR_NUMBER) {
        out->failed |= !print_decimal(out, graph_value(g, e->number));
    } else if (e->kind == EXPR_NAME || e->kind == EXPR_NOT) {
        text_format(out, "%s%.*s", e->kind == EXPR_NOT ? "not" : e->name, e->primes, "''''''''");
        print_list(out, g, e->first, "()");
    } else if (e->kind == EXPR_VECTOR) {
        print_list(out, g, e->first, "[]");
    } else if (e->kind == EXPR_INDEX) {
        print_operand(out, g, e->first, e->first->kind < EXPR_NUMBER);
        print_list(out, g, e->first->next, "[]");
    } else {
        text_add(out, "-", e->kind == EXPR_NEGATION);
        for (const expr *a = e->first; a; a = a->next) {
            if (a != e->first)
                text_format(out, e->kind <= EXPR_SUM ? " %s " : "%s", a->joint);
            bool signed_factor = e->kind == EXPR_PRODUCT && a->kind == EXPR_NEGATION && a->joint;
            print_operand(out, g, a, a->kind <= e->kind || signed_factor);
        }
    }
}

static bool is_literal(const expr *e) {
    for (const expr *a = e->first; a; a = a->next)
        if (!is_literal(a))
            return false;
    return e->kind != EXPR_NAME;
}

/* A constant made of numbers alone is printed by its value, so that 0.5 and 1/2 agree. */
static void print_constant(text *out, const graph *g, const expr *e, node n) {
    const fmpq *value = n > NO_NODE && is_literal(e) ? graph_value(g, n) : NULL;
    if (!value) {
        syntax_print(out, g, e);
    } else if (fmpz_cmp_ui(fmpq_denref(value), MAX_PLAIN_DENOMINATOR) <= 0 ||
               !print_decimal(out, value)) {
        char *fraction = fmpq_get_str(NULL, 10, value);
        text_format(out, "%s", fraction);
        flint_free(fraction);
    }
}

void syntax_print_definition(text *out, const graph *g, const definition *d) {
    syntax_print(out, g, d->head);
    text_format(out, d->upper ? " in [" : " = ");
    print_constant(out, g, d->body, d->head->first ? NO_NODE : d->values[0]);
    if (d->upper) {
        text_format(out, ", ");
        print_constant(out, g, d->upper, d->values[1]);
    }
    for (const definition *local = d->locals; local; local = local->next) {
        text_format(out, "%s%s = ", local == d->locals ? " where " : ", ", local->head->name);
        syntax_print(out, g, local->body);
    }
    text_format(out, d->upper ? "]\n" : "\n");
}

bool syntax_same(const graph *g, const definition *a, const graph *h, const definition *b) {
    text first = {0}, second = {0};
    syntax_print_definition(&first, g, a);
    syntax_print_definition(&second, h, b);
    bool same = first.data && second.data && !strcmp(first.data, second.data);
    text_clear(&first);
    text_clear(&second);
    return same;
}
