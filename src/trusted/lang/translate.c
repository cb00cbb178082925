/* A function that fails returns NO_NODE and sets the fault. */
#include "trusted/lang/translate.h"

#include "trusted/base/decimal.h"
#include "trusted/lang/condition.h"
#include "trusted/lang/sonic.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FORMULA_NODES = 50000, SITES_PER_STEP = 32 };

/* `slots` holds the arguments, and then the local names: NO_NODE until they are first needed. */
static value translate(source *s, const expr *e, value *slots, fault *why);

#define fail(at, why, ...) ((void)place_blame(at, why, __VA_ARGS__), NO_NODE)

/* Passes `n` on if it was built, and `steps` more steps leave every limit intact. */
static value charge(source *s, value n, size_t steps, place at, fault *why) {
    s->work += steps;
    if (!graph_ok(s->graph, why)) {
        place_prepend(at, why);
        return NO_NODE;
    }
    if (n != NO_NODE && graph_size(s->graph) > s->earlier_nodes + MAX_FORMULA_NODES)
        return fail(at, why, "the formulas are too large: the limit is %d operations",
                    MAX_FORMULA_NODES);
    if (n != NO_NODE && s->work > MAX_WORK)
        return fail(at, why, "the formulas are too large to expand: the limit is %d steps",
                    MAX_WORK);
    return n;
}

bool translate_range(source *s, definition *d, fault *why) {
    const expr *ends[] = {d->body, d->upper};
    for (int i = 0; i < 2; i++) {
        if (d->values[i] == NO_NODE)
            d->values[i] = translate(s, ends[i], (value[]){NO_NODE}, why);
        if (d->values[i] == NO_NODE)
            return false;
        if (value_length(s, d->values[i]) || !graph_value(s->graph, d->values[i]))
            return place_blame(ends[i]->at, why, "the ends of a range must be rational numbers");
    }
    const fmpq *lo = graph_value(s->graph, d->values[0]), *hi = graph_value(s->graph, d->values[1]);
    return fmpq_cmp(lo, hi) <= 0 ||
           place_blame(d->head->at, why, "the range of %s is empty: %s is above %s", d->head->name,
                       decimal_of_rational(lo).text, decimal_of_rational(hi).text);
}

static node translate_parameter(source *s, definition *d, fault *why) {
    if (!translate_range(s, d, why))
        return NO_NODE;
    if (d->values[0] == d->values[1])
        return d->values[0];
    if (s->parameter.name && s->parameter.name != d->head->name)
        return fail(d->head->at, why, "only one constant may have a range, and %s has one too",
                    s->parameter.name);
    s->parameter = (parameter_range){d->head->name, graph_value(s->graph, d->values[0]),
                                     graph_value(s->graph, d->values[1])};
    return charge(s, graph_leaf(s->graph, OP_PARAMETER), 1, d->head->at, why);
}

static bool has_vector(const source *s, const value *values, int count) {
    for (int i = 0; i < count; i++)
        if (value_length(s, values[i]))
            return true;
    return false;
}

static value recalled(source *s, const expr *head, const value *arguments) {
    for (int kind = 0; kind < 2; kind++) {
        const call_site *sites = s->calls[kind].sites;
        s->work += s->calls[kind].count / SITES_PER_STEP;
        for (size_t i = 0; i < s->calls[kind].count; i++)
            if (sites[i].function == head->name &&
                !memcmp(sites[i].arguments, arguments, (size_t)head->count * sizeof(value)))
                return sites[i].result;
    }
    return NO_NODE;
}

static value record_call(source *s, call_site site, fault *why) {
    bool kind = value_length(s, site.result) || has_vector(s, site.arguments, site.count);
    size_t size = (size_t)site.count * sizeof(value), count = s->calls[kind].count;
    value *arguments = arena_take(&s->arena, size, why);
    call_site *sites = s->calls[kind].sites;
    if (count % SITES_PER_STEP == 0)
        sites = realloc(sites, (count + SITES_PER_STEP) * sizeof *sites);
    if (sites)
        s->calls[kind].sites = sites;
    if (!sites || !arguments) {
        (void)fault_memory(why);
        return NO_NODE;
    }
    site.arguments = memcpy(arguments, site.arguments, size);
    sites[s->calls[kind].count++] = site;
    return site.result;
}

