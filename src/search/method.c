#include "search/method.h"

#include "trusted/cert/methods.h"

#include <string.h>

#define METHOD(name) extern const search_method name##_search;
#include "trusted/cert/methods.def"
#undef METHOD

static const search_method *const METHODS[] = {
#define METHOD(name) &name##_search,
#include "trusted/cert/methods.def"
    NULL};

const search_method *search_method_find(const char *name) {
    const search_method *const *method = METHODS;
    while (*method && strcmp((*method)->name, name) != 0)
        method++;
    return *method;
}

static void explain_none(const problem *pr, fault *why) {
    const char *property = PROPERTY_WORDS[pr->property];
    if (pr->names_method) {
        (void)cert_method_suits(cert_method_find(pr->method), pr, why);
        return;
    }
    for (const search_method *const *method = METHODS; *method; method++) {
        const cert_method *theorem = cert_method_find((*method)->name);
        char who[96];
        snprintf(who, sizeof who, "the theorem for property = %s", property);
        if (theorem->property && !strcmp(theorem->property, property) &&
            !problem_within(pr, theorem->kinds, who, why)) {
            if (problem_kinds(pr) & ~theorem->kinds & KIND_SYSTEM)
                fault_append(why, ". Try --set property=best");
            return;
        }
    }
    fault_write(why, FAULT_REFUSED, "no method proves property = %s for this problem", property);
}

bool search_method_exists(const problem *pr) {
    fault ignored;
    for (const search_method *const *method = METHODS; *method; method++)
        if (cert_method_suits(cert_method_find((*method)->name), pr, &ignored))
            return true;
    return false;
}

const search_method *search_method_choose(const problem *pr, fault *why) {
    const search_method *first = NULL;
    for (const search_method *const *method = METHODS; *method; method++) {
        fault ignored;
        if (!cert_method_suits(cert_method_find((*method)->name), pr, &ignored))
            continue;
        if (!(*method)->applies || (*method)->applies(pr))
            return *method;
        first = first ? first : *method;
    }
    if (!first)
        explain_none(pr, why);
    return first;
}
