#include "trusted/base/fault.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void fault_write(fault *why, fault_kind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    why->kind = kind;
    why->findings = 0;
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
}

void fault_append(fault *why, const char *format, ...) {
    size_t used = strlen(why->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message + used, sizeof why->message - used, format, arguments);
    va_end(arguments);
}

void fault_prepend(fault *why, const char *format, ...) {
    fault before = *why;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
    fault_append(why, "%s", before.message);
}
