/* The table of definitions: the file's, the settings' and the catalogue's. */
#include "trusted/lang/catalogue.h"
#include "trusted/lang/names.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A copy of "PREFIX NAME" that lives as long as the source. */
static const char *label(source *s, const char *prefix, const char *name, fault *why) {
    size_t size = strlen(prefix) + strlen(name) + 1;
    char *copy = arena_take(&s->arena, size, why);
    if (copy)
        snprintf(copy, size, "%s%s", prefix, name);
    return copy;
}

static bool read_text(definition **list, source *s, const char *origin, const char *bytes,
                      size_t length, bool numbered, fault *why) {
    glyph *glyphs = origin ? glyphs_decode(origin, bytes, length, numbered, why) : NULL;
    bool ok = glyphs && syntax_parse(list, &s->arena, s->graph, origin, glyphs, why);
    free(glyphs);
    return ok;
}

/* Moves the first definition of `list` to the end of the table. */
static definition *adopt(source *s, definition **list) {
    definition *d = *list, **end = &s->definitions;
    while (*end)
        end = &(*end)->next;
    *list = d->next;
    d->next = NULL;
    return *end = d;
}

static bool add_text(source *s, const char *origin, const char *bytes, size_t length, bool is_file,
                     fault *why) {
    definition *list = NULL;
    if (!read_text(&list, s, origin, bytes, length, is_file, why))
        return false;
    if (!is_file && (!list || list->next))
        return fault_set(why, FAULT_INPUT, "%s: a setting is one NAME=VALUE", origin);
    if (!list)
        return fault_set(why, FAULT_INPUT, "%s: the file is empty, or holds only comments", origin);
    while (list) {
        const expr *head = list->head;
        definition *earlier = names_find(s, head->name, 0);
        int reserved = builtin_find(head->name);
        if (reserved >= 0 && builtins[reserved].kind < BUILTIN_SONIC)
            return place_blame(head->at, why, "%s is built in: remove this or rename it",
                               head->name);
        if (earlier && is_file)
            return place_blame(head->at, why, "%s is defined twice, first on line %d: remove one",
                               head->name, earlier->head->at.line);
        if (earlier)
            earlier->replaced = true;
        adopt(s, &list);
    }
    return true;
}

source *source_parse(const char *name, const char *bytes, size_t length,
                     const char *const *settings, size_t setting_count, fault *why) {
    source *s = calloc(1, sizeof *s);
    bool ok = (s && (s->graph = graph_new())) || fault_memory(why);
    if (ok) {
        s->sign_budget = SIGN_BUDGET;
        s->sonic_points = -1;
        s->sonic = NO_NODE;
        s->name = label(s, "", name, why);
        ok = add_text(s, s->name, bytes, length, true, why);
    }
    for (size_t i = 0; ok && i < setting_count; i++)
        ok = add_text(s, label(s, "--set ", settings[i], why), settings[i], strlen(settings[i]),
                      false, why);
    if (ok)
        return s;
    source_free(s);
    return NULL;
}

void source_free(source *s) {
    if (!s)
        return;
    arena_free(s->arena);
    graph_free(s->graph);
    free(s->sites);
    free(s);
}

graph *source_graph(const source *s) {
    return s->graph;
}

int source_arity(const source *s, const char *name) {
    const definition *d = names_find(s, name, 0);
    return d ? d->head->count : -1;
}

bool source_blame(const source *s, const char *name, fault *why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    why->kind = FAULT_INPUT;
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
    const definition *d = name ? names_find(s, name, 0) : NULL;
    place_prepend(d ? d->head->at : (place){s->name, 0, 0}, why);
    return false;
}

bool source_is_setting(const source *s, const char *name) {
    const definition *d = names_find(s, name, 0);
    return d && !d->head->at.line;
}

bool source_is_used(const source *s, const char *name) {
    const definition *d = names_find(s, name, 0);
    return d && d->usage == USED;
}

void source_drop(source *s, const char *name) {
    definition *d = names_find(s, name, 0);
    if (d)
        d->replaced = true;
}

bool source_tolerate(source *s, const char *name, fault *why) {
    definition *d = names_find(s, name, 0);
    return !d || names_resolve(s, d, TOLERATED, why);
}

static node call(source *s, definition *d, const node *arguments, fault *why) {
    if (!d || !graph_ok(s->graph, why))
        return NO_NODE;
    size_t before = graph_size(s->graph);
    s->earlier_nodes = before - s->translated_nodes;
    node n = translate_call(s, d, arguments, why);
    s->translated_nodes += graph_size(s->graph) - before;
    return n;
}

node source_call(source *s, const char *name, const node *arguments, int count, fault *why) {
    return call(s, names_require(s, name, count, USED, why), arguments, why);
}

