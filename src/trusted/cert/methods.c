#include "trusted/cert/methods.h"

#include "trusted/cert/problems.h"

#include <string.h>

#define METHOD(name) extern const cert_method name##_method;
#include "trusted/cert/methods.def"
#undef METHOD

const cert_method *cert_method_find(const char *name) {
    static const cert_method *const methods[] = {
#define METHOD(name) &name##_method,
#include "trusted/cert/methods.def"
        NULL};
    const cert_method *const *method = methods;
    while (*method && strcmp((*method)->name, name) != 0)
        method++;
    return *method;
}

bool cert_method_suits(const cert_method *method, const problem *pr, fault *why) {
    const char *property = PROPERTY_WORDS[pr->property];
    bool fixed = pr->model != MODEL_SHOCK || pr->names_method;
    /* Jiang and Yu's theorem has a claim of its own, so a problem must ask for it. */
    bool special = method == &jiang_yu_method || problem_is_model(method->name);
    if (fixed ? strcmp(method->name, pr->method) != 0 : special)
        return fault_refuse(why, "the method \"%s\" does not apply: the problem's is %s",
                            method->name, pr->method);
    if (special ? pr->property != PROPERTY_STABLE : strcmp(method->property, property) != 0)
        return fault_refuse(why,
                            "the method \"%s\" does not apply: it does not prove property = %s",
                            method->name, property);
    char who[64];
    snprintf(who, sizeof who, "the method %s", method->name);
    return problem_within(pr, method->kinds, who, why);
}
