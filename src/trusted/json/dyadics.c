#include "trusted/json/dyadics.h"

#include <math.h>

bool field_dyadics(double *values, slong count, slong stride, const json_t *object, const char *key,
                   fault *why) {
    const slong most = (slong)1 << 53;
    slong exponent, mantissa;
    const json_t *list = field_array(object, key, 1, (size_t)count + 1, why);
    if (!list || !field_integer(&exponent, json_array_get(list, 0), NULL, -MAX_DYADIC_EXPONENT,
                                MAX_DYADIC_EXPONENT, why))
        return false;
    for (size_t n = 1; n < json_array_size(list); n++) {
        if (!field_integer(&mantissa, json_array_get(list, n), NULL, -most, most, why))
            return false;
        values[(slong)(n - 1) * stride] = ldexp((double)mantissa, (int)exponent);
    }
    return true;
}

bool field_table(double *values, table_shape shape, const json_t *object, const char *key,
                 fault *why) {
    const json_t *lists = field_array(object, key, (size_t)shape.lists, (size_t)shape.lists, why);
    for (slong n = 0; lists && n < shape.lists; n++)
        if (!field_dyadics(values + n * shape.spacing, shape.count, shape.stride,
                           json_array_get(lists, (size_t)n), NULL, why)) {
            fault_prepend(why, "in \"%s\": ", key);
            return false;
        }
    return lists != NULL;
}
