#include "tools/report/components.h"

#include "trusted/lang/catalogue.h"

#include <stdio.h>
#include <string.h>

/* The first line of a system's file ends with its components, as in "(h, h u)". */
static const char *listed_name(const char *system, slong a) {
    const catalogue_entry *entry = system ? catalogue_find("systems", system) : NULL;
    const char *at = entry ? entry->text + strcspn(entry->text, "(\n") : "";
    for (; a > 0 && (*at == '(' || *at == ','); a--)
        at += 1 + strcspn(at + 1, ",)\n");
    return *at == '(' || *at == ',' ? at + 1 + strspn(at + 1, " ") : NULL;
}

component_name component_name_of(const problem *pr, slong a) {
    component_name out = {"u"};
    const char *name = listed_name(pr->shock.system.name, a);
    if (name)
        snprintf(out.text, sizeof out.text, "u[%d] (%.*s)", (int)a + 1,
                 (int)FLINT_MIN(strcspn(name, ",)\n"), 20), name);
    else if (pr->shock.system.n > 1)
        snprintf(out.text, sizeof out.text, "u[%d]", (int)a + 1);
    return out;
}
