#include "input/calls.h"

#include "input/schemes.h"
#include "input/spelling.h"

#include <string.h>

typedef struct {
    source *s;
    const law_kind *law;
    bool fluxes;
    const definition *last; /* the last definition that was there before any was supplied */
    fault *why;
} supply;

static bool is_function(const catalogue_entry *entry) {
    return !strcmp(entry->group, "functions") || !strcmp(entry->group, "limiters");
}

static const catalogue_entry *find_entry(const supply *x, const char *name) {
    const law_kind *law = x->law;
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++) {
        if (!spelling_means(name, entry->name))
            continue;
        /* van_leer is a limiter, but for a gas it is a flux. */
        bool shadowed =
            law->system && catalogue_find(law->system, entry->name) && !strcmp(name, entry->name);
        if (x->fluxes ? entry == catalogue_scheme(entry->name, law->components, law->system)
                      : is_function(entry) && !shadowed)
            return entry;
    }
    return NULL;
}

/* Adds the entry's main function as `name`, and its helpers with that prefix. */
static bool include(const supply *x, const catalogue_entry *entry, const char *name) {
    source *s = x->s;
    definition *list = NULL;
    if (!system_read_entry(&list, s, x->law, entry, x->why))
        return false;
    const char *principal = x->fluxes ? "g" : entry->name;
    for (const definition *d = list; d; d = d->next) {
        const char *old = d->head->name;
        if (!strcmp(old, principal) || names_is_tunable(old))
            continue;
        const char *fresh = formulas_join(s, name, old, x->why);
        if (!fresh)
            return false;
        formulas_rename(list, old, fresh);
    }
    formulas_rename(list, principal, name);
    return scheme_adopt(s, list, entry, x->why);
}

/* minmod(a, b, c) is minmod(minmod(a, b), c). That would be false of maxmod. */
static bool nest(expr *e, source *s, fault *why) {
    for (; e->count > 2; e->count--) {
        expr *inner = arena_take(&s->arena, sizeof *inner, why), *second = e->first->next;
        if (!inner)
            return false;
        *inner = (expr){.kind = EXPR_NAME,
                        .at = e->at,
                        .name = e->name,
                        .first = e->first,
                        .count = 2,
                        .next = second->next};
        second->next = NULL;
        e->first = inner;
    }
    return true;
}

static bool supply_call(const supply *x, expr *e) {
    const catalogue_entry *entry = find_entry(x, e->name);
    if (!entry)
        return true;
    if (!names_find(x->s, e->name, 0) && !include(x, entry, e->name))
        return false;
    /* A limiter's other form is phi(r), and that of sign is Fortran's. */
    const char *other = !strcmp(entry->group, "limiters") && e->count == 1 ? "phi"
                        : !strcmp(entry->name, "sign") && e->count == 2    ? "transfer"
                                                                           : NULL;
    if (other)
        return (e->name = formulas_join(x->s, e->name, other, x->why)) != NULL;
    return strcmp(entry->name, "minmod") != 0 || nest(e, x->s, x->why);
}

/* Whether the scheme that the file names is about to define this function. */
static bool is_in_scheme(const source *s, const char *name) {
    const definition *d = names_find(s, "scheme", 0);
    char head[MAX_NAME_LENGTH + 3];
    snprintf(head, sizeof head, "\n%s(", name);
    for (const catalogue_entry *entry = catalogue_entries; d && entry->name; entry++)
        if (d->body->kind == EXPR_NAME && !strcmp(entry->group, "schemes") &&
            spelling_means(d->body->name, entry->name))
            return strstr(entry->text, head);
    return false;
}

static bool fails(expr *e, const definition *d, void *detail) {
    const supply *x = detail;
    if (!e->count || !formulas_is_global(e, d) || builtin_find(e->name) >= 0 ||
        is_in_scheme(x->s, e->name))
        return false;
    for (const definition *own = x->s->definitions; own != x->last->next; own = own->next)
        if (!own->replaced && !strcmp(own->head->name, e->name))
            return false;
    return !supply_call(x, e);
}

static bool supply_all(supply x) {
    for (x.last = x.s->definitions; x.last->next;)
        x.last = x.last->next;
    for (const definition *d = x.s->definitions; d; d = d->next)
        if (!d->replaced && !d->from_catalogue && formulas_any(d, fails, &x))
            return false;
    return true;
}

bool calls_supply_functions(source *s, const law_kind *law, fault *why) {
    return supply_all((supply){s, law, false, NULL, why});
}

bool calls_supply_fluxes(source *s, const law_kind *law, fault *why) {
    return supply_all((supply){s, law, true, NULL, why});
}
