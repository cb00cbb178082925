#include "trusted/cert/header.h"

#include "trusted/cert/methods.h"
#include "trusted/cert/problems.h"
#include "trusted/json/fields.h"

#include <string.h>

bool header_is(const json_t *header, const char *format) {
    const char *found = json_string_value(json_object_get(header, "format"));
    return found && !strcmp(found, format);
}

static bool check_format(const json_t *header, const char *format, fault *why) {
    if (header_is(header, format))
        return true;
    if (header_is(header, SHARD_FORMAT))
        return fault_refuse(why, "a shard proves nothing until it is merged with the others");
    if (header_is(header, CERTIFICATE_FORMAT))
        return fault_refuse(why, "this is a whole certificate, not a shard");
    return fault_refuse(why, "not a shockcert file");
}

bool header_check(const json_t *header, const char *format, fault *why) {
    slong version = 0;
    if (!check_format(header, format, why) ||
        !field_integer(&version, header, "version", 0, WORD_MAX, why))
        return false;
    if (version != FORMAT_VERSION)
        return fault_refuse(why, "the format has version %ld, and this program reads version %d",
                            version, FORMAT_VERSION);
    return field_string(header, "problem", why) && field_string(header, "method", why) &&
           field_object(header, "setup", why);
}

problem *header_problem(const json_t *header, fault *why) {
    const char *method = field_string(header, "method", why);
    problem *pr = problem_parse_canonical(field_string(header, "problem", why), why);
    if (!pr) {
        fault_prepend(why, "its problem does not parse: ");
        return NULL;
    }
    const cert_method *found = cert_method_find(method);
    if (found && cert_method_suits(found, pr, why)) {
        pr->method = found->name;
        return pr;
    }
    if (!found)
        fault_write(why, FAULT_REFUSED, "the method \"%.40s\" does not apply: the problem's is %s",
                    method, pr->method);
    problem_free(pr);
    return NULL;
}
