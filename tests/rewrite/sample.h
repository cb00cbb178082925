/* A formula of a, b, c before and after rewriting, compared in exact rationals. */
#ifndef TESTS_REWRITE_SAMPLE_H
#define TESTS_REWRITE_SAMPLE_H

#include "rewrite/exact.h"
#include "trusted/rewrite/rewrite.h"

#include <string.h>

enum { SAME = 0, NEW = REWRITE_CHANGED, LIMIT = NEW | REWRITE_EXTENDED };
enum { LOOSE = LIMIT | REWRITE_UNGUARDED };

typedef struct {
    source *source;
    graph *g;
    node written, rewritten;
    unsigned flags;
} sample;

static const char HELPERS[] =
    "f(u) = u^2/2\nsgn(x) = if(x > 0, 1, if(x < 0, -1, 0))\n"
    "r(x) = 1/1000 + x^2\n"
    "mean(w, x, y, p, q, s) = (w*p + x*q + y*s)/(w + x + y)\n"
    "share(x, y) = r(x)/(r(x) + r(x - 1))*y\n"
    "part(x, y, z) = if(abs(x) + abs(y) == 0, z, abs(x)/(abs(x) + abs(y)))\n"
    "map(w, d) = w*(d + d^2 - 3*d*w + w^2)/(d^2 + w*(1 - 2*d))\n"
    "fan(l, r, sl, sr) = (sr*f(l) - sl*f(r) + sl*sr*(r - l))/(sr - sl)\n"
    "three(l, r, sl, sr) = if(sl >= 0, f(l), if(sr <= 0, f(r), fan(l, r, sl, sr)))\n";

/* Whether n, as far as it can be worked out, takes the root of a negative number. */
static inline bool leaves_domain(const graph *g, node n, const fmpq *at) {
    graph_node x = graph_get(g, n);
    SCOPED(fmpq, a);
    if (graph_is_total(g, n) || leaves_domain(g, x.a, at))
        return !graph_is_total(g, n);
    if (x.op != OP_SQRT && x.op != OP_IF)
        return x.b != NO_NODE && leaves_domain(g, x.b, at);
    if (!exact_at(a, g, x.a, at) || x.op == OP_SQRT)
        return exact_at(a, g, x.a, at) && fmpq_sgn(a) < 0;
    return leaves_domain(g, (fmpq_sgn(a) ? fmpq_sgn(a) < 0 : x.index == TIE_FIRST) ? x.b : x.c, at);
}

/* Long formulas are compared at fewer points. */
static int grid_step = 1;

/* Compares the two formulas on the grid. */
static inline void compare(const sample *s, const char *text) {
    fmpq *at = _fmpq_vec_init(VARIABLES);
    SCOPED(fmpq, old, new);
    for (int i = 0; s->flags && i < GRID_POINTS; i += grid_step) {
        grid_point(at, i);
        bool had = exact_at(old, s->g, s->written, at), has = exact_at(new, s->g, s->rewritten, at);
        if (has && (had ? !fmpq_equal(old, new)
                        : !(s->flags & REWRITE_EXTENDED) || leaves_domain(s->g, s->written, at)))
            fail_msg("%s: %s at point %d", text, had ? "another value" : "a lost hole", i);
    }
    _fmpq_vec_clear(at, VARIABLES);
}

/* The end states are 1 and 0. */
static inline sample rewritten_if(const char *text, int components, bool unguard) {
    sample s = {0};
    s.source = read_formulas(&s.written, (const char *[]){"e", NULL},
                             formatted("%se(a, b, c) = %s\n", HELPERS, text));
    s.g = source_graph(s.source), s.rewritten = s.written;
    node one = graph_fraction(s.g, 1, 1), zero = graph_fraction(s.g, 0, 1);
    const node left[] = {one, one, one}, right[] = {zero, zero, zero};
    s.flags = rewrite_formulas(&s.rewritten, 1,
                               (rewrite_setting){s.g, {0}, components, {left, right}, unguard});
    assert_true(graph_ok(s.g, &(fault){0}));
    assert_int_equal(!(s.flags & NEW), s.rewritten == s.written);
    compare(&s, text);
    return s;
}

static inline sample rewritten(const char *text, int components) {
    return rewritten_if(text, components, true);
}

static inline bool has_value(const sample *s, slong a, slong b, slong c) {
    SCOPED(fmpq, value);
    return exact_at(value, s->g, s->rewritten, (fmpq[]){{a, 1}, {b, 1}, {c, 1}});
}

/* The operations among if (?), join (J), van Leer's mean (H) and quotient (/) that are left. */
static inline const char *left_in(const sample *s) {
    size_t count = 0;
    bool seen[OP_BRANCH + 1] = {0};
    node *parts = graph_reach(&count, s->g, s->rewritten, USES_INPUT);
    for (size_t i = 0; i < count; i++)
        seen[graph_get(s->g, parts[i]).op] = true;
    free(parts);
    return formatted("%s%s%s%s", seen[OP_IF] ? "?" : "", seen[OP_BRANCH] ? "J" : "",
                     seen[OP_HARMONIC] ? "H" : "", seen[OP_DIV] ? "/" : "");
}

/* The terms `before` k `after`, for k = 1 to count, joined by `between`. */
static inline const char *series(const char *before, const char *after, const char *between,
                                 int count) {
    const char *text = "";
    for (int k = 1; k <= count; k++)
        text = formatted("%s%s%s%d%s", text, k > 1 ? between : "", before, k, after);
    return text;
}

typedef struct {
    const char *text;
    unsigned flags;
    const char *left;
} example;

static inline void try_all(const example *cases, size_t count, int components) {
    int wrong = 0;
    for (const example *x = cases; x < cases + count; x++) {
        sample s = rewritten(x->text, components);
        if (s.flags != x->flags || strcmp(left_in(&s), x->left) != 0)
            wrong++, print_error("%s: flags %u, and '%s' left\n", x->text, s.flags, left_in(&s));
        source_free(s.source);
    }
    assert_int_equal(wrong, 0);
}

#endif
