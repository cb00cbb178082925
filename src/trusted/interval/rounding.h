/* The floating-point environment. Entering sets all of it: the rounding mode, gradual underflow
 * and no traps. Leaving restores all of it, exception flags included. */
#ifndef TRUSTED_INTERVAL_ROUNDING_H
#define TRUSTED_INTERVAL_ROUNDING_H

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "interval arithmetic is unsound under -ffast-math and its parts"
#endif

#include <fenv.h>

#if defined(__x86_64__) && !defined(SHOCKCERT_PORTABLE)
#define ARITH_X86 1

typedef unsigned fp_state;

/* The memory clobbers keep loads, and so the arithmetic on them, on their side of the switch. */
static inline void rounding_leave(fp_state saved) {
    __asm__ volatile("ldmxcsr %0" : : "m"(saved) : "memory");
}

/* `mode` is FE_UPWARD or FE_TONEAREST. */
static inline fp_state rounding_enter(int mode) {
    enum { FLAGS = 0x3f /* raising a clear one is slow */, NO_TRAPS = 0x1f80, UPWARD = 0x4000 };
    fp_state saved;
    __asm__ volatile("stmxcsr %0" : "=m"(saved) : : "memory");
    rounding_leave(FLAGS | NO_TRAPS | (mode == FE_UPWARD ? UPWARD : 0));
    return saved;
}
#else
typedef fenv_t fp_state;

static inline void rounding_leave(fp_state saved) {
    fesetenv(&saved);
}

static inline fp_state rounding_enter(int mode) {
    fp_state saved;
    fegetenv(&saved);
    fesetenv(FE_DFL_ENV);
    fesetround(mode);
    return saved;
}
#endif

#endif
