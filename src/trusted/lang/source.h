/* A parsed problem file: its definitions, and their translation into one graph. What the names
 * mean is for the problem's model to say (trusted/lang/problem.h). */
#ifndef TRUSTED_LANG_SOURCE_H
#define TRUSTED_LANG_SOURCE_H

#include "trusted/interval/sign.h"

typedef struct source source;

/* `name` labels messages. Each of `settings`, "NAME=VALUE", replaces or adds a definition. */
source *source_parse(const char *name, const char *bytes, size_t length,
                     const char *const *settings, size_t setting_count, fault *why);
void source_free(source *s);
graph *source_graph(const source *s);

/* The number of arguments of a definition (0 for a constant), or -1 if there is none. */
int source_arity(const source *s, const char *name);
/* Sets a FAULT_INPUT that points at the definition of `name`, or at the file. Returns false. */
bool source_blame(const source *s, const char *name, fault *why, const char *format, ...)
    PRINTF_LIKE(4);

/* Adds the definitions of catalogue entry GROUP/NAME that the file does not override. Of an entry
 * of "schemes", a file may override only epsilon and max_speed. */
bool source_include(source *s, const char *group, const char *name, fault *why);
/* If `setting = NAME` is present, includes that entry and drops the setting. */
bool source_expand(source *s, const char *setting, const char *group, fault *why);

/* Whether a setting, and not the file, gave the definition. */
bool source_is_setting(const source *s, const char *name);
/* Whether something that was read needs the definition. */
bool source_is_used(const source *s, const char *name);
/* Removes a definition, if there is one. Neither it nor its helpers count as unused. */
void source_drop(source *s, const char *name);
/* Lets a definition, if there is one, go unused along with its helpers. It can still be read. */
bool source_tolerate(source *s, const char *name, fault *why);

/* These mark what they read as used, and fail if it is missing or of another form. */
node source_constant(source *s, const char *name, fault *why);
node source_call(source *s, const char *name, const node *arguments, int count, fault *why);
bool source_rational(fmpq_t out, source *s, const char *name, fault *why);
bool source_integer(slong *out, source *s, const char *name, slong least, slong most, fault *why);
/* The ends of `name in [lo, hi]`, or twice the value of a rational constant. */
bool source_range(fmpq_t lo, fmpq_t hi, source *s, const char *name, fault *why);
/* The position in the NULL-ended list `words` of a setting's word; 0 if the setting is absent. */
bool source_word(int *out, source *s, const char *name, const char *const *words, fault *why);

/* The constant with a range that formulas have read so far, as OP_PARAMETER. */
parameter_range source_parameter(const source *s);
/* The built-in `sonic_points`, or -1 if no formula has read it or `sonic`; and `sonic` itself. */
int source_sonic_points(node *sonic, const source *s);
/* The name of the catalogue scheme whose g, over the file's f, lambda, end states, epsilon and
 * max_speed, is the very node `g` of the inputs; or NULL. `upwind` chooses between the
 * schemes that count the sonic points and the others. Spoils `s` for source_canonical. */
const char *source_identify(source *s, node g, const node *inputs, int count, bool upwind);

/* Fails on a definition that nothing used, naming the nearest of `known` (NULL-ended). */
bool source_check_used(const source *s, const char *const *known, fault *why);
/* The used definitions, catalogue formulas included, sorted and evenly spaced, one a line. It
 * parses to the same problem, and to the same text again. The caller frees. */
char *source_canonical(const source *s);

/* Each call of a user's function made so far: result = function(arguments). */
typedef struct {
    const char *function;
    node result;
    const node *arguments;
    int count;
} call_site;
const call_site *source_call_sites(size_t *count, const source *s);

#endif
