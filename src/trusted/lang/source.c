#include "trusted/lang/source.h"

#include "trusted/lang/translate.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A copy that lives as long as the source. */
static const char *keep(source *s, const char *string, fault *why) {
    size_t size = strlen(string) + 1;
    char *copy = arena_take(&s->arena, size, why);
    return copy ? memcpy(copy, string, size) : NULL;
}

source *source_new(const char *name, fault *why) {
    source *s = calloc(1, sizeof *s);
    if (s)
        *s = (source){
            .graph = graph_new(), .sonic_points = -1, .sonic = NO_NODE, .sign_budget = SIGN_BUDGET};
    if (s && s->graph && (s->name = keep(s, name, why)))
        return s;
    (void)fault_memory(why);
    source_free(s);
    return NULL;
}

bool source_read(definition **list, source *s, const char *origin, glyph *glyphs, fault *why) {
    bool ok = glyphs && (origin = keep(s, origin, why)) &&
              syntax_parse(list, &s->arena, s->graph, origin, glyphs, why);
    free(glyphs);
    return ok;
}

definition *source_adopt(source *s, definition **list) {
    definition *d = *list, **end = &s->definitions;
    while (*end)
        end = &(*end)->next;
    *list = d->next;
    d->next = NULL;
    return *end = d;
}

bool source_define(source *s, definition *list, fault *why) {
    if (!list)
        return fault_set(why, FAULT_INPUT, "%s: the file is empty, or holds only comments",
                         s->name);
    while (list) {
        const expr *head = list->head;
        const definition *earlier = names_find(s, head->name, 0);
        int reserved = builtin_find(head->name);
        if (reserved >= 0 && builtins[reserved].kind < BUILTIN_SONIC)
            return place_blame(head->at, why, "%s is built in: remove this or rename it",
                               head->name);
        if (earlier)
            return place_blame(head->at, why, "%s is defined twice, first on line %d: remove one",
                               head->name, earlier->head->at.line);
        source_adopt(s, &list);
    }
    return true;
}

source *source_parse(const char *name, const char *string, fault *why) {
    source *s = source_new(name, why);
    definition *list = NULL;
    if (s && source_read(&list, s, name, glyphs_of_ascii(name, string, why), why) &&
        source_define(s, list, why))
        return s;
    source_free(s);
    return NULL;
}

void source_free(source *s) {
    if (!s)
        return;
    arena_free(s->arena);
    graph_free(s->graph);
    free(s->calls[0].sites);
    free(s->calls[1].sites);
    free(s->vectors);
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

static bool mentions(const expr *e, const char *name) {
    bool found = e && e->kind == EXPR_NAME && !strcmp(e->name, name);
    for (const expr *a = e ? e->first : NULL; a && !found; a = a->next)
        found = mentions(a, name);
    return found;
}

bool source_sets(const source *s, const char *name) {
    for (const definition *d = s->definitions; d; d = d->next) {
        bool found = mentions(d->body, name) || mentions(d->upper, name);
        for (const definition *local = d->locals; local; local = local->next)
            found = found || mentions(local->body, name);
        if (found && !d->is_word && syntax_slot(d, name) < 0)
            return false;
    }
    return names_find(s, name, 0);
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

node source_call(source *s, const char *name, const node *arguments, int count, fault *why) {
    value v = translate_definition(s, names_require(s, name, count, USED, why), arguments, why);
    if (!value_length(s, v))
        return v;
    source_blame(s, name, why, "%s must be a number, but it is %s%s", name,
                 value_describe(s, v).text,
                 count ? "; group with ( and )" : "; a range has two ends, as in [2/5, 3/5]");
    return NO_NODE;
}

bool source_components(node *out, source *s, const char *name, const node *arguments, int count,
                       int n, fault *why) {
    return translate_state(out, s, names_require(s, name, count, USED, why), arguments, n, why);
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

bool source_choice(int *out, source *s, const char *name, const char *const *words, fault *why) {
    definition *d = names_find(s, name, 0);
    if (!d)
        return true;
    const expr *e = d->body;
    bool bare = e->kind == EXPR_NAME && !e->first && !e->primes && !d->upper && !d->head->count &&
                !d->locals;
    for (int i = 0; bare && words[i]; i++)
        if (!strcmp(e->name, words[i])) {
            d->usage = USED;
            d->is_word = true;
            /* A setting at its default leaves no trace in the canonical text. */
            d->replaced = i == *out;
            *out = i;
            return true;
        }
    return source_blame(s, name, why, "unknown %s", name);
}

bool source_word(int *out, source *s, const char *name, const char *const *words, fault *why) {
    *out = 0;
    return source_choice(out, s, name, words, why);
}

parameter_range source_parameter(const source *s) {
    return s->parameter;
}

int source_sonic_points(node *sonic, const source *s) {
    *sonic = s->sonic;
    return s->sonic_points;
}

const call_site *source_call_sites(size_t *count, const source *s) {
    *count = s->calls[0].count;
    return s->calls[0].sites;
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
