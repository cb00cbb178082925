#include "trusted/proof/bounded/shared.h"

#include "trusted/base/decimal.h"
#include "trusted/json/fields.h"

enum { LEAST_BITS = 64, BOUND_DIGITS = 4, SLACK_BITS = 10 };

bool enclosure_setup_read(enclosure_setup *out, const json_t *object, slong most_bits, fault *why) {
    slong precision = 0;
    if (!field_integer(&precision, object, "precision", LEAST_BITS, most_bits, why) ||
        !field_rational(out->radius, object, "radius", why))
        return false;
    out->e = engine_arb(precision);
    return true;
}

void bound_put(bound_list *bounds, const char *name, const arf_t value, bool upper, bool slack) {
    SCOPED(arf, x);
    arf_mul_si(x, value, (1 << SLACK_BITS) + (upper ? slack : -slack), ARF_PREC_EXACT, ARF_RND_UP);
    arf_mul_2exp_si(x, x, -SLACK_BITS);
    decimal rounded = decimal_of_arf(x, BOUND_DIGITS, upper ? ROUND_UP : ROUND_DOWN);
    bounds_add(bounds, name, rounded);
}

void bound_put_double(bound_list *bounds, const char *name, double value, bool upper, bool slack) {
    SCOPED(arf, x);
    arf_set_d(x, value);
    bound_put(bounds, name, x, upper, slack);
}

/* A short decimal stays as it is. */
void bound_put_size(bound_list *bounds, const char *name, const fmpq_t value) {
    SCOPED(fmpq, size, printed);
    SCOPED(arf, x);
    fmpq_abs(size, value);
    arf_set_fmpq(x, size, LEAST_BITS, ARF_RND_FLOOR);
    decimal rounded = decimal_of_arf(x, BOUND_DIGITS, ROUND_NEAREST);
    if (!rational_parse(printed, rounded.text) || fmpq_cmp(printed, size) > 0)
        rounded = decimal_of_arf(x, BOUND_DIGITS, ROUND_DOWN);
    bounds_add(bounds, name, rounded);
}

void scheme_describe(text *out, const char *scheme) {
    if (scheme)
        text_format(out, "the scheme %s", scheme);
    else
        text_format(out, "the problem's own scheme (not checked for consistency)");
}

void data_describe(text *out, const problem *pr) {
    text_format(out, "\nData:");
    describe_givens(out, pr);
}
