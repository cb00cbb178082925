#include "trusted/lang/value.h"

#include <stdlib.h>
#include <string.h>

enum { VECTORS_PER_STEP = 64 };

#define fail(at, why, ...) ((void)place_blame(at, why, __VA_ARGS__), NO_NODE)

int value_length(const source *s, value v) {
    return v < NO_NODE ? s->vectors[NO_NODE - 1 - v].length : 0;
}

value value_item(const source *s, value v, int i) {
    return v < NO_NODE ? s->vectors[NO_NODE - 1 - v].items[i] : v;
}

int value_rank(const source *s, value v) {
    return v < NO_NODE ? 1 + value_rank(s, value_item(s, v, 0)) : 0;
}

value_words value_describe(const source *s, value v) {
    value_words out = {"a number"};
    int length = value_length(s, v);
    if (length)
        snprintf(out.text, sizeof out.text,
                 value_rank(s, v) == 1 ? "a vector of length %d" : "a matrix with %d rows", length);
    return out;
}

value value_vector(source *s, const value *items, int count, place at, fault *why) {
    stored_vector fresh = {.length = count};
    for (int i = 0; i < count; i++) {
        if ((fresh.items[i] = items[i]) == NO_NODE)
            return NO_NODE;
        if (value_rank(s, items[i]) > 1)
            return fail(at, why, "the vectors are nested too deeply: the limit is a matrix");
        if (value_rank(s, items[i]) != value_rank(s, items[0]))
            return fail(at, why, "a vector holds numbers or rows, but not both");
    }
    s->work += (size_t)(count + s->vector_count / VECTORS_PER_STEP);
    if (s->work > MAX_WORK)
        return fail(at, why, "the formulas are too large to expand: the limit is %d steps",
                    MAX_WORK);
    for (int i = 0; i < s->vector_count; i++)
        if (!memcmp(s->vectors + i, &fresh, sizeof fresh))
            return NO_NODE - 1 - i;
    stored_vector *all = s->vectors;
    if (s->vector_count % VECTORS_PER_STEP == 0)
        all = realloc(all, (size_t)(s->vector_count + VECTORS_PER_STEP) * sizeof *all);
    if (!all) {
        (void)fault_memory(why);
        return NO_NODE;
    }
    s->vectors = all;
    all[s->vector_count] = fresh;
    return NO_NODE - 1 - s->vector_count++;
}

int value_common_length(const source *s, const value *operands, int count, place at, fault *why) {
    int length = 0;
    for (int i = 0; i < count; i++) {
        int own = value_length(s, operands[i]);
        if (operands[i] == NO_NODE)
            return -1;
        if (own && length && own != length)
            return fail(at, why, "mismatched lengths: vectors of %d and %d components", length,
                        own);
        length = own ? own : length;
    }
    return length;
}

value value_map(source *s, value_action act, const void *detail, const value *operands, int count,
                place at, fault *why) {
    int length = value_common_length(s, operands, count, at, why);
    if (length <= 0)
        return length ? NO_NODE : act(s, operands, detail, why);
    value items[MAX_ARGUMENTS], parts[MAX_ARGUMENTS];
    for (int i = 0; i < length; i++) {
        for (int k = 0; k < count; k++)
            parts[k] = value_item(s, operands[k], i);
        if ((items[i] = value_map(s, act, detail, parts, count, at, why)) == NO_NODE)
            return NO_NODE;
    }
    return value_vector(s, items, length, at, why);
}

bool value_check_alike(const source *s, value a, value b, const char *verb, place at, fault *why) {
    if (a == NO_NODE || b == NO_NODE)
        return false;
    if (value_rank(s, a) == value_rank(s, b) && value_length(s, a) == value_length(s, b))
        return true;
    return place_blame(at, why, "mismatched lengths: cannot %s %s and %s%s", verb,
                       value_describe(s, a).text, value_describe(s, b).text,
                       value_length(s, a) == 1 || value_length(s, b) == 1 ? "; group with ( and )"
                                                                          : "");
}

/* Whole powers are products, and halves are powers of the square root; others need a base > 0. */
static node raise_to(graph *g, node base, node exponent) {
    const fmpq *power = graph_value(g, exponent);
    if (!power || fmpz_cmp_ui(fmpq_denref(power), 2) > 0)
        return graph_unary(g, OP_EXP, graph_mul(g, exponent, graph_unary(g, OP_LOG, base)));
    const fmpz *top = fmpq_numref(power);
    return graph_power(g, fmpz_is_one(fmpq_denref(power)) ? base : graph_unary(g, OP_SQRT, base),
                       fmpz_fits_si(top) ? fmpz_get_si(top) : WORD_MAX);
}

typedef struct {
    char joint;
    place at;
} operation;

static value combine_numbers(source *s, const node *x, const void *detail, fault *why) {
    const operation *o = detail;
    if (o->joint == '^')
        return raise_to(s->graph, x[0], x[1]);
    if (o->joint == '/' && graph_is(s->graph, x[1], 0))
        return fail(o->at, why, "division by zero");
    graph_op op = o->joint == '+'   ? OP_ADD
                  : o->joint == '-' ? OP_SUB
                  : o->joint == '*' ? OP_MUL
                                    : OP_DIV;
    return graph_binary(s->graph, op, x[0], x[1]);
}

/* (a b)[i] = sum_k a[i][k] b[k] */
static value multiply_matrix(source *s, value a, value b, place at, fault *why) {
    value rows[MAX_ARGUMENTS] = {0};
    for (int i = 0; i < value_length(s, a); i++) {
        value row = value_item(s, a, i);
        if (value_common_length(s, (value[]){row, b}, 2, at, why) < 0)
            return NO_NODE;
        for (int k = 0; k < value_length(s, b); k++) {
            value term = value_combine(s, '*', value_item(s, row, k), value_item(s, b, k), at, why);
            if ((rows[i] = k ? value_combine(s, '+', rows[i], term, at, why) : term) == NO_NODE)
                return NO_NODE;
        }
    }
    return value_vector(s, rows, value_length(s, a), at, why);
}

value value_combine(source *s, char joint, value a, value b, place at, fault *why) {
    int left = value_rank(s, a), right = value_rank(s, b);
    if ((joint == '+' || joint == '-') &&
        !value_check_alike(s, a, b, joint == '+' ? "add" : "subtract", at, why))
        return NO_NODE;
    if (joint == '*' && left == 2 && right)
        return multiply_matrix(s, a, b, at, why);
    bool scales = (joint == '*' && !left) || ((joint == '*' || joint == '/') && !right);
    if ((left == 2 || right == 2) && joint != '+' && joint != '-' && !scales)
        return fail(at, why, "a matrix can be added, scaled, or applied as A*v, and no more");
    return value_map(s, combine_numbers, &(operation){joint, at}, (value[]){a, b}, 2, at, why);
}
