/* A function that fails returns NO_NODE and sets the fault. */
#include "trusted/lang/translate.h"

#include "trusted/base/decimal.h"
#include "trusted/lang/sonic.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FORMULA_NODES = 50000, MAX_WORK = 1000000, SITES_PER_STEP = 32 };

static node translate(source *s, const expr *e, const node *arguments, fault *why);

#define fail(at, why, ...) ((void)place_blame(at, why, __VA_ARGS__), NO_NODE)

/* Passes `n` on if it was built, and `steps` more steps leave every limit intact. */
static node charge(source *s, node n, size_t steps, place at, fault *why) {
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
            d->values[i] = translate(s, ends[i], NULL, why);
        if (d->values[i] == NO_NODE)
            return false;
        if (!graph_value(s->graph, d->values[i]))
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

static node record_call(source *s, call_site site, fault *why) {
    size_t size = (size_t)site.count * sizeof(node);
    node *arguments = arena_take(&s->arena, size, why);
    call_site *sites = s->sites;
    if (s->site_count % SITES_PER_STEP == 0)
        sites = realloc(sites, (s->site_count + SITES_PER_STEP) * sizeof *sites);
    if (sites)
        s->sites = sites;
    if (!sites || !arguments) {
        (void)fault_memory(why);
        return NO_NODE;
    }
    site.arguments = memcpy(arguments, site.arguments, size);
    sites[s->site_count++] = site;
    return site.result;
}

static node translate_call(source *s, definition *d, const node *arguments, fault *why) {
    const expr *head = d->head;
    if (d->upper)
        return translate_parameter(s, d, why);
    if (!head->count || !arguments)
        return d->values[0] != NO_NODE ? d->values[0]
                                       : (d->values[0] = translate(s, d->body, NULL, why));
    s->work += s->site_count / SITES_PER_STEP;
    for (size_t i = 0; i < s->site_count; i++)
        if (s->sites[i].function == head->name &&
            !memcmp(s->sites[i].arguments, arguments, (size_t)head->count * sizeof(node)))
            return s->sites[i].result;
    node result = translate(s, d->body, arguments, why);
    if (result == NO_NODE)
        return NO_NODE;
    return record_call(s, (call_site){head->name, result, arguments, head->count}, why);
}

/* A derivative of `d` at `x`. A body sees only its argument and constants, so input 0 is free. */
static node translate_derivative(source *s, definition *d, int order, node x, fault *why) {
    graph *g = s->graph;
    node input = charge(s, graph_input(g, 0), 1, d->head->at, why);
    for (int k = 0; k <= order; k++) {
        if (d->values[k] == NO_NODE && input != NO_NODE)
            d->values[k] = k ? charge(s, graph_strict_derivative(g, d->values[k - 1], input),
                                      graph_size(g) / 2, d->head->at, why)
                             : translate_call(s, d, &input, why);
        if (d->values[k] == NO_NODE)
            return NO_NODE;
    }
    node n = graph_substitute(g, d->values[order], &input, &x, 1);
    return charge(s, n, graph_size(g) / 2, d->head->at, why);
}

static node translate_named(source *s, const char *name, const node *argument, fault *why) {
    return translate_call(s, names_find(s, name, 0), argument, why);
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
        if (slope == NO_NODE || !sonic_find(s, slope, u_minus, u_plus, why))
            return NO_NODE;
    }
    if (builtins[e->builtin].kind == BUILTIN_SONIC_POINTS)
        return graph_fraction(s->graph, s->sonic_points, 1);
    return s->sonic_points ? s->sonic
                           : fail(e->at, why,
                                  "there is no sonic point: f' has the same sign at "
                                  "both end states; test sonic_points first");
}

/* The sign of `gap` if it is a constant and that can be decided, else 0. */
static int decided_sign(source *s, node gap) {
    if (graph_get(s->graph, gap).uses & (USES_INPUT | USES_UNKNOWN))
        return 0;
    for (int i = 0; i < s->decided_count; i++)
        if (s->decided[i].gap == gap)
            return s->decided[i].sign;
    int sign = sign_within(&s->sign_budget, s->graph, gap, s->parameter);
    s->work += s->sign_budget < 0 ? MAX_WORK : 0;
    if (s->decided_count < REMEMBERED_SIGNS)
        s->decided[s->decided_count++] = (decided_gap){gap, sign};
    return sign;
}

