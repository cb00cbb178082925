/* What a problem file leaves to the catalogue and to defaults when its states are vectors. */
#ifndef INPUT_SYSTEMS_H
#define INPUT_SYSTEMS_H

#include "input/formulas.h"
#include "trusted/lang/catalogue.h"

/* Which catalogue entries suit a problem. */
typedef struct {
    const char *system; /* of data/systems, or NULL */
    int components;     /* 0 for a scalar law, and until system_count_components */
} law_kind;

/* Replaces `system = NAME` by its formulas. A helper gives way to a function of the file that has
 * its name, and takes the system's name as a prefix. */
bool system_expand(law_kind *law, source *s, fault *why);
void system_count_components(law_kind *law, source *s);
/* Reads an entry, with the system's helpers under the names that they have in this source. */
bool system_read_entry(definition **list, source *s, const law_kind *law,
                       const catalogue_entry *entry, fault *why);
/* Refuses a catalogue system's shock whose Mach number, density or pressure is out of range. */
bool system_check_states(source *s, const law_kind *law, fault *why);

#endif
