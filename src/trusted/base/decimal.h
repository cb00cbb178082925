/* Numbers as text, in any locale, rounded in a chosen direction. */
#ifndef TRUSTED_BASE_DECIMAL_H
#define TRUSTED_BASE_DECIMAL_H

#include "trusted/base/numbers.h"

typedef enum { ROUND_DOWN, ROUND_NEAREST, ROUND_UP } rounding;

/* Returned by value, so that `decimal_of_double(x, 3, ROUND_UP).text` can be an argument. */
typedef struct {
    char text[96];
} decimal;

/* `digits` significant digits (at most 60), as 0.0123 or 1.23e-7; "nan", "inf" or "-inf". */
decimal decimal_of_arf(const arf_t x, int digits, rounding direction);
decimal decimal_of_double(double x, int digits, rounding direction);
/* ROUND_DOWN prints a lower bound of the ball, ROUND_UP an upper bound. */
decimal decimal_of_arb(const arb_t x, int digits, rounding direction);
/* The fraction itself if it is short, otherwise "about " and a decimal. For messages. */
decimal decimal_of_rational(const fmpq_t x);
/* Any number of digits; the caller frees. NULL if memory ran out. */
char *decimal_string(const arf_t x, slong digits, rounding direction);
/* The same, and exact if `x` is a decimal of at most that many digits. */
char *decimal_string_near(const fmpq_t x, slong digits);

/* Reads "-3", "2/5", "0.1" or "1e-6" exactly. False for anything else, or an absurd size. */
bool rational_parse(fmpq_t out, const char *string);

#endif
