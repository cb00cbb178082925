/* The fast engine on AVX2. */
#include "trusted/interval/instruction.h"
#include "trusted/interval/rounding.h"
#include "trusted/interval/split.h"

#ifdef ARITH_X86
#include <immintrin.h>

#define KERNEL kernel_avx2
#define TARGET __attribute__((target("avx2")))
#define LANEWISE static inline __attribute__((always_inline)) TARGET
#define LANE_COUNT 4

typedef __m256d lanes;
typedef uint64_t words __attribute__((vector_size(sizeof(lanes))));

#define splat _mm256_set1_pd
#define larger _mm256_max_pd
#define smaller _mm256_min_pd
#define root _mm256_sqrt_pd
#define FIRST(count) _mm256_cmpgt_epi64(_mm256_set1_epi64x((int)(count)), (__m256i){0, 1, 2, 3})

LANEWISE lanes load(const double *from, size_t count) {
    return count == LANE_COUNT ? _mm256_loadu_pd(from) : _mm256_maskload_pd(from, FIRST(count));
}

LANEWISE void store(double *to, lanes x, size_t count) {
    if (count == LANE_COUNT)
        _mm256_storeu_pd(to, x);
    else
        _mm256_maskstore_pd(to, FIRST(count), x);
}

LANEWISE lanes if_less(lanes x, lanes y, lanes a, lanes b) {
    return _mm256_blendv_pd(b, a, _mm256_cmp_pd(x, y, _CMP_LT_OQ));
}

#include "trusted/interval/kernel.h"

#define SPLIT_KERNEL split_avx2
#define evens _mm256_unpacklo_pd
#define odds _mm256_unpackhi_pd
#include "trusted/interval/kernel_split.h"
#endif
