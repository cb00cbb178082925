/* A parsed problem: its definitions, and their translation into one graph. What the names
 * mean is for the problem's model to say (trusted/lang/problem.h). */
#ifndef TRUSTED_LANG_SOURCE_H
#define TRUSTED_LANG_SOURCE_H

#include "trusted/interval/sign.h"
#include "trusted/lang/call_site.h"

typedef struct source source;

/* With no definitions. `name` labels messages. */
source *source_new(const char *name, fault *why);
/* From plain ASCII, such as canonical text. */
source *source_parse(const char *name, const char *string, fault *why);
void source_free(source *s);
graph *source_graph(const source *s);

/* The number of arguments of a definition (0 for a constant), or -1 if there is none. */
int source_arity(const source *s, const char *name);
/* Sets a FAULT_INPUT that points at the definition of `name`, or at the file. Returns false. */
bool source_blame(const source *s, const char *name, fault *why, const char *format, ...)
    PRINTF_LIKE(4);

/* Parses the glyphs, which may be NULL after a failure, and frees them. `origin` is copied. */
struct definition;
struct glyph;
bool source_read(struct definition **list, source *s, const char *origin, struct glyph *glyphs,
                 fault *why);
/* Moves the first definition of `list` to the end of the table. */
struct definition *source_adopt(source *s, struct definition **list);
/* Moves all of them, and fails if there is none or a name is taken. */
bool source_define(source *s, struct definition *list, fault *why);

/* Whether `name` is defined and no formula mentions it. Only then is it one of the settings whose
 * names are not reserved. */
bool source_sets(const source *s, const char *name);
/* Whether something that was read needs the definition. */
bool source_is_used(const source *s, const char *name);
/* Removes a definition, if there is one. Neither it nor its helpers count as unused. */
void source_drop(source *s, const char *name);

/* These mark what they read as used, and fail if it is missing or of another form. */
node source_constant(source *s, const char *name, fault *why);
node source_call(source *s, const char *name, const node *arguments, int count, fault *why);
/* For a value with `n` components; with n = 1, a number. */
bool source_components(node *out, source *s, const char *name, const node *arguments, int count,
                       int n, fault *why);
bool source_rational(fmpq_t out, source *s, const char *name, fault *why);
bool source_integer(slong *out, source *s, const char *name, slong least, slong most, fault *why);
/* The ends of `name in [lo, hi]`, or twice the value of a rational constant. */
bool source_range(fmpq_t lo, fmpq_t hi, source *s, const char *name, fault *why);
/* The position in the NULL-ended list `words` of a setting's word; 0 if the setting is absent. */
bool source_word(int *out, source *s, const char *name, const char *const *words, fault *why);
/* The same with the default that `out` holds. */
bool source_choice(int *out, source *s, const char *name, const char *const *words, fault *why);

/* The constant with a range that formulas have read so far, as OP_PARAMETER. */
parameter_range source_parameter(const source *s);
/* The built-in `sonic_points`, or -1 if no formula has read it or `sonic`; and `sonic` itself. */
int source_sonic_points(node *sonic, const source *s);

/* The used definitions, catalogue formulas included, sorted and evenly spaced, one a line. It
 * parses to the same problem, and to the same text again. The caller frees. */
char *source_canonical(const source *s);

/* The calls made so far that involve no vector. */
const call_site *source_call_sites(size_t *count, const source *s);

#endif
