/* Looking through definitions, and adding to them, before any name is resolved. */
#ifndef INPUT_FORMULAS_H
#define INPUT_FORMULAS_H

#include "trusted/lang/names.h"
#include "trusted/lang/source.h"

/* Visits each part of the formulas of `d`, operands first, until a visit returns true. */
typedef bool (*formula_visit)(expr *e, const definition *d, void *detail);
bool formulas_any(const definition *d, formula_visit visit, void *detail);
/* The same over every definition that stands. */
bool formulas_any_of_all(const source *s, formula_visit visit, void *detail);

/* Whether `e` is a name that is neither an argument nor a local name of `d`. */
bool formulas_is_global(const expr *e, const definition *d);
/* Whether a formula needs `name`, and nothing defines it. */
bool formulas_lack(const source *s, const char *name);
/* Renames a definition and its uses throughout `list`. */
void formulas_rename(definition *list, const char *from, const char *to);
/* "FIRST_SECOND", which lives as long as the source. */
const char *formulas_join(source *s, const char *first, const char *second, fault *why);
/* Adds one definition that the file left to its default. */
bool formulas_default(source *s, fault *why, const char *format, ...) PRINTF_LIKE(3);

#endif
