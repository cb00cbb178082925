/* The parts of the fast exp, log, sin and cos that lie below the last place of a result, where a
 * test of results cannot see them: the remainders of the series, and the tails of the constants. */
#include "interval/common.h"

#define kernel_portable kernel_of_this_test
#define split_portable split_of_this_test
#include "trusted/interval/kernel_portable.c" /* NOLINT(bugprone-suspicious-include) */

typedef enum { EXP_SERIES, LOG_SERIES, COS_SERIES, SIN_SERIES } series_kind;

/* Volatile, so that the arithmetic stays between the changes of rounding. */
static intervals sum_series(series_kind kind, volatile double x) {
    fp_state saved = rounding_enter(FE_UPWARD);
    lanes zero = hidden_zero;
    intervals at = point(x, zero);
    volatile intervals r = kind == EXP_SERIES   ? exponential_series(at, at, zero)
                           : kind == LOG_SERIES ? logarithm_series(at, zero)
                                                : wave_series(at, kind == COS_SERIES ? 4 : 5, zero);
    rounding_leave(saved);
    return r;
}

/* For the few bits of x, the powers are exact. */
static void closed_form(mpfr_t out, series_kind kind, double x) {
    MPFR_DECL_INIT(s, ORACLE_BITS);
    mpfr_set_d(s, x, MPFR_RNDN);
    if (kind == EXP_SERIES) {
        mpfr_exp(out, s, MPFR_RNDN);
    } else if (kind == LOG_SERIES) {
        mpfr_sqrt(s, s, MPFR_RNDN), mpfr_atanh(out, s, MPFR_RNDN), mpfr_div(out, out, s, MPFR_RNDN);
        mpfr_sub_ui(out, out, 1, MPFR_RNDN), mpfr_mul_ui(out, out, 2, MPFR_RNDN);
    } else if (kind == COS_SERIES) {
        mpfr_cos(out, s, MPFR_RNDN), mpfr_add_d(out, out, x * x / 2 - 1, MPFR_RNDN);
    } else {
        mpfr_sin(out, s, MPFR_RNDN), mpfr_mul_ui(out, out, 6, MPFR_RNDN);
        mpfr_add_d(out, out, x * x * x - 6 * x, MPFR_RNDN), mpfr_div_ui(out, out, 6, MPFR_RNDN);
    }
}

/* Beyond the reduced arguments, so that the remainder is far larger than the roundings. */
static void each_series_holds_its_remainder(void **state) {
    (void)state;
    static const struct {
        series_kind kind;
        double x, width;
    } cases[] = {{EXP_SERIES, 0.6875, 1e-12}, {EXP_SERIES, -0.6875, 1e-12}, {LOG_SERIES, 0.5, 1e-4},
                 {LOG_SERIES, 0.125, 1e-10},  {COS_SERIES, 4, 1e-5},        {COS_SERIES, -2, 1e-10},
                 {SIN_SERIES, -4, 1e-5},      {SIN_SERIES, 2, 1e-11}};
    MPFR_DECL_INIT(truth, ORACLE_BITS);
    for (size_t k = 0; k < COUNT(cases); k++) {
        intervals r = sum_series(cases[k].kind, cases[k].x);
        closed_form(truth, cases[k].kind, cases[k].x);
        if (mpfr_cmp_d(truth, -r.below) <= 0 || mpfr_cmp_d(truth, r.above) >= 0 ||
            !(r.below + r.above < cases[k].width))
            fail_msg("case %zu gave [%a, %a]", k, -r.below, r.above);
    }
}

static void assert_parts(mpfr_t constant, double head, double next, double lo, double hi) {
    mpfr_sub_d(constant, constant, head, MPFR_RNDN),
        mpfr_sub_d(constant, constant, next, MPFR_RNDN);
    assert_true(mpfr_cmp_d(constant, lo) > 0 && mpfr_cmp_d(constant, hi) < 0);
}

static void the_constants_lie_between_their_parts(void **state) {
    (void)state;
    MPFR_DECL_INIT(x, ORACLE_BITS);
    mpfr_const_log2(x, MPFR_RNDN);
    assert_parts(x, LOG2_HEAD, 0, LOG2_REST_LO, LOG2_REST_HI);
    mpfr_const_pi(x, MPFR_RNDN), mpfr_div_ui(x, x, 2, MPFR_RNDN);
    assert_parts(x, QUARTER_HEAD, QUARTER_NEXT, QUARTER_REST_LO, QUARTER_REST_HI);
}

static void heads_and_coefficients_are_exact(void **state) {
    (void)state;
    for (int k = 1; k <= DBL_MAX_EXP; k++)
        assert_true(fma(k, LOG2_HEAD, -(k * LOG2_HEAD)) == 0);
    for (int k = 1; k <= MAX_ANGLE; k++)
        assert_true(fma(k, QUARTER_HEAD, -(k * QUARTER_HEAD)) == 0 &&
                    fma(k, QUARTER_NEXT, -(k * QUARTER_NEXT)) == 0);
    for (int order = 3; order <= LOG_LAST_ORDER; order += 2)
        assert_int_equal(LOG_DENOMINATOR % order, 0);
    double factorial = 1;
    for (int k = 2; k <= FLINT_MAX(EXP_DEGREE, 5 + 2 * WAVE_TERMS); k++) {
        assert_true(fma(k, factorial, -(k * factorial)) == 0);
        factorial *= k;
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_series_holds_its_remainder),
        cmocka_unit_test(the_constants_lie_between_their_parts),
        cmocka_unit_test(heads_and_coefficients_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
