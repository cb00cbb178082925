#include "trusted/cert/methods.h"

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
