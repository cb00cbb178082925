/* FLINT and Arb, wherever this system keeps them. */
#ifndef TRUSTED_BASE_NUMBERS_H
#define TRUSTED_BASE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <mpfr.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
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

#endif
