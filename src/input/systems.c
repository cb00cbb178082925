#include "input/systems.h"

#include "input/spelling.h"
#include "trusted/lang/translate.h"

#include <string.h>

/* The constants that set the strength of a catalogue system's shock. */
static const char *const STRENGTHS[] = {"mach", "froude", "compression", NULL};

bool system_read_entry(definition **list, source *s, const law_kind *law,
                       const catalogue_entry *entry, fault *why) {
    if (!catalogue_read(list, s, entry, why))
        return false;
    size_t length = law->system ? strlen(law->system) : 0;
    for (const definition *d = s->definitions; length && d; d = d->next) {
        const char *name = d->head->name;
        if (d->from_catalogue && !strncmp(name, law->system, length) && name[length] == '_')
            formulas_rename(*list, name + length + 1, name);
    }
    return true;
}

static bool give_way(definition *list, source *s, const char *system, fault *why) {
    for (const definition *d = list; d; d = d->next) {
        const char *name = d->head->name;
        const definition *own = names_find(s, name, 0);
        if (!own || !(own->head->count || d->head->count))
            continue;
        const char *other = formulas_join(s, system, name, why);
        if (!other)
            return false;
        if (!strcmp(name, "f") || names_find(s, other, 0))
            return source_blame(s, name, why,
                                "the system %s has its own %s: remove this line, or `system`",
                                system, name);
        formulas_rename(list, name, other);
    }
    return true;
}

bool system_expand(law_kind *law, source *s, fault *why) {
    *law = (law_kind){0};
    if (!source_sets(s, "system"))
        return true;
    const char *const *words = spelling_group(s, "systems", why);
    int choice = 0;
    definition *list = NULL;
    if (!words || !spelling_word(&choice, s, "system", words, why))
        return false;
    law->system = words[choice];
    const catalogue_entry *entry = catalogue_find("systems", law->system);
    bool states = names_find(s, "u_minus", 0) && names_find(s, "u_plus", 0);
    for (const char *const *name = STRENGTHS; *name && !states; name++)
        if (strstr(entry->text, *name) && !names_find(s, *name, 0))
            return source_blame(s, "system", why,
                                "the system %s needs `%s = ...`, or both u_minus and u_plus",
                                law->system, *name);
    source_drop(s, "system");
    if (!catalogue_read(&list, s, entry, why) || !give_way(list, s, law->system, why))
        return false;
    while (list)
        if (names_find(s, list->head->name, 0))
            list = list->next;
        else
            source_adopt(s, &list)->from_catalogue = true;
    return true;
}

/* A fault here comes up again when the problem is read. */
void system_count_components(law_kind *law, source *s) {
    fault ignored;
    definition *d = names_require(s, "u_minus", 0, TOLERATED, &ignored);
    value v = d && d->has_vectors ? translate_definition(s, d, NULL, &ignored) : 0;
    law->components = v == NO_NODE ? 2 : value_length(s, v);
}

static value constant(source *s, const char *name, fault *why) {
    return translate_definition(s, names_require(s, name, 0, TOLERATED, why), NULL, why);
}

static bool check_above_1(source *s, const char *name, const char *reason, fault *why) {
    value v = constant(s, name, why);
    if (v == NO_NODE)
        return false;
    graph *g = s->graph;
    return (!value_length(s, v) &&
            sign_of(g, graph_sub(g, v, graph_fraction(g, 1, 1)), s->parameter) > 0) ||
           source_blame(s, name, why, "%s must be a number above 1: %s", name, reason);
}

static bool check_positive(source *s, const law_kind *law, const char *quantity, const char *state,
                           fault *why) {
    const char *renamed = formulas_join(s, law->system, quantity, why);
    if (!renamed)
        return false;
    definition *d =
        names_find(s, renamed, 0) ? names_find(s, renamed, 0) : names_find(s, quantity, 0);
    if (!d || !d->from_catalogue)
        return true;
    value u = constant(s, state, why);
    value v = u != NO_NODE && names_resolve(s, d, TOLERATED, why)
                  ? translate_definition(s, d, &u, why)
                  : NO_NODE;
    /* A sign that cannot be decided is left to the proof. */
    return v != NO_NODE &&
           (value_length(s, v) ||
            (!graph_is(s->graph, v, 0) && sign_of(s->graph, v, s->parameter) >= 0) ||
            source_blame(s, state, why, "the %s of %s is %s, and must be positive", quantity, state,
                         graph_is(s->graph, v, 0) ? "0" : "negative"));
}

/* The length of the system's own u_minus. */
static int own_length(source *s, const law_kind *law, fault *why) {
    definition *d = NULL;
    catalogue_read(&d, s, catalogue_find("systems", law->system), why);
    while (d && strcmp(d->head->name, "u_minus") != 0)
        d = d->next;
    return d ? d->body->count : -1;
}

static bool check_state(source *s, const law_kind *law, const char *state, fault *why) {
    value u = constant(s, state, why);
    int length = own_length(s, law, why);
    if (u == NO_NODE || length < 0)
        return false;
    if (value_rank(s, u) != 1 || value_length(s, u) != length)
        return source_blame(s, state, why,
                            "mismatched lengths: %s is %s, but the system %s has %d components",
                            state, value_describe(s, u).text, law->system, length);
    return check_positive(s, law, "density", state, why) &&
           check_positive(s, law, "depth", state, why) &&
           check_positive(s, law, "pressure", state, why);
}

bool system_check_states(source *s, const law_kind *law, fault *why) {
    if (!law->system)
        return true;
    const char *formulas = catalogue_find("systems", law->system)->text;
    for (const char *const *name = STRENGTHS; *name; name++)
        if (strstr(formulas, *name) && names_find(s, *name, 0) &&
            !check_above_1(s, *name,
                           name == STRENGTHS ? "a shock needs a supersonic Mach number upstream"
                                             : "otherwise there is no shock",
                           why))
            return false;
    return (!strstr(formulas, "(gamma - 1)*") ||
            check_above_1(s, "gamma", "it is the ratio of specific heats", why)) &&
           check_state(s, law, "u_minus", why) && check_state(s, law, "u_plus", why);
}
