#include "search/method.h"

#include <string.h>

#define METHOD(name) extern const search_method name##_search;
#include "trusted/cert/methods.def"
#undef METHOD

const search_method *search_method_find(const char *name) {
    static const search_method *const methods[] = {
#define METHOD(name) &name##_search,
#include "trusted/cert/methods.def"
        NULL};
    const search_method *const *method = methods;
    while (*method && strcmp((*method)->name, name) != 0)
        method++;
    return *method;
}
