/* The fast engine: storage, conversions, the choice of a path and its self-test. */
#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "trusted/interval/instruction.h"
#include "trusted/interval/rounding.h"

enum { CACHE_LINE = 64 };

static vec create(const engine *e, size_t n) {
    if (n > SIZE_MAX / CACHE_LINE)
        return (vec){0};
    size_t half = (n * e->element_size / CACHE_LINE + 1) * CACHE_LINE;
    char *ends = aligned_alloc(CACHE_LINE, 2 * half);
    return ends ? (vec){memset(ends, 0, 2 * half), ends + half} : (vec){0};
}

static void destroy(const engine *e, vec a, size_t n) {
    (void)e, (void)n;
    free(a.lo);
}

static void set_doubles(const engine *e, vec out, const double *lo, const double *hi, size_t n) {
    e->run(e, &(instruction){.code = DO_IMPORT, .out = out, .a = {(char *)lo, (char *)hi}}, 1, n);
}

static void get_doubles(const engine *e, double *lo, double *hi, vec a, size_t n) {
    e->run(e, &(instruction){.code = DO_EXPORT, .out = {(char *)lo, (char *)hi}, .a = a}, 1, n);
}

static void fill(const engine *e, vec out, const arf_t lo, const arf_t hi, size_t n) {
    fp_state saved = rounding_enter(FE_TONEAREST);
    double from = arf_get_d(lo, ARF_RND_FLOOR);
    double to = arf_cmp(lo, hi) <= 0 ? arf_get_d(hi, ARF_RND_CEIL) : NAN;
    rounding_leave(saved);
    set_doubles(e, out, &from, &to, n > 0);
    if (n > 1)
        e->repeat(e, out, out, n);
}

static bool get(const engine *e, arf_t lo, arf_t hi, vec a) {
    fp_state saved = rounding_enter(FE_TONEAREST);
    double from, to;
    get_doubles(e, &from, &to, a, 1);
    arf_set_d(lo, to < INFINITY ? from : NAN), arf_set_d(hi, to < INFINITY ? to : NAN);
    rounding_leave(saved);
    return arf_is_finite(hi);
}

#define RUN(path)                                                                                  \
    static void run_##path(const engine *e, const instruction *list, size_t count, size_t n) {     \
        (void)e;                                                                                   \
        fp_state saved = rounding_enter(FE_UPWARD);                                                \
        kernel_##path(list, count, n);                                                             \
        rounding_leave(saved);                                                                     \
    }

RUN(portable)
#ifdef ARITH_X86
RUN(avx2)
RUN(avx512)
#endif

/* Points a and b, and the result [lo, hi]; an infinite `hi` stands for undefined. */
static const struct {
    int code;
    double a, b, lo, hi;
} known[] = {
    {OP_ADD, 1, 0x1p-60, 1, 0x1.0000000000001p0},
    {OP_SUB, 1, 0x1p-60, 0x1.fffffffffffffp-1, 1},
    {OP_MUL, 41, 0x1.999999999999ap-4, 0x1.0666666666666p2, 0x1.0666666666667p2},
    {OP_MUL, -41, 0x1.999999999999ap-4, -0x1.0666666666667p2, -0x1.0666666666666p2},
    {DO_SCALE, 41, -0x1.999999999999ap-4, -0x1.0666666666667p2, -0x1.0666666666666p2},
    {DO_SQR, 0x1.0000000000001p0, 0, 0x1.0000000000002p0, 0x1.0000000000003p0},
    {OP_DIV, 1, 3, 0x1.5555555555555p-2, 0x1.5555555555556p-2},
    {OP_SQRT, 2, 0, 0x1.6a09e667f3bccp0, 0x1.6a09e667f3bcdp0},
    {OP_EXP, 1, 0, 0x1.5bf0a8b145768p1, 0x1.5bf0a8b14576ap1},
    {OP_EXP, 709, 0, 0x1.d422d2be5dc9ap1022, 0x1.d422d2be5dc9cp1022},
    {OP_MUL, 0x1p-600, 0x1p-600, 0, 0x1p-1074},
    {OP_MUL, 0x1p-1074, 0x1p600, 0x1p-474, 0x1p-474},
    {OP_MUL, DBL_MAX, -2, -INFINITY, INFINITY},
    {OP_MUL, NAN, 0, -INFINITY, INFINITY},
    {OP_MAX, NAN, 1, -INFINITY, INFINITY},
    {OP_MIN, 1, NAN, -INFINITY, INFINITY},
    {OP_COS, 0, 0, 1, 1},
    {OP_SQRT, -1, 0, -INFINITY, INFINITY},
    {OP_DIV, 0, 0, -INFINITY, INFINITY},
};

/* Whether rounding, underflow and NaN behave, in whole vectors and in a ragged end. */
static bool self_test(const engine *e) {
    enum { N = WIDEST_VECTOR + 1 };
    double ends[4][N], lo[N], hi[N];
    vec a = {(char *)ends[0], (char *)ends[1]}, b = {(char *)ends[2], (char *)ends[3]};
    bool ok = FLT_EVAL_METHOD == 0;
    fp_state saved = rounding_enter(FE_TONEAREST);
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        set_doubles(e, a, &known[k].a, &known[k].a, 1), e->repeat(e, a, a, N);
        set_doubles(e, b, &known[k].b, &known[k].b, 1), e->repeat(e, b, b, N);
        instruction x = instruction_make(known[k].code, 0, a, a, b, b);
        e->run(e, &x, 1, N);
        get_doubles(e, lo, hi, a, N);
        for (int i = 0; i < N; i++)
            ok = ok && lo[i] == known[k].lo && hi[i] == known[k].hi && (lo[i] != 0 || hi[i] > 0);
    }
    rounding_leave(saved);
    return ok;
}

bool engine_fast_path(engine *out, const char *name) {
    engine e = {.element_size = sizeof(double), .precision = DBL_MANT_DIG};
    e.create = create, e.destroy = destroy;
    e.set_doubles = set_doubles, e.fill = fill, e.get_doubles = get_doubles, e.get = get;
    engine_complete(&e);
    if (strcmp(name, "portable") == 0)
        e.name = "portable", e.run = run_portable;
#ifdef ARITH_X86
    if (strcmp(name, "avx2") == 0 && __builtin_cpu_supports("avx2"))
        e.name = "avx2", e.run = run_avx2;
    if (strcmp(name, "avx512") == 0 && __builtin_cpu_supports("avx512f"))
        e.name = "avx512", e.run = run_avx512;
#endif
    *out = e;
    return e.run && self_test(&e);
}

static void choose_path(engine *out) {
    static const char *const paths[] = {"portable", "avx2", "avx512"};
    const char *cap = getenv("SHOCKCERT_SIMD");
    for (size_t k = 0; k < sizeof paths / sizeof *paths; k++) {
        engine e;
        if (engine_fast_path(&e, paths[k]))
            *out = e;
        if (cap && strcmp(cap, paths[k]) == 0)
            break;
    }
}

/* The first caller chooses, and any other waits until the self-tests are over. */
const engine *engine_fast(void) {
    static atomic_flag claimed = ATOMIC_FLAG_INIT;
    static atomic_bool ready;
    static engine chosen;
    if (!ready && !atomic_flag_test_and_set(&claimed)) {
        choose_path(&chosen);
        ready = true;
    }
    while (!ready)
        continue;
    return chosen.run ? &chosen : NULL;
}