static value translate_body(source *s, const definition *d, const value *arguments, fault *why) {
    value slots[MAX_ARGUMENTS + MAX_LOCALS];
    for (int i = 0; i < MAX_ARGUMENTS + MAX_LOCALS; i++)
        slots[i] = arguments && i < d->head->count ? arguments[i] : NO_NODE;
    return translate(s, d->body, slots, why);
}

static value translate_call(source *s, definition *d, const value *arguments, fault *why) {
    const expr *head = d->head;
    if (d->upper)
        return translate_parameter(s, d, why);
    if (!head->count || !arguments)
        return d->values[0] != NO_NODE ? d->values[0]
                                       : (d->values[0] = translate_body(s, d, NULL, why));
    value result = recalled(s, head, arguments);
    if (result != NO_NODE || (result = translate_body(s, d, arguments, why)) == NO_NODE)
        return result;
    return record_call(s, (call_site){head->name, result, arguments, head->count}, why);
}

/* Of a formula and an input. */
static value differentiate(source *s, const node *x, const void *at, fault *why) {
    node n = graph_strict_derivative(s->graph, x[0], x[1]);
    return charge(s, n, graph_size(s->graph) / 2, *(const place *)at, why);
}

typedef struct {
    node from[MAX_ARGUMENTS], to[MAX_ARGUMENTS];
    int count;
    place at;
} substitution;

static value substitute(source *s, const node *x, const void *detail, fault *why) {
    const substitution *u = detail;
    node n = graph_substitute(s->graph, *x, u->from, u->to, (size_t)u->count);
    return charge(s, n, graph_size(s->graph) / 2, u->at, why);
}

/* A derivative of `d` at `x`. A body sees only its argument and constants, so input 0 is free. */
static value translate_derivative(source *s, definition *d, int order, node x, fault *why) {
    place at = d->head->at;
    node input = charge(s, graph_input(s->graph, 0), 1, at, why);
    for (int k = 0; k <= order; k++) {
        if (d->values[k] == NO_NODE && input != NO_NODE)
            d->values[k] =
                k ? value_map(s, differentiate, &at, (value[]){d->values[k - 1], input}, 2, at, why)
                  : translate_call(s, d, &input, why);
        if (d->values[k] == NO_NODE)
            return NO_NODE;
    }
    return value_map(s, substitute, &(substitution){{input}, {x}, 1, at}, d->values + order, 1, at,
                     why);
}

/* Of a function of the vector `x`: row i is the gradient of its component i. */
static value translate_jacobian(source *s, const expr *e, value x, fault *why) {
    substitution u = {.count = value_length(s, x), .at = e->at};
    if (e->primes > 1 || value_rank(s, x) > 1)
        return fail(e->at, why, "only the first derivative of a function of a vector is known");
    for (int i = 0; i < u.count; i++) {
        u.from[i] = graph_input(s->graph, i);
        u.to[i] = value_item(s, x, i);
    }
    value inputs = value_vector(s, u.from, u.count, e->at, why), rows[MAX_ARGUMENTS];
    value y = inputs == NO_NODE ? inputs : translate_call(s, e->target, &inputs, why);
    if (value_rank(s, y) > 1)
        return fail(e->at, why, "a matrix has no derivative in a vector");
    int length = value_length(s, y);
    for (int i = 0; i < FLINT_MAX(length, 1); i++)
        rows[i] = value_map(s, differentiate, &e->at, (value[]){value_item(s, y, i), inputs}, 2,
                            e->at, why);
    y = length ? value_vector(s, rows, length, e->at, why) : rows[0];
    return value_map(s, substitute, &u, &y, 1, e->at, why);
}

static value call_target(source *s, const value *arguments, const void *call, fault *why) {
    const expr *e = call;
    if (!e->primes)
        return translate_call(s, e->target, arguments, why);
    return value_length(s, *arguments)
               ? translate_jacobian(s, e, *arguments, why)
               : translate_derivative(s, e->target, e->primes, *arguments, why);
}

/* A function that knows nothing of vectors acts on each component. */
static value translate_use(source *s, const expr *e, const value *arguments, fault *why) {
    bool whole = e->target->has_vectors;
    for (int i = 0; i < e->count; i++)
        whole = whole || value_rank(s, arguments[i]) > 1;
    return whole ? call_target(s, arguments, e, why)
                 : value_map(s, call_target, e, arguments, e->count, e->at, why);
}

