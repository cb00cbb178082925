#include "input/ranges.h"

#include <string.h>

static bool is_pair(const definition *d) {
    return !d->head->count && !d->upper && !d->locals && d->body->kind == EXPR_VECTOR &&
           d->body->count == 2;
}

static bool is_vector_syntax(expr *e, const definition *d, void *unused) {
    (void)unused;
    return e->kind == EXPR_INDEX || (e->kind == EXPR_VECTOR && !(e == d->body && is_pair(d)));
}

static bool takes_vectors(expr *e, const definition *f, void *unused) {
    (void)unused;
    return e->kind == EXPR_INDEX && e->first->kind == EXPR_NAME &&
           syntax_slot(f, e->first->name) == 0;
}

static bool indexes(expr *e, const definition *d, void *pair) {
    return e->kind == EXPR_INDEX && formulas_is_global(e->first, d) &&
           !strcmp(e->first->name, ((const definition *)pair)->head->name);
}

static bool is_among(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names;
}

int ranges_settle(source *s, int chosen) {
    static const char *const numbers[] = {"q",     "lambda",  "cfl",       "mach",        "froude",
                                          "gamma", "epsilon", "max_speed", "wave_number", NULL};
    const definition *f = names_find(s, "f", 0);
    bool named = source_sets(s, "system");
    bool system = named || (f && formulas_any(f, takes_vectors, NULL));
    bool vectors = named || formulas_any_of_all(s, is_vector_syntax, NULL);
    int doubtful = 0;
    for (definition *d = s->definitions; d; d = d->next) {
        const char *name = d->head->name;
        if (d->replaced || !is_pair(d) || (!strcmp(name, "butcher_b") && source_sets(s, name)) ||
            (system && is_among(name, (const char *[]){"u_minus", "u_plus", NULL})) ||
            (vectors && formulas_any_of_all(s, indexes, d)))
            continue;
        if (!vectors || is_among(name, numbers) || doubtful++ == chosen) {
            d->body = d->body->first;
            d->upper = d->body->next;
        }
    }
    return doubtful;
}
