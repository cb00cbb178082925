#include "trusted/lang/names.h"

#include <string.h>

const builtin builtins[] = {{"sqrt", BUILTIN_UNARY, 1, OP_SQRT},
                            {"exp", BUILTIN_UNARY, 1, OP_EXP},
                            {"log", BUILTIN_UNARY, 1, OP_LOG},
                            {"sin", BUILTIN_UNARY, 1, OP_SIN},
                            {"cos", BUILTIN_UNARY, 1, OP_COS},
                            {"abs", BUILTIN_UNARY, 1, OP_ABS},
                            {"min", BUILTIN_EXTREME, 2, OP_MIN},
                            {"max", BUILTIN_EXTREME, 2, OP_MAX},
                            {"if", BUILTIN_IF, 3, OP_IF},
                            {"pi", BUILTIN_PI, 0, OP_PI},
                            {"conjugate", BUILTIN_CONJUGATE, 2, OP_ROOT},
                            {"sonic", BUILTIN_SONIC, 0, OP_ROOT},
                            {"sonic_points", BUILTIN_SONIC_POINTS, 0, OP_RATIONAL},
                            {0}};

int builtin_find(const char *name) {
    for (int i = 0; builtins[i].name; i++)
        if (!strcmp(builtins[i].name, name))
            return i;
    return -1;
}

bool names_is_tunable(const char *name) {
    static const char *const tunables[] = {"epsilon", "max_speed", "delta", "k2", "k4", "theta"};
    for (size_t i = 0; i < sizeof tunables / sizeof *tunables; i++)
        if (!strcmp(name, tunables[i]))
            return true;
    return false;
}

definition *names_find(const source *s, const char *name, int scope) {
    for (definition *d = s->definitions; d; d = d->next)
        if (d->scope == scope && !d->replaced && !strcmp(d->head->name, name))
            return d;
    return NULL;
}

/* A scheme under comparison sees its own definitions, and of the file's only f and constants. */
static definition *look_up(const source *s, const char *name, int scope) {
    definition *own = scope ? names_find(s, name, scope) : NULL, *outer = names_find(s, name, 0);
    if (scope && builtin_find(name) >= 0)
        return NULL;
    if (scope && outer && outer->head->count && strcmp(name, "f") != 0)
        return own;
    return own && !(outer && own->tunable) ? own : outer;
}

static bool blame_missing(const source *s, const char *name, place at, fault *why) {
    (void)place_blame(at, why, "%s is not defined", name);
    if (s->suggest)
        s->suggest(s, name, at, why);
    return false;
}

static bool check_arity(const char *name, int has, int given, place at, fault *why) {
    if (has == given)
        return true;
    if (!has)
        return place_blame(at, why, "%s is no function: for a product, write %s*(...)", name, name);
    return place_blame(at, why, "%s takes %d argument%s, not %d", name, has, has > 1 ? "s" : "",
                       given);
}

bool names_descend(source *s, place at, fault *why) {
    return ++s->depth <= MAX_DEPTH ||
           place_blame(at, why, "the definitions are nested too deeply: the limit is %d levels",
                       MAX_DEPTH);
}

static bool resolve_builtin(source *s, expr *e, usage level, fault *why) {
    e->builtin = builtin_find(e->name);
    if (e->builtin < 0) {
        blame_missing(s, e->name, e->at, why);
        if (e->first)
            fault_append(why,
                         "; the built-in functions are sqrt, exp, log, sin, cos, abs, min, max "
                         "and if, and `shockcert schemes` lists more");
        return false;
    }
    builtin b = builtins[e->builtin];
    int given = b.kind == BUILTIN_EXTREME ? FLINT_MIN(e->count, b.arity) : e->count;
    if (!check_arity(e->name, b.arity, given, e->at, why))
        return false;
    return b.kind < BUILTIN_CONJUGATE ||
           (names_require(s, "f", 1, level, why) && names_require(s, "u_minus", 0, level, why) &&
            (b.kind == BUILTIN_CONJUGATE || names_require(s, "u_plus", 0, level, why)));
}

static bool resolve_name(source *s, const definition *d, expr *e, usage level, fault *why) {
    e->slot = syntax_slot(d, e->name);
    e->target = e->slot < 0 ? look_up(s, e->name, d->scope) : NULL;
    for (definition *local = d->locals; local; local = local->next)
        if (!strcmp(local->head->name, e->name))
            e->target = local;
    if (e->primes && (!e->target || e->target->head->count != 1))
        return place_blame(e->at, why, "%s' needs %s to be defined as a function of one argument",
                           e->name, e->name);
    if (e->slot >= 0 && !e->target)
        return check_arity(e->name, 0, e->count, e->at, why);
    if (!e->target)
        return resolve_builtin(s, e, level, why);
    if (e->target->scheme_only && !d->from_catalogue)
        return place_blame(e->at, why,
                           "%s also sets the scheme's own %s: give this constant another name",
                           e->name, e->name);
    return check_arity(e->name, e->target->head->count, e->count, e->at, why) &&
           names_resolve(s, e->target, level, why);
}

/* `d` is the definition whose names `e` sees. `testing` says whether a condition belongs here. */
static bool resolve(source *s, definition *d, expr *e, bool testing, usage level, fault *why) {
    if (expr_is_condition(e) != testing)
        return place_blame(e->at, why, "%s if(a < b, x, y)",
                           testing ? "expected a comparison, as in" : "a comparison belongs in");
    bool ok =
        names_descend(s, e->at, why) && (e->kind != EXPR_NAME || resolve_name(s, d, e, level, why));
    d->has_vectors |=
        e->kind == EXPR_VECTOR || e->kind == EXPR_INDEX || (e->target && e->target->has_vectors);
    bool joins = testing && e->kind != EXPR_COMPARISON;
    bool branches = e->kind == EXPR_NAME && !strcmp(e->name, "if");
    for (expr *a = e->first; ok && a; a = a->next)
        ok = resolve(s, d, a, joins || (branches && a == e->first), level, why);
    s->depth--;
    return ok;
}

bool names_resolve(source *s, definition *d, usage level, fault *why) {
    if (d->visiting)
        return place_blame(d->head->at, why,
                           "%s is defined in terms of itself: the definitions "
                           "form a cycle",
                           d->head->name);
    if (d->is_word)
        return place_blame(d->head->at, why, "%s is a setting: no formula can use it",
                           d->head->name);
    if (d->usage >= level)
        return true;
    d->visiting = true;
    definition *top = d->owner ? d->owner : d;
    bool ok = resolve(s, top, d->body, false, level, why) &&
              (!d->upper || resolve(s, top, d->upper, false, level, why));
    d->visiting = false;
    for (const definition *local = d->locals; ok && local; local = local->next)
        if (local->usage == UNUSED)
            ok = place_blame(local->head->at, why, "%s is local to %s, which does not use it",
                             local->head->name, d->head->name);
    if (ok)
        d->usage = level;
    return ok;
}

definition *names_require(source *s, const char *name, int arity, usage level, fault *why) {
    definition *d = names_find(s, name, 0);
    if (!d)
        blame_missing(s, name, (place){s->name, 0, 0}, why);
    else if (d->head->count != arity && !arity)
        place_blame(d->head->at, why, "%s must be a constant, with no arguments", name);
    else if (d->head->count != arity)
        place_blame(d->head->at, why, "%s must be a function of %d argument%s, as in %s(%s) = ...",
                    name, arity, arity > 1 ? "s" : "", name, arity > 1 ? "a, ..." : "u");
    else if (names_resolve(s, d, level, why))
        return d;
    return NULL;
}
