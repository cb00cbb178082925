/* FLINT and Arb, wherever this system keeps them, and temporaries that clear themselves. */
#ifndef TRUSTED_BASE_NUMBERS_H
#define TRUSTED_BASE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <mpfr.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>
#if __FLINT_VERSION >= 3
#include <flint/arb.h>
/* FLINT 2 includes these by itself. */
#include <flint/fmpq_vec.h>
#include <flint/fmpz_poly.h>
#include <flint/ulong_extras.h>
#else
#include <arb.h>
#endif

/* `SCOPED(arb, x, y);` declares up to four temporaries of the type arb_t. They start as zero, and
 * are cleared when their block is left, by any way. */
#define SCOPED_TYPE(type)                                                                          \
    static inline void type##_leave(type##_t *x) {                                                 \
        type##_clear(*x);                                                                          \
    }
SCOPED_TYPE(fmpz)
SCOPED_TYPE(fmpq)
SCOPED_TYPE(fmpz_poly)
SCOPED_TYPE(fmpq_poly)
SCOPED_TYPE(mag)
SCOPED_TYPE(arf)
SCOPED_TYPE(arb)

#define SCOPED_1(type, x)                                                                          \
    __attribute__((cleanup(type##_leave))) type##_t x;                                             \
    type##_init(x);
#define SCOPED_2(type, x, y) SCOPED_1(type, x) SCOPED_1(type, y)
#define SCOPED_3(type, x, ...) SCOPED_1(type, x) SCOPED_2(type, __VA_ARGS__)
#define SCOPED_4(type, x, ...) SCOPED_1(type, x) SCOPED_3(type, __VA_ARGS__)
#define SCOPED_N(a, b, c, d, n, ...) SCOPED_##n
#define SCOPED(type, ...) SCOPED_N(__VA_ARGS__, 4, 3, 2, 1, 0)(type, __VA_ARGS__)(void)0

#endif
