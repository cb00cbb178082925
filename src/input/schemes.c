#include "input/schemes.h"

#include "input/spelling.h"
#include "trusted/lang/catalogue.h"
#include "trusted/proof/bounded/problems.h"

#include <string.h>

static bool blame_clash(const source *s, const char *name, const char *scheme, fault *why) {
    return source_blame(s, name, why,
                        "the scheme %s has its own %s: rename this one, or remove "
                        "`scheme` and write out g",
                        scheme, name);
}

/* Of an entry of "schemes", a file may override only epsilon and max_speed. */
static bool include_flux(source *s, const char *name, fault *why) {
    const catalogue_entry *entry = catalogue_find("schemes", name);
    for (const builtin *b = builtins; entry && b->name; b++)
        if (names_find(s, b->name, 0) && strstr(entry->text, b->name))
            return blame_clash(s, b->name, name, why);
    definition *list = NULL;
    if (entry && !catalogue_read(&list, s, entry, why))
        return false;
    for (; list; list = list->next) {
        definition *own = names_find(s, list->head->name, 0);
        if (own && !names_is_tunable(list->head->name))
            return blame_clash(s, list->head->name, name, why);
        if (own)
            own->scheme_only = !strcmp(list->head->name, "epsilon");
    }
    return catalogue_include(s, "schemes", name, why);
}

/* The NULL-ended names of the schemes on the whole line. They live as long as the source. */
static const char *const *shock_schemes(source *s, fault *why) {
    size_t total = 0, count = 0;
    while (catalogue_entries[total].name)
        total++;
    const char **names = arena_take(&s->arena, (total + 1) * sizeof *names, why);
    for (size_t i = 0; names && i < total; i++)
        if (!strcmp(catalogue_entries[i].group, "schemes"))
            names[count++] = catalogue_entries[i].name;
    return names;
}

bool scheme_expand(source *s, problem_model model, fault *why) {
    const char *const *words = model == MODEL_SHOCK      ? shock_schemes(s, why)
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
        return include_flux(s, words[0], why) && source_constant(s, "kappa", why) != NO_NODE &&
               catalogue_include(s, "duct", words[choice], why);
    return include_flux(s, words[choice], why);
}
