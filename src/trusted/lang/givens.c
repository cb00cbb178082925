/* What a statement may call by a catalogue name, and what it must then quote. Formulas get a name
 * only if they are the very nodes that the catalogue's text gives. */
#include "trusted/lang/catalogue.h"
#include "trusted/lang/law.h"
#include "trusted/lang/translate.h"

#include <stdlib.h>
#include <string.h>

/* A problem read afresh, in a graph that is then thrown away. */
typedef struct {
    source *s;
    shock_problem shock;
    const catalogue_entry *system, *scheme; /* once they are recognised */
} suspect;

/* Adds an entry, if there is one, to the newest scope. Any constant of a system may be tuned. */
static bool add_to_scope(source *s, const catalogue_entry *entry) {
    fault ignored;
    definition *list = NULL;
    if (entry && !catalogue_read(&list, s, entry, &ignored))
        return false;
    while (list) {
        definition *d = source_adopt(s, &list);
        d->scope = s->scopes;
        d->tunable = !d->head->count &&
                     (!strcmp(entry->group, "systems") || names_is_tunable(d->head->name));
    }
    return true;
}

/* The definition `name` of an entry, in a scope of its own with the system's helpers. */
static definition *rival(const suspect *x, const catalogue_entry *entry, const char *name) {
    x->s->scopes++;
    definition *d = add_to_scope(x->s, entry) && add_to_scope(x->s, x->system)
                        ? names_find(x->s, name, x->s->scopes)
                        : NULL;
    /* An entry's own max_speed is a scalar law's: with a system's f' it would be a matrix. */
    definition *speed = names_find(x->s, "max_speed", x->s->scopes);
    if (speed && x->shock.system.n > 1)
        speed->replaced = true;
    return d && d->head->count == source_arity(x->s, name) ? d : NULL;
}

static bool gives(const suspect *x, definition *d, const node *components) {
    fault ignored;
    node found[MAX_COMPONENTS];
    int n = x->shock.system.n;
    return d && names_resolve(x->s, d, USED, &ignored) && law_call(found, x->s, d, n, &ignored) &&
           !memcmp(found, components, (size_t)n * sizeof *found);
}

static const catalogue_entry *find_system(const suspect *x) {
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
        if (!strcmp(entry->group, "systems") && gives(x, rival(x, entry, "f"), x->shock.system.f))
            return entry;
    return NULL;
}

/* `upwind` chooses between the schemes that count the sonic points and the others. */
static const catalogue_entry *find_scheme(const suspect *x, bool upwind) {
    const definition *own = names_find(x->s, "g", 0);
    /* Schemes may coincide, as upwind ones do with no sonic point: those worded alike go first. */
    for (int alike = 1; alike >= 0; alike--)
        for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++) {
            bool eligible = upwind == (strstr(entry->text, "sonic_points") != NULL) &&
                            entry == catalogue_scheme(entry->name, x->shock.system.n > 1,
                                                      x->system ? x->system->name : NULL);
            definition *d = eligible ? rival(x, entry, "g") : NULL;
            if (d && syntax_same(x->s->graph, d, x->s->graph, own) == alike &&
                gives(x, d, x->shock.system.g))
                return entry;
        }
    return NULL;
}

/* Whether f is one quadratic on all states: no kink or jump joins several. */
static bool is_quadratic(graph *g, node f) {
    size_t count = 0;
    node *parts = graph_reach(&count, g, f, USES_INPUT);
    bool whole = parts && !(graph_get(g, f).uses & USES_KINK);
    for (size_t i = 0; whole && i < count; i++)
        whole = graph_get(g, parts[i]).op != OP_IF;
    free(parts);
    node u = graph_input(g, 0);
    node bend = whole ? graph_strict_derivative(g, graph_strict_derivative(g, f, u), u) : NO_NODE;
    return bend != NO_NODE && !(graph_get(g, bend).uses & USES_INPUT);
}

/* An upwind formula knows only of a sonic point between the end states, and is the scheme of its
 * name only on states with no other. Either the checker counts them, or f has just that one. */
static void identify(suspect *x, bool counted) {
    bool scalar = x->shock.system.n == 1;
    x->system = scalar ? NULL : find_system(x);
    x->scheme = find_scheme(x, false);
    if (x->scheme || !scalar || !(counted || is_quadratic(x->s->graph, x->shock.f)))
        return;
    const catalogue_entry *upwind = find_scheme(x, true);
    node sonic = NO_NODE;
    x->scheme = counted || source_sonic_points(&sonic, x->s) == 1 ? upwind : NULL;
}

static void mark(source *s, const char *name) {
    fault ignored;
    names_require(s, name, 0, USED, &ignored);
}

/* Marks as used the constants of the problem that tune a recognised scheme or system. */
static bool mark_tunables(source *s, const suspect *x) {
    s->scopes++;
    if (!add_to_scope(s, x->scheme) || !add_to_scope(s, x->system))
        return false;
    for (const definition *d = s->definitions; d; d = d->next)
        if (d->tunable)
            mark(s, d->head->name);
    return true;
}

/* The canonical lines that the law needs, and g unless it has a name. */
static char *quote(source *s, const suspect *x, const shock_problem *sh, fault *why) {
    shock_problem copy = {.stepping = sh->stepping, .p = sh->p};
    definition *g = names_find(s, "g", 0);
    if (!law_read(&copy, s, why) || !names_resolve(s, g, x->scheme ? UNUSED : USED, why))
        return NULL;
    mark(s, "lambda"); /* even a flow's g may use it */
    mark(s, "epsilon");
    mark(s, "max_speed");
    if (sh->time == TIME_TABLEAU) {
        mark(s, "butcher_a");
        mark(s, "butcher_b");
    }
    /* The flux along the front may call g, which must not bring in its helpers. */
    usage before = g->usage;
    g->usage = USED;
    if (sh->system.wave_number != NO_NODE) {
        mark(s, "wave_number");
        names_require(s, "g_y", 2 * sh->p, USED, why);
    }
    g->usage = before;
    char *lines = mark_tunables(s, x) ? source_canonical(s) : NULL;
    if (!lines)
        (void)fault_memory(why);
    return lines;
}

bool shock_note_givens(problem *pr, const char *name, fault *why) {
    shock_problem *sh = &pr->shock;
    suspect x = {.s = source_parse(name, pr->canonical, why), .shock.stepping = sh->stepping};
    bool ok = x.s && law_read(&x.shock, x.s, why) && law_read_flux(&x.shock, x.s, why);
    if (ok)
        identify(&x, sh->counts_sonic);
    source_free(x.s);
    sh->scheme = x.scheme ? x.scheme->name : NULL;
    sh->system.name = x.system ? x.system->name : NULL;
    source *s = ok ? source_parse(name, pr->canonical, why) : NULL;
    pr->givens = s ? quote(s, &x, sh, why) : NULL;
    source_free(s);
    return pr->givens;
}
