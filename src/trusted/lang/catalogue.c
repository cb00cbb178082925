#include "trusted/lang/catalogue.h"

#include "trusted/lang/names.h"

#include <string.h>

const catalogue_entry *catalogue_find(const char *group, const char *name) {
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
        if (!strcmp(entry->group, group) && !strcmp(entry->name, name))
            return entry;
    return NULL;
}

const catalogue_entry *catalogue_scheme(const char *name, bool vectors, const char *system) {
    const catalogue_entry *entry = system ? catalogue_find(system, name) : NULL;
    if (!entry && vectors)
        entry = catalogue_find("system_schemes", name);
    if (entry)
        return entry;
    /* Most scalar formulas would be another scheme on vectors, so an entry must say otherwise. */
    entry = catalogue_find("schemes", name);
    return entry && (!vectors || strstr(entry->text, "# It serves systems too.")) ? entry : NULL;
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