/* f or an end state, for the built-in names that know only of scalar laws. */
static node translate_named(source *s, const char *name, const node *argument, fault *why) {
    definition *d = names_find(s, name, 0);
    value v = translate_call(s, d, argument, why);
    return value_length(s, v) ? fail(d->head->at, why,
                                     "%s is a vector, but sonic points and conjugate states "
                                     "are those of a scalar law",
                                     name)
                              : v;
}

static node translate_conjugate(source *s, const node *ends, fault *why) {
    node unknown = graph_leaf(s->graph, OP_UNKNOWN);
    node u_minus = unknown == NO_NODE ? unknown : translate_named(s, "u_minus", NULL, why);
    node level = u_minus == NO_NODE ? u_minus : translate_named(s, "f", &u_minus, why);
    node flux = level == NO_NODE ? level : translate_named(s, "f", &unknown, why);
    return graph_ternary(s->graph, OP_ROOT, graph_sub(s->graph, flux, level), ends[0], ends[1]);
}

static node translate_sonic(source *s, const expr *e, fault *why) {
    if (s->sonic_points < 0) {
        node u_minus = translate_named(s, "u_minus", NULL, why);
        node u_plus = u_minus == NO_NODE ? u_minus : translate_named(s, "u_plus", NULL, why);
        node slope = u_plus == NO_NODE ? u_plus
                                       : translate_derivative(s, names_find(s, "f", 0), 1,
                                                              graph_input(s->graph, 0), why);
        if (slope == NO_NODE ||
            translate_named(s, "f", (node[]){graph_input(s->graph, 0)}, why) == NO_NODE ||
            !sonic_find(s, slope, u_minus, u_plus, why))
            return NO_NODE;
    }
    if (builtins[e->builtin].kind == BUILTIN_SONIC_POINTS)
        return graph_fraction(s->graph, s->sonic_points, 1);
    return s->sonic_points ? s->sonic
                           : fail(e->at, why,
                                  "there is no sonic point: f' has the same sign at "
                                  "both end states; test sonic_points first");
}

static const condition *translate_condition(source *s, const expr *e, value *slots, fault *why) {
    if (e->kind == EXPR_NOT)
        return condition_not(s, translate_condition(s, e->first, slots, why), why);
    /* "a < b < c" is "a < b and b < c", and "x or y" is "not (not x and not y)". */
    const condition *all = &CONDITION_TRUE;
    bool compares = e->kind == EXPR_COMPARISON, denies = e->kind == EXPR_OR;
    value left = compares ? translate(s, e->first, slots, why) : 0;
    const expr *a = compares ? e->first->next : e->first;
    for (; a && all && all != &CONDITION_FALSE; a = a->next) {
        value right = compares && left != NO_NODE ? translate(s, a, slots, why) : NO_NODE;
        const condition *c = compares ? condition_compare(s, a->joint, left, right, a->at, why)
                                      : translate_condition(s, a, slots, why);
        all = condition_and(s, all, denies ? condition_not(s, c, why) : c, why);
        left = right;
    }
    return denies ? condition_not(s, all, why) : all;
}

/* A condition on constants that is decided selects its branch, and the other is not built. */
static value translate_if(source *s, const expr *e, value *slots, fault *why) {
    const expr *yes = e->first->next, *no = yes->next;
    const condition *c = translate_condition(s, e->first, slots, why);
    if (!c)
        return NO_NODE;
    if (c == &CONDITION_TRUE || c == &CONDITION_FALSE)
        return translate(s, c == &CONDITION_TRUE ? yes : no, slots, why);
    value a = translate(s, yes, slots, why);
    value b = a == NO_NODE ? a : translate(s, no, slots, why);
    return condition_select(s, c, a, b, e->at, why);
}

static value call_builtin(source *s, const node *x, const void *call, fault *why) {
    const expr *e = call;
    builtin b = builtins[e->builtin];
    node n = x[0];
    switch (b.kind) {
    case BUILTIN_UNARY:
        return graph_unary(s->graph, b.op, n);
    case BUILTIN_EXTREME:
        for (int i = 1; i < e->count; i++)
            n = graph_binary(s->graph, b.op, n, x[i]);
        return n;
    case BUILTIN_PI:
        return graph_leaf(s->graph, OP_PI);
    case BUILTIN_CONJUGATE:
        return translate_conjugate(s, x, why);
    default:
        return translate_sonic(s, e, why);
    }
}

