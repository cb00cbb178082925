#include "trusted/lang/catalogue.h"

#include "trusted/lang/translate.h"

#include <string.h>

const catalogue_entry *catalogue_find(const char *group, const char *name) {
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
        if (!strcmp(entry->group, group) && !strcmp(entry->name, name))
            return entry;
    return NULL;
}

bool catalogue_read(definition **list, source *s, const catalogue_entry *entry, fault *why) {
    char origin[2 * MAX_NAME_LENGTH];
    snprintf(origin, sizeof origin, "catalogue entry %s", entry->name);
    return source_read(list, s, origin, glyphs_of_ascii(origin, entry->text, why), why);
}

bool catalogue_include(source *s, const char *group, const char *name, fault *why) {
    const catalogue_entry *entry = catalogue_find(group, name);
    definition *list = NULL;
    if (!entry)
        return source_blame(s, NULL, why, "the catalogue has no entry %s/%s", group, name);
    if (!catalogue_read(&list, s, entry, why))
        return false;
    while (list)
        if (names_find(s, list->head->name, 0))
            list = list->next;
        else
            source_adopt(s, &list)->from_catalogue = true;
    return true;
}

/* The g of a catalogue scheme, in a scope of its own; NULL unless it takes `count` arguments. */
static definition *rival_flux(source *s, const catalogue_entry *entry, int count) {
    fault ignored;
    definition *list = NULL;
    if (strcmp(entry->group, "schemes") != 0 || !catalogue_read(&list, s, entry, &ignored))
        return NULL;
    for (s->scopes++; list;)
        source_adopt(s, &list)->scope = s->scopes;
    definition *rival = names_find(s, "g", s->scopes);
    return rival && rival->head->count == count ? rival : NULL;
}

const char *catalogue_identify(source *s, node g, const node *inputs, int count, bool upwind) {
    fault ignored;
    const definition *own = names_find(s, "g", 0);
    /* Schemes may coincide, as upwind ones do with no sonic point: those worded alike go first. */
    for (int alike = 1; alike >= 0; alike--)
        for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++) {
            bool eligible = upwind == (strstr(entry->text, "sonic") != NULL);
            definition *rival = eligible ? rival_flux(s, entry, count) : NULL;
            if (rival && syntax_same(s->graph, rival, s->graph, own) == alike &&
                names_resolve(s, rival, USED, &ignored) &&
                translate_definition(s, rival, inputs, &ignored) == g)
                return entry->name;
        }
    return NULL;
}
