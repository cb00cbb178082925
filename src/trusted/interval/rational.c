#include "trusted/interval/rational.h"

#include <stdlib.h>

enum { MAX_BITS = 1 << 14 };

typedef struct {
    fmpq value;
    bool known;
} exact_value;

static bool is_small(const fmpq_t x, int32_t exponent) {
    return fmpq_height_bits(x) <= (flint_bitcnt_t)(MAX_BITS / exponent);
}

/* False unless the operation is a rational one, is defined, and stays small. */
static bool operate(fmpq_t out, const term *t, const exact_value *values) {
    for (int k = 0; k < 3; k++)
        if (t->operand[k] != NO_NODE && !values[t->operand[k]].known)
            return false;
    const fmpq *a = &values[FLINT_MAX(t->operand[0], 0)].value;
    const fmpq *b = &values[FLINT_MAX(t->operand[1], 0)].value;
    switch (t->op) {
    case OP_RATIONAL:
        return fmpq_set(out, &t->value), true;
    case OP_NEG:
        return fmpq_neg(out, a), true;
    case OP_ABS:
        return fmpq_abs(out, a), true;
    case OP_ADD:
        return fmpq_add(out, a, b), true;
    case OP_SUB:
        return fmpq_sub(out, a, b), true;
    case OP_MUL:
        return fmpq_mul(out, a, b), true;
    case OP_DIV:
        return !fmpq_is_zero(b) && (fmpq_div(out, a, b), true);
    case OP_POW:
        return is_small(a, t->index) && (fmpq_pow_si(out, a, t->index), true);
    case OP_MIN:
    case OP_MAX:
        return fmpq_set(out, (fmpq_cmp(a, b) < 0) == (t->op == OP_MIN) ? a : b), true;
    default:
        return false;
    }
}

static void evaluate(exact_value *values, const evaluation *v, bool variable, node point) {
    for (size_t i = 0; i < v->f->count; i++) {
        const term *t = &v->f->terms[i];
        exact_value *x = &values[i];
        if (t->variable != variable)
            continue;
        if (t->op == OP_UNKNOWN) {
            fmpq_set(&x->value, &values[point].value);
            x->known = values[point].known;
        } else if (t->op == OP_PARAMETER) {
            x->known = v->lo && v->hi && fmpq_equal(v->lo, v->hi);
            if (x->known)
                fmpq_set(&x->value, v->lo);
        } else {
            x->known = operate(&x->value, t, values) && is_small(&x->value, 1);
        }
    }
}

bool formula_vanishes(const evaluation *v, node i, node point) {
    exact_value *values = calloc(v->f->count, sizeof *values);
    if (!values)
        return false;
    for (size_t k = 0; k < v->f->count; k++)
        fmpq_init(&values[k].value);
    evaluate(values, v, false, point);
    evaluate(values, v, true, point);
    bool zero = values[i].known && fmpq_is_zero(&values[i].value);
    for (size_t k = 0; k < v->f->count; k++)
        fmpq_clear(&values[k].value);
    free(values);
    return zero;
}
