#include "trusted/base/decimal.h"

#include "trusted/base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER_LENGTH = 20000, MAX_EXPONENT_DIGITS = 4 };

/* Lays out the value 0.DIGITS * 10^point. */
static void lay_out(text *out, const char *digits, long point) {
    int length = (int)strlen(digits);
    bool plain = point > -4 && point <= (length > 6 ? length : 6);
    while (length > 1 && digits[length - 1] == '0')
        length--;
    if (!plain) {
        text_format(out, "%c%s%.*se%ld", digits[0], length > 1 ? "." : "", length - 1, digits + 1,
                    point - 1);
    } else if (point <= 0) {
        text_format(out, "0.%.*s%.*s", (int)-point, "000", length, digits);
    } else {
        for (long i = 0; i < point; i++)
            text_add(out, i < length ? digits + i : "0", 1);
        if (length > point)
            text_format(out, ".%.*s", length - (int)point, digits + point);
    }
}

char *decimal_string(const arf_t x, slong digits, rounding direction) {
    if (arf_is_special(x))
        return strdup(arf_is_zero(x)      ? "0"
                      : arf_is_nan(x)     ? "nan"
                      : arf_is_pos_inf(x) ? "inf"
                                          : "-inf");
    mpfr_rnd_t mode = direction == ROUND_DOWN ? MPFR_RNDD
                      : direction == ROUND_UP ? MPFR_RNDU
                                              : MPFR_RNDN;
    mpfr_t value;
    mpfr_init2(value, FLINT_MAX(arf_bits(x), 2));
    arf_get_mpfr(value, x, mode);
    text out = {0};
    if (mpfr_regular_p(value)) {
        mpfr_exp_t point = 0;
        char *string = mpfr_get_str(NULL, &point, 10, (size_t)FLINT_MAX(digits, 1), value, mode);
        size_t sign = string[0] == '-';
        text_add(&out, "-", sign);
        lay_out(&out, string + sign, point);
        mpfr_free_str(string);
    } else {
        text_format(&out, "%s", mpfr_zero_p(value) ? "0" : arf_sgn(x) > 0 ? "inf" : "-inf");
    }
    mpfr_clear(value);
    return text_take(&out);
}

char *decimal_string_near(const fmpq_t x, slong digits) {
    SCOPED(arf, near);
    arf_set_fmpq(near, x, 4 * digits + 64, ARF_RND_NEAR);
    return decimal_string(near, digits, ROUND_NEAREST);
}

decimal decimal_of_arf(const arf_t x, int digits, rounding direction) {
    decimal out;
    char *string = decimal_string(x, FLINT_MIN(digits, 60), direction);
    snprintf(out.text, sizeof out.text, "%s", string ? string : "nan");
    free(string);
    return out;
}

decimal decimal_of_double(double x, int digits, rounding direction) {
    SCOPED(arf, value);
    arf_set_d(value, x);
    return decimal_of_arf(value, digits, direction);
}

decimal decimal_of_arb(const arb_t x, int digits, rounding direction) {
    SCOPED(arf, end);
    if (direction == ROUND_DOWN)
        arb_get_lbound_arf(end, x, 256);
    else if (direction == ROUND_UP)
        arb_get_ubound_arf(end, x, 256);
    else
        arf_set(end, arb_midref(x));
    return decimal_of_arf(end, digits, direction);
}

decimal decimal_of_rational(const fmpq_t x) {
    decimal out;
    if (fmpz_bits(fmpq_numref(x)) + fmpz_bits(fmpq_denref(x)) < 280) {
        fmpq_get_str(out.text, 10, x);
        return out;
    }
    SCOPED(arb, value);
    arb_set_fmpq(value, x, 256);
    snprintf(out.text, sizeof out.text, "about %.80s",
             decimal_of_arb(value, 40, ROUND_NEAREST).text);
    return out;
}

/* Appends the digits at *cursor to `value`, and counts them. */
static slong read_digits(fmpz_t value, const char **cursor) {
    slong count = 0;
    for (; **cursor >= '0' && **cursor <= '9'; ++*cursor, count++) {
        fmpz_mul_ui(value, value, 10);
        fmpz_add_ui(value, value, (ulong)(**cursor - '0'));
    }
    return count;
}

static bool read_sign(const char **cursor) {
    bool negative = **cursor == '-';
    *cursor += negative || **cursor == '+';
    return negative;
}

/* Reads what follows the integer part of a decimal: an optional fraction and exponent. */
static bool read_decimal_tail(fmpq_t out, const char **cursor, slong digits) {
    slong exponent = 0;
    if (**cursor == '.') {
        ++*cursor;
        exponent = -read_digits(fmpq_numref(out), cursor);
    }
    bool ok = digits - exponent > 0;
    SCOPED(fmpz, power);
    if (ok && (**cursor == 'e' || **cursor == 'E')) {
        ++*cursor;
        slong sign = read_sign(cursor) ? -1 : 1;
        slong count = read_digits(power, cursor);
        ok = count > 0 && count <= MAX_EXPONENT_DIGITS;
        exponent += ok ? sign * fmpz_get_si(power) : 0;
    }
    fmpz_set_ui(power, 10);
    fmpz_pow_ui(power, power, (ulong)FLINT_ABS(exponent));
    fmpz *scaled = exponent < 0 ? fmpq_denref(out) : fmpq_numref(out);
    fmpz_mul(scaled, scaled, power);
    return ok;
}

bool rational_parse(fmpq_t out, const char *string) {
    fmpq_zero(out);
    if (!string || strlen(string) > MAX_NUMBER_LENGTH)
        return false;
    bool negative = read_sign(&string);
    slong digits = read_digits(fmpq_numref(out), &string);
    bool ok;
    if (*string == '/') {
        string++;
        fmpz_zero(fmpq_denref(out));
        read_digits(fmpq_denref(out), &string);
        ok = digits > 0 && !fmpz_is_zero(fmpq_denref(out));
    } else {
        ok = read_decimal_tail(out, &string, digits);
    }
    if (!ok || *string) {
        fmpq_zero(out);
        return false;
    }
    fmpq_canonicalise(out);
    if (negative)
        fmpq_neg(out, out);
    return true;
}
