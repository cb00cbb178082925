/* Writes what trusted/proof/jiang_yu/codec.h reads. */
#include "search/jiang_yu/plan.h"

#include "system/json.h"
#include "trusted/base/decimal.h"

/* What Gamma1 and Gamma2 rest on is written in full, since rounding it would change them. */
enum { BRIEF = 6, FULL = 15, EXACT_JSON_BITS = 53 };

static json_t *write_double(double value, int digits, rounding direction) {
    return json_string(decimal_of_double(value, digits, direction).text);
}

json_t *jy_setup_write(const jy_setup *s) {
    const jy_gamma *gamma = &s->gamma;
    json_t *helpers = json_array();
    for (const jy_helper *h = gamma->helpers; h < gamma->helpers + gamma->helper_count; h++)
        json_array_append_new(helpers, json_pack("{ss so so so so}", "name", h->name, "reach",
                                                 write_double(h->reach, FULL, ROUND_UP), "value",
                                                 write_double(h->size[0], FULL, ROUND_UP), "first",
                                                 write_double(h->size[1], FULL, ROUND_UP), "second",
                                                 write_double(h->size[2], FULL, ROUND_UP)));
    return json_pack("{so so so sI so sI so so so so so so}", "alpha", field_of_rational(s->alpha),
                     "beta", field_of_rational(s->beta), "sigma", field_of_rational(s->sigma), "J",
                     (json_int_t)s->J, "origin", field_of_rational(s->origin), "M",
                     (json_int_t)s->M, "Y", write_double(s->Y, BRIEF, ROUND_UP), "lo",
                     write_double(gamma->lo, FULL, ROUND_DOWN), "hi",
                     write_double(gamma->hi, FULL, ROUND_UP), "gamma1",
                     write_double(gamma->gamma1, BRIEF, ROUND_UP), "gamma2",
                     write_double(gamma->gamma2, BRIEF, ROUND_UP), "helpers", helpers);
}

static json_t *write_mantissa(const fmpz_t value) {
    if (fmpz_bits(value) <= EXACT_JSON_BITS)
        return json_integer(fmpz_get_si(value));
    char *digits = fmpz_get_str(NULL, 10, value);
    json_t *out = json_string(digits);
    flint_free(digits);
    return out;
}

json_t *jy_piece_write(const jy_piece *piece) {
    const slong rows = piece->right - piece->left + 1;
    json_t *x = json_array();
    for (slong i = 0; i < rows * (piece->degree + 1); i++)
        if (json_array_append_new(x, write_mantissa(piece->mantissa + i)) != 0) {
            json_decref(x);
            return NULL;
        }
    return json_pack("{sI sI sI sI so so}", "first", (json_int_t)piece->first, "count",
                     (json_int_t)piece->count, "left", (json_int_t)piece->left, "degree",
                     (json_int_t)piece->degree, "exponents",
                     field_of_integers(piece->exponent, (size_t)rows), "x", x);
}
