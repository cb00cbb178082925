#include "trusted/proof/jiang_yu/codec.h"

#include "trusted/json/fields.h"

#include <math.h>
#include <string.h>

enum { PLAIN_BITS = 256 };

/* A number in a string, rounded to a double. */
static bool read_double(double *out, const json_t *object, const char *key, arf_rnd_t direction,
                        fault *why) {
    SCOPED(fmpq, value);
    SCOPED(arf, rounded);
    bool ok = field_rational(value, object, key, why);
    if (ok) {
        arf_set_fmpq(rounded, value, 53, direction);
        *out = arf_get_d(rounded, direction);
    }
    return ok && (fabs(*out) <= 1e300 ||
                  fault_refuse(why, "\"%s\" is too large: the limit is 1e300", key));
}

static bool read_helper(jy_helper *h, const json_t *object, fault *why) {
    if (!fields_only(object, "name reach value first second", why))
        return false;
    const char *name = field_string(object, "name", why);
    if (!name)
        return false;
    if (strlen(name) >= JY_NAME_SIZE)
        return fault_refuse(why, "a helper's name is too large: the limit is %d bytes",
                            JY_NAME_SIZE - 1);
    memcpy(h->name, name, strlen(name) + 1);
    return read_double(&h->reach, object, "reach", ARF_RND_CEIL, why) &&
           read_double(h->size, object, "value", ARF_RND_CEIL, why) &&
           read_double(h->size + 1, object, "first", ARF_RND_CEIL, why) &&
           read_double(h->size + 2, object, "second", ARF_RND_CEIL, why);
}

static bool read_gamma(jy_gamma *gamma, const json_t *setup, fault *why) {
    const json_t *helpers = field_array(setup, "helpers", 0, JY_MAX_HELPERS, why);
    if (!helpers)
        return false;
    gamma->helper_count = (int)json_array_size(helpers);
    for (int i = 0; i < gamma->helper_count; i++)
        if (!read_helper(gamma->helpers + i, json_array_get(helpers, (size_t)i), why))
            return false;
    return read_double(&gamma->lo, setup, "lo", ARF_RND_FLOOR, why) &&
           read_double(&gamma->hi, setup, "hi", ARF_RND_CEIL, why) &&
           read_double(&gamma->gamma1, setup, "gamma1", ARF_RND_CEIL, why) &&
           read_double(&gamma->gamma2, setup, "gamma2", ARF_RND_CEIL, why);
}

bool jy_setup_read(jy_setup *s, const json_t *setup, fault *why) {
    return fields_only(setup, "alpha beta sigma J origin M Y lo hi gamma1 gamma2 helpers", why) &&
           field_rational(s->alpha, setup, "alpha", why) &&
           field_rational(s->beta, setup, "beta", why) &&
           field_rational(s->sigma, setup, "sigma", why) &&
           field_integer(&s->J, setup, "J", 1, MAX_WINDOW, why) &&
           field_rational(s->origin, setup, "origin", why) &&
           field_integer(&s->M, setup, "M", 1, JY_MAX_M, why) &&
           read_double(&s->Y, setup, "Y", ARF_RND_CEIL, why) && read_gamma(&s->gamma, setup, why);
}

/* An integer, or a string of its digits if a double cannot hold it. */
static bool read_mantissa(fmpz_t out, const json_t *value, fault *why) {
    if (json_is_integer(value)) {
        fmpz_set_si(out, json_integer_value(value));
        return true;
    }
    SCOPED(fmpq, number);
    bool ok = field_rational(number, value, NULL, why);
    if (ok && !fmpz_is_one(fmpq_denref(number)))
        ok = fault_refuse(why, "a coefficient is not an integer");
    if (ok && fmpz_bits(fmpq_numref(number)) > JY_MAX_BITS)
        ok = fault_refuse(why, "a coefficient is too large: the limit is %d bits", JY_MAX_BITS);
    fmpz_swap(out, fmpq_numref(number));
    return ok;
}

static bool read_sizes(jy_piece *piece, const json_t *record, slong J, fault *why) {
    if (!(fields_only(record, "first count left degree exponents x", why) &&
          field_integer(&piece->first, record, "first", 0, JY_MAX_M, why) &&
          field_integer(&piece->count, record, "count", 1, JY_MAX_COUNT, why) &&
          field_integer(&piece->left, record, "left", -J, 0, why) &&
          field_integer(&piece->degree, record, "degree", 0, JY_MAX_DEGREE, why)))
        return false;
    const json_t *exponents = field_array(record, "exponents", (size_t)(1 - piece->left),
                                          (size_t)(J + 1 - piece->left), why);
    const slong rows = (slong)json_array_size(exponents);
    piece->right = piece->left + rows - 1;
    return exponents != NULL;
}

bool jy_piece_read(jy_piece *piece, const json_t *record, slong J, fault *why) {
    *piece = (jy_piece){0};
    if (!read_sizes(piece, record, J, why))
        return false;
    const size_t rows = (size_t)(piece->right - piece->left + 1);
    const size_t terms = rows * (size_t)(piece->degree + 1);
    const json_t *x = field_array(record, "x", terms, terms, why);
    if (!x)
        return false;
    jy_piece_allocate(piece);
    for (size_t i = 0; i < terms; i++)
        if (!read_mantissa(piece->mantissa + i, json_array_get(x, i), why))
            return false;
    if (!field_integers(piece->exponent, record, "exponents", rows, JY_MAX_BITS, why))
        return false;
    const slong weight = 1 + jy_piece_precision(piece) / PLAIN_BITS;
    return (slong)rows * piece->count * weight <= JY_MAX_ROWS ||
           fault_refuse(why, "a record is too large: the limit is %ld samples times rows",
                        JY_MAX_ROWS / weight);
}