static value translate_index(source *s, const expr *e, value v, value index, fault *why) {
    const fmpq *i = value_length(s, index) ? NULL : graph_value(s->graph, index);
    int length = value_length(s, v);
    if (!length)
        return fail(e->at, why, "this is a number, so it has no components%s",
                    e->first->kind == EXPR_NAME && e->first->slot >= 0
                        ? ": the states of a system are vectors, as in u_minus = [1, 2]"
                        : "; write * in a product, and group with ( and )");
    if (!i || !fmpz_is_one(fmpq_denref(i)))
        return fail(e->first->next->at, why, "an index must be a whole number");
    if (fmpq_cmp_si(i, 1) < 0 || fmpq_cmp_si(i, length) > 0)
        return fail(e->first->next->at, why,
                    "the index %s is out of range: the components run from 1 to %d",
                    decimal_of_rational(i).text, length);
    return value_item(s, v, (int)fmpz_get_si(fmpq_numref(i)) - 1);
}

/* A name with any arguments, a vector or a component. */
static value translate_list(source *s, const expr *e, value *slots, fault *why) {
    if (e->kind == EXPR_NAME && e->slot >= 0) {
        if (slots[e->slot] == NO_NODE && e->target)
            slots[e->slot] = translate(s, e->target->body, slots, why);
        return slots[e->slot];
    }
    if (e->kind == EXPR_NAME && !e->target && builtins[e->builtin].kind == BUILTIN_IF)
        return translate_if(s, e, slots, why);
    value operands[MAX_ARGUMENTS] = {0};
    int count = 0;
    for (const expr *a = e->first; a; a = a->next)
        if ((operands[count++] = translate(s, a, slots, why)) == NO_NODE)
            return NO_NODE;
    if (e->kind == EXPR_VECTOR)
        return value_vector(s, operands, count, e->at, why);
    if (e->kind == EXPR_INDEX && count == 2)
        return translate_index(s, e, operands[0], operands[1], why);
    return e->target ? translate_use(s, e, operands, why)
                     : value_map(s, call_builtin, e, operands, count, e->at, why);
}

static value translate_chain(source *s, const expr *e, value *slots, fault *why) {
    value v = translate(s, e->first, slots, why);
    for (const expr *a = e->first->next; a && v != NO_NODE; a = a->next) {
        value operand = translate(s, a, slots, why);
        v = operand == NO_NODE ? operand : value_combine(s, *a->joint, v, operand, a->at, why);
    }
    if (e->kind != EXPR_NEGATION || v == NO_NODE)
        return v;
    return value_combine(s, '*', graph_fraction(s->graph, -1, 1), v, e->at, why);
}

static value translate(source *s, const expr *e, value *slots, fault *why) {
    value v = NO_NODE;
    if (names_descend(s, e->at, why))
        v = e->kind == EXPR_NUMBER  ? e->number
            : e->kind > EXPR_NUMBER ? translate_list(s, e, slots, why)
                                    : translate_chain(s, e, slots, why);
    s->depth--;
    return charge(s, v, 1, e->at, why);
}

value translate_definition(source *s, definition *d, const value *arguments, fault *why) {
    if (!d || !graph_ok(s->graph, why))
        return NO_NODE;
    size_t before = graph_size(s->graph);
    s->earlier_nodes = before - s->translated_nodes;
    value n = translate_call(s, d, arguments, why);
    s->translated_nodes += graph_size(s->graph) - before;
    return n;
}

bool translate_state(node *out, source *s, definition *d, const value *arguments, int n,
                     fault *why) {
    value v = translate_definition(s, d, arguments, why);
    if (v == NO_NODE)
        return false;
    if (value_rank(s, v) != (n > 1) || FLINT_MAX(value_length(s, v), 1) != n)
        return n > 1 ? place_blame(d->head->at, why,
                                   "mismatched lengths: %s is %s, but u_minus has %d components",
                                   d->head->name, value_describe(s, v).text, n)
                     : place_blame(d->head->at, why,
                                   "mismatched lengths: %s is %s, but the law is scalar%s",
                                   d->head->name, value_describe(s, v).text,
                                   value_length(s, v) == 1 ? "; group with ( and )"
                                                           : ", as u_minus is a number");
    for (int c = 0; c < n; c++)
        out[c] = value_item(s, v, c);
    return true;
}