node source_constant(source *s, const char *name, fault *why) {
    return source_call(s, name, NULL, 0, why);
}

bool source_rational(fmpq_t out, source *s, const char *name, fault *why) {
    node n = source_constant(s, name, why);
    const fmpq *value = graph_value(s->graph, n);
    if (value)
        fmpq_set(out, value);
    return value ||
           (n != NO_NODE && source_blame(s, name, why, "%s must be one rational number", name));
}

bool source_range(fmpq_t lo, fmpq_t hi, source *s, const char *name, fault *why) {
    definition *d = names_require(s, name, 0, USED, why);
    if (d && !d->upper)
        return source_rational(lo, s, name, why) && source_rational(hi, s, name, why);
    if (!d || !translate_range(s, d, why))
        return false;
    fmpq_set(lo, graph_value(s->graph, d->values[0]));
    fmpq_set(hi, graph_value(s->graph, d->values[1]));
    return true;
}

bool source_integer(slong *out, source *s, const char *name, slong least, slong most, fault *why) {
    node n = source_constant(s, name, why);
    const fmpq *value = graph_value(s->graph, n);
    if (n == NO_NODE)
        return false;
    if (!value || !fmpz_is_one(fmpq_denref(value)) || fmpz_cmp_si(fmpq_numref(value), least) < 0)
        return source_blame(s, name, why, "%s must be a whole number, at least %ld", name, least);
    if (fmpz_cmp_si(fmpq_numref(value), most) > 0)
        return source_blame(s, name, why, "%s is too large: the limit is %ld", name, most);
    *out = fmpz_get_si(fmpq_numref(value));
    return true;
}

/* Whether two words differ only in case and punctuation, as Lax-Wendroff and lax_wendroff. */
static bool same_word(const char *a, const char *b) {
    static const char punctuation[] = " -_\"'()";
    for (;; a++, b++) {
        a += strspn(a, punctuation);
        b += strspn(b, punctuation);
        if (!*a || !*b || (*a | ' ') != (*b | ' '))
            return !*a && !*b;
    }
}

bool source_word(int *out, source *s, const char *name, const char *const *words, fault *why) {
    definition *d = names_find(s, name, 0);
    *out = 0;
    if (!d)
        return true;
    text written = {0};
    syntax_print(&written, s->graph, d->body);
    nearest n = {.wanted = written.data ? written.data : ""};
    for (; words[*out] && !same_word(n.wanted, words[*out]); ++*out)
        nearest_offer(&n, words[*out]);
    bool ok = words[*out] && !d->upper && !d->head->count && (d->is_word || d->usage == UNUSED);
    if (ok) {
        *d->body = (expr){.kind = EXPR_NAME, .at = d->body->at, .name = words[*out]};
        d->usage = USED;
        d->is_word = true;
    } else {
        source_blame(s, name, why, "unknown %s '%.64s'", name, n.wanted);
        if (nearest_is_close(&n))
            fault_append(why, " (the nearest is %s)", n.best);
        for (int i = 0; words[i]; i++)
            fault_append(why, "%s%s", i ? ", " : ": choose from ", words[i]);
        *out = 0;
    }
    text_clear(&written);
    return ok;
}

static bool read_entry(definition **list, source *s, const catalogue_entry *entry, fault *why) {
    return read_text(list, s, label(s, "catalogue entry ", entry->name, why), entry->text,
                     strlen(entry->text), true, why);
}

static bool blame_clash(const source *s, const char *name, const char *scheme, fault *why) {
    return source_blame(s, name, why,
                        "the scheme %s has its own %s: rename this one, or remove "
                        "`scheme` and write out g",
                        scheme, name);
}

bool source_include(source *s, const char *group, const char *name, fault *why) {
    const catalogue_entry *entry = catalogue_entries;
    while (entry->name && (strcmp(entry->group, group) != 0 || strcmp(entry->name, name) != 0))
        entry++;
    if (!entry->name)
        return source_blame(s, NULL, why, "the catalogue has no entry %s/%s", group, name);
    bool strict = !strcmp(group, "schemes");
    for (const builtin *b = builtins; strict && b->name; b++)
        if (names_find(s, b->name, 0) && strstr(entry->text, b->name))
            return blame_clash(s, b->name, name, why);
    definition *list = NULL;
    if (!read_entry(&list, s, entry, why))
        return false;
    while (list) {
        definition *own = names_find(s, list->head->name, 0);
        if (!own) {
            adopt(s, &list)->from_catalogue = true;
            continue;
        }
        if (strict && !names_is_tunable(list->head->name))
            return blame_clash(s, list->head->name, name, why);
        own->scheme_only = strict && !strcmp(list->head->name, "epsilon");
        list = list->next;
    }
    return true;
}