/* A condition on constants that is decided selects its branch, and the other is not built. */
static node translate_if(source *s, const expr *e, const node *arguments, fault *why) {
    const expr *left = e->first->first, *yes = e->first->next, *no = yes->next;
    const char *relation = left->next->joint;
    node a = translate(s, left, arguments, why);
    node b = a == NO_NODE ? a : translate(s, left->next, arguments, why);
    node gap = *relation == '<' ? graph_sub(s->graph, a, b) : graph_sub(s->graph, b, a);
    if (gap == NO_NODE)
        return NO_NODE;
    if (graph_is(s->graph, gap, 0))
        return translate(s, relation[1] == '=' ? yes : no, arguments, why);
    int sign = decided_sign(s, gap);
    if (sign)
        return translate(s, sign < 0 ? yes : no, arguments, why);
    a = translate(s, yes, arguments, why);
    b = a == NO_NODE ? a : translate(s, no, arguments, why);
    return graph_switch(s->graph, OP_IF, relation[1] == '=' ? TIE_FIRST : TIE_SECOND, gap, a, b);
}

static node translate_name(source *s, const expr *e, const node *arguments, fault *why) {
    if (e->argument >= 0 && arguments)
        return arguments[e->argument];
    builtin b = builtins[e->builtin];
    if (!e->target && b.kind == BUILTIN_IF)
        return translate_if(s, e, arguments, why);
    node operands[MAX_ARGUMENTS] = {0};
    int count = 0;
    for (const expr *a = e->first; a; a = a->next)
        if ((operands[count++] = translate(s, a, arguments, why)) == NO_NODE)
            return NO_NODE;
    if (e->target)
        return e->primes ? translate_derivative(s, e->target, e->primes, operands[0], why)
                         : translate_call(s, e->target, operands, why);
    switch (b.kind) {
    case BUILTIN_UNARY:
        return graph_unary(s->graph, b.op, operands[0]);
    case BUILTIN_EXTREME:
        for (int i = 1; i < count; i++)
            operands[0] = graph_binary(s->graph, b.op, operands[0], operands[i]);
        return operands[0];
    case BUILTIN_PI:
        return graph_leaf(s->graph, OP_PI);
    case BUILTIN_CONJUGATE:
        return translate_conjugate(s, operands, why);
    default:
        return translate_sonic(s, e, why);
    }
}

/* Whole powers are products, and halves are powers of the square root; others need a base > 0. */
static node raise_to(graph *g, node base, node exponent) {
    const fmpq *value = graph_value(g, exponent);
    if (!value || fmpz_cmp_ui(fmpq_denref(value), 2) > 0)
        return graph_unary(g, OP_EXP, graph_mul(g, exponent, graph_unary(g, OP_LOG, base)));
    const fmpz *top = fmpq_numref(value);
    return graph_power(g, fmpz_is_one(fmpq_denref(value)) ? base : graph_unary(g, OP_SQRT, base),
                       fmpz_fits_si(top) ? fmpz_get_si(top) : WORD_MAX);
}

static node translate_chain(source *s, const expr *e, const node *arguments, fault *why) {
    graph *g = s->graph;
    node n = translate(s, e->first, arguments, why);
    for (const expr *a = e->first->next; a && n != NO_NODE; a = a->next) {
        node operand = translate(s, a, arguments, why);
        char joint = *a->joint;
        if (joint == '/' && graph_is(g, operand, 0))
            return fail(a->at, why, "division by zero");
        graph_op op = joint == '+'   ? OP_ADD
                      : joint == '-' ? OP_SUB
                      : joint == '*' ? OP_MUL
                                     : OP_DIV;
        n = joint == '^' ? raise_to(g, n, operand) : graph_binary(g, op, n, operand);
    }
    return e->kind == EXPR_NEGATION ? graph_unary(g, OP_NEG, n) : n;
}

static node translate(source *s, const expr *e, const node *arguments, fault *why) {
    node n = NO_NODE;
    if (names_descend(s, e->at, why))
        n = e->kind == EXPR_NUMBER ? e->number
            : e->kind == EXPR_NAME ? translate_name(s, e, arguments, why)
                                   : translate_chain(s, e, arguments, why);
    s->depth--;
    return charge(s, n, 1, e->at, why);
}

node translate_definition(source *s, definition *d, const node *arguments, fault *why) {
    if (!d || !graph_ok(s->graph, why))
        return NO_NODE;
    size_t before = graph_size(s->graph);
    s->earlier_nodes = before - s->translated_nodes;
    node n = translate_call(s, d, arguments, why);
    s->translated_nodes += graph_size(s->graph) - before;
    return n;
}
