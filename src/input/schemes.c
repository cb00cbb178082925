#include "input/schemes.h"

#include "input/spelling.h"
#include "trusted/proof/bounded/problems.h"

#include <string.h>

static bool blame_clash(const source *s, const char *name, const catalogue_entry *entry,
                        fault *why) {
    return source_blame(s, name, why,
                        "the scheme %s has its own %s: rename this one, or remove "
                        "`scheme` and write out g",
                        entry->name, name);
}

bool scheme_adopt(source *s, definition *list, const catalogue_entry *entry, fault *why) {
    for (const builtin *b = builtins; b->name; b++)
        if (names_find(s, b->name, 0) && strstr(entry->text, b->name))
            return blame_clash(s, b->name, entry, why);
    while (list) {
        const char *name = list->head->name;
        definition *own = names_find(s, name, 0);
        if (!own) {
            source_adopt(s, &list)->from_catalogue = true;
            continue;
        }
        if (!names_is_tunable(name))
            return blame_clash(s, name, entry, why);
        own->scheme_only = strcmp(name, "max_speed") != 0 && !own->from_catalogue;
        list = list->next;
    }
    return true;
}

static bool include_flux(source *s, const law_kind *law, const char *name, fault *why) {
    const catalogue_entry *entry = catalogue_scheme(name, law->components, law->system);
    definition *list = NULL;
    if (!entry)
        return source_blame(s, NULL, why, "the catalogue has no entry schemes/%s", name);
    if (strstr(entry->text, "roe_right") && !names_find(s, "roe_right", 0))
        return source_blame(s, NULL, why,
                            "the scheme %s needs the eigenvectors at Roe's mean, which this system "
                            "does not define: `shockcert schemes systems/shallow_water` shows how",
                            name);
    return system_read_entry(&list, s, law, entry, why) && scheme_adopt(s, list, entry, why);
}

/* The NULL-ended names of the schemes on the whole line. They live as long as the source. */
static const char *const *shock_schemes(source *s, const law_kind *law, fault *why) {
    size_t total = 0, count = 0;
    while (catalogue_entries[total].name)
        total++;
    const char **names = (const char **)arena_take(&s->arena, (total + 1) * sizeof *names, why);
    for (const catalogue_entry *entry = catalogue_entries; names && entry->name; entry++)
        if (entry == catalogue_scheme(entry->name, law->components, law->system))
            names[count++] = entry->name;
    return names;
}

bool scheme_expand(source *s, problem_model model, const law_kind *law, fault *why) {
    const char *const *words = model == MODEL_SHOCK      ? shock_schemes(s, law, why)
                               : model == MODEL_DUCT     ? DUCT_SCHEMES
                               : model == MODEL_P_SYSTEM ? RUN_SCHEMES
                                                         : AIRFOIL_SCHEMES;
    const char *formula = model == MODEL_P_SYSTEM ? "equation" : "g";
    int choice = 0;
    if (source_arity(s, "scheme") < 0)
        return model == MODEL_SHOCK || source_arity(s, formula) >= 0 ||
               source_blame(s, NULL, why, "name a scheme, as in `scheme = %s`, or define %s",
                            words[0], formula);
    if (!words || !spelling_word(&choice, s, "scheme", words, why))
        return false;
    source_drop(s, "scheme");
    if (model == MODEL_P_SYSTEM)
        return catalogue_include(s, "p_system", words[choice], why);
    if (model == MODEL_DUCT && choice == LORENZ_2)
        return include_flux(s, law, words[0], why) && source_constant(s, "kappa", why) != NO_NODE &&
               catalogue_include(s, "duct", words[choice], why);
    return include_flux(s, law, words[choice], why);
}