bool source_expand(source *s, const char *setting, const char *group, fault *why) {
    if (!names_find(s, setting, 0))
        return true;
    size_t total = 0, count = 0;
    while (catalogue_entries[total].name)
        total++;
    const char **names = arena_take(&s->arena, (total + 1) * sizeof *names, why);
    for (size_t i = 0; names && i < total; i++)
        if (!strcmp(catalogue_entries[i].group, group))
            names[count++] = catalogue_entries[i].name;
    int choice = 0;
    if (!names || !source_word(&choice, s, setting, names, why) || !names[choice])
        return false;
    source_drop(s, setting);
    return source_include(s, group, names[choice], why);
}

parameter_range source_parameter(const source *s) {
    const definition *d = s->parameter;
    return d ? (parameter_range){d->head->name, graph_value(s->graph, d->values[0]),
                                 graph_value(s->graph, d->values[1])}
             : (parameter_range){0};
}

int source_sonic_points(node *sonic, const source *s) {
    *sonic = s->sonic;
    return s->sonic_points;
}

const call_site *source_call_sites(size_t *count, const source *s) {
    *count = s->site_count;
    return s->sites;
}

/* The g of a catalogue scheme, in a scope of its own; NULL unless it takes `count` arguments. */
static definition *rival_flux(source *s, const catalogue_entry *entry, int count) {
    fault ignored;
    definition *list = NULL;
    if (strcmp(entry->group, "schemes") != 0 || !read_entry(&list, s, entry, &ignored))
        return NULL;
    for (s->scopes++; list;)
        adopt(s, &list)->scope = s->scopes;
    definition *rival = names_find(s, "g", s->scopes);
    return rival && rival->head->count == count ? rival : NULL;
}

static bool same_text(const graph *g, const definition *a, const definition *b) {
    text first = {0}, second = {0};
    syntax_print_definition(&first, g, a);
    syntax_print_definition(&second, g, b);
    bool same = first.data && second.data && !strcmp(first.data, second.data);
    text_clear(&first);
    text_clear(&second);
    return same;
}

const char *source_identify(source *s, node g, const node *inputs, int count, bool upwind) {
    fault ignored;
    const definition *own = names_find(s, "g", 0);
    /* Schemes may coincide, as upwind ones do with no sonic point: those worded alike go first. */
    for (int alike = 1; alike >= 0; alike--)
        for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++) {
            bool eligible = upwind == (strstr(entry->text, "sonic") != NULL);
            definition *rival = eligible ? rival_flux(s, entry, count) : NULL;
            if (rival && same_text(s->graph, rival, own) == alike &&
                names_resolve(s, rival, USED, &ignored) && call(s, rival, inputs, &ignored) == g)
                return entry->name;
        }
    return NULL;
}

/* Spares the helpers of a definition that a setting has replaced. */
static void spare(const source *s, const expr *e, int depth) {
    definition *d = e->kind == EXPR_NAME ? names_find(s, e->name, 0) : NULL;
    if (d && d->usage == UNUSED && !d->spared && depth < MAX_DEPTH) {
        d->spared = true;
        spare(s, d->body, depth + 1);
    }
    for (const expr *a = e->first; a; a = a->next)
        spare(s, a, depth + 1);
}

bool source_check_used(const source *s, const char *const *known, fault *why) {
    for (const definition *d = s->definitions; d; d = d->next)
        if (d->replaced)
            spare(s, d->body, 0);
    const definition *idle = s->definitions;
    while (idle &&
           (idle->usage != UNUSED || idle->spared || idle->replaced || idle->from_catalogue))
        idle = idle->next;
    if (!idle)
        return true;
    nearest n = {.wanted = idle->head->name};
    bool is_known = false;
    for (; *known; known++) {
        nearest_offer(&n, *known);
        is_known = is_known || !strcmp(*known, n.wanted);
    }
    for (const definition *d = s->definitions; d; d = d->next)
        if (d->usage == USED)
            nearest_offer(&n, d->head->name);
    if (is_known || !n.best)
        return place_blame(idle->head->at, why, "%s is unused in this problem: remove it",
                           n.wanted);
    return place_blame(idle->head->at, why,
                       "%s is unused: correct it or remove it; the nearest known name is %s",
                       n.wanted, n.best);
}

char *source_canonical(const source *s) {
    text out = {0};
    for (const char *last = "";;) {
        const definition *next = NULL;
        for (const definition *d = s->definitions; d; d = d->next)
            if (d->usage == USED && !d->replaced && strcmp(d->head->name, last) > 0 &&
                (!next || strcmp(d->head->name, next->head->name) < 0))
                next = d;
        if (!next)
            return text_take(&out);
        syntax_print_definition(&out, s->graph, next);
        last = next->head->name;
    }
}
