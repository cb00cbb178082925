#include "input/formulas.h"

#include <stdarg.h>
#include <string.h>

enum { MAX_DEFAULT_LENGTH = 512 };

static bool any_part(expr *e, const definition *d, formula_visit visit, void *detail) {
    for (expr *a = e ? e->first : NULL; a; a = a->next)
        if (any_part(a, d, visit, detail))
            return true;
    return e && visit(e, d, detail);
}

bool formulas_any(const definition *d, formula_visit visit, void *detail) {
    for (const definition *local = d->locals; local; local = local->next)
        if (any_part(local->body, d, visit, detail))
            return true;
    return any_part(d->body, d, visit, detail) || any_part(d->upper, d, visit, detail);
}

bool formulas_any_of_all(const source *s, formula_visit visit, void *detail) {
    for (const definition *d = s->definitions; d; d = d->next)
        if (!d->replaced && !d->is_word && formulas_any(d, visit, detail))
            return true;
    return false;
}

bool formulas_is_global(const expr *e, const definition *d) {
    return e->kind == EXPR_NAME && syntax_slot(d, e->name) < 0;
}

static bool is_named(expr *e, const definition *d, void *name) {
    return e->kind == EXPR_NAME && !strcmp(e->name, *(const char **)name) &&
           formulas_is_global(e, d);
}

bool formulas_lack(const source *s, const char *name) {
    return !names_find(s, name, 0) && formulas_any_of_all(s, is_named, (void *)&name);
}

static bool rename_part(expr *e, const definition *d, void *detail) {
    const char **names = (const char **)detail;
    if (is_named(e, d, detail))
        e->name = names[1];
    return false;
}

void formulas_rename(definition *list, const char *from, const char *to) {
    for (; list; list = list->next) {
        formulas_any(list, rename_part, (void *)(const char *[]){from, to});
        if (!strcmp(list->head->name, from))
            list->head->name = to;
    }
}

const char *formulas_join(source *s, const char *first, const char *second, fault *why) {
    size_t size = strlen(first) + strlen(second) + 2;
    char *name = arena_take(&s->arena, size, why);
    if (name)
        snprintf(name, size, "%s_%s", first, second);
    return name;
}

bool formulas_default(source *s, fault *why, const char *format, ...) {
    char line[MAX_DEFAULT_LENGTH], origin[MAX_DEFAULT_LENGTH + 32];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    snprintf(origin, sizeof origin, "the default `%s`", line);
    definition *list = NULL;
    if (!source_read(&list, s, origin, glyphs_of_ascii(origin, line, why), why))
        return false;
    source_adopt(s, &list)->from_catalogue = true;
    return true;
}
