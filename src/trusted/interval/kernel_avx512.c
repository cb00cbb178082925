/* The fast engine on AVX-512. */
#include "trusted/interval/instruction.h"
#include "trusted/interval/rounding.h"
#include "trusted/interval/split.h"

#ifdef ARITH_X86
#include <immintrin.h>

#define KERNEL kernel_avx512
#define TARGET __attribute__((target("avx512f")))
#define LANEWISE static inline __attribute__((always_inline)) TARGET
#define LANE_COUNT 8

typedef __m512d lanes;
typedef uint64_t words __attribute__((vector_size(sizeof(lanes))));

#define splat _mm512_set1_pd
#define larger _mm512_max_pd
#define smaller _mm512_min_pd
#define root _mm512_sqrt_pd
#define FIRST(count) ((__mmask8)((1U << (count)) - 1))

LANEWISE lanes load(const double *from, size_t count) {
    return count == LANE_COUNT ? _mm512_loadu_pd(from) : _mm512_maskz_loadu_pd(FIRST(count), from);
}

LANEWISE void store(double *to, lanes x, size_t count) {
    if (count == LANE_COUNT)
        _mm512_storeu_pd(to, x);
    else
        _mm512_mask_storeu_pd(to, FIRST(count), x);
}

LANEWISE lanes if_less(lanes x, lanes y, lanes a, lanes b) {
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(x, y, _CMP_LT_OQ), b, a);
}

#include "trusted/interval/kernel.h"

#define SPLIT_KERNEL split_avx512
#define evens _mm512_unpacklo_pd
#define odds _mm512_unpackhi_pd
#include "trusted/interval/kernel_split.h"
#endif
