#include "trusted/proof/result.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

void bounds_add(bound_list *bounds, const char *name, decimal value) {
    assert(bounds->count < MAX_BOUNDS && !bounds_get(bounds, name));
    bounds->names[bounds->count] = name;
    bounds->values[bounds->count++] = value;
}

const char *bounds_get(const bound_list *bounds, const char *name) {
    for (int i = 0; i < bounds->count; i++)
        if (strcmp(bounds->names[i], name) == 0)
            return bounds->values[i].text;
    return NULL;
}

void result_set_claim(proof_result *result, const char *claim, slong count) {
    assert(strlen(claim) < sizeof result->claim);
    snprintf(result->claim, sizeof result->claim, "%s", claim);
    result->count = count;
}
