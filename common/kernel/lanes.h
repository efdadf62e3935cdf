/* All that differs between kernels: a vector of masks, and three operations beyond C's own.
 *
 *   any(x)                whether some lane is not empty
 *   unless_meets(x, y)    x in each lane where it shares no machine with y; elsewhere empty
 *   prefer(x, y)          x & y in each lane where that is not empty; elsewhere x */
#pragma once

#include "common/base/bits.h"

#if defined(KERNEL_avx512)
#include <immintrin.h>
#define KERNEL kernel_avx512
#define KERNEL_NAME "avx512"
typedef uint64_t lanes __attribute__((vector_size(64), may_alias));

static inline bool any(lanes x)
{
    return _mm512_test_epi64_mask((__m512i)x, (__m512i)x);
}

static inline lanes unless_meets(lanes x, lanes y)
{
    return (lanes)_mm512_maskz_mov_epi64(_mm512_testn_epi64_mask((__m512i)x, (__m512i)y),
                                         (__m512i)x);
}

static inline lanes prefer(lanes x, lanes y)
{
    __m512i a = (__m512i)x, b = (__m512i)y;
    return (lanes)_mm512_mask_and_epi64(a, _mm512_test_epi64_mask(a, b), a, b);
}

#elif defined(KERNEL_avx2) || defined(KERNEL_neon)
#ifdef KERNEL_avx2
#include <immintrin.h>
#define KERNEL kernel_avx2
#define KERNEL_NAME "avx2"
typedef uint64_t lanes __attribute__((vector_size(32), may_alias));

static inline bool any(lanes x)
{
    return !_mm256_testz_si256((__m256i)x, (__m256i)x);
}
#else
#include <arm_neon.h>
#define KERNEL kernel_neon
#define KERNEL_NAME "neon"
typedef uint64_t lanes __attribute__((vector_size(16), may_alias));

static inline bool any(lanes x)
{
    return vmaxvq_u32((uint32x4_t)x);
}
#endif

static inline lanes unless_meets(lanes x, lanes y)
{
    return x & (lanes)((x & y) == 0);
}

static inline lanes prefer(lanes x, lanes y)
{
#ifdef KERNEL_avx2
    return (lanes)_mm256_blendv_pd((__m256d)(x & y), (__m256d)x, (__m256d)((x & y) == 0));
#else
    return (x & y) | unless_meets(x, y);
#endif
}

#else
#define KERNEL kernel_scalar
#define KERNEL_NAME "scalar"
typedef uint64_t lanes;

static inline bool any(lanes x)
{
    return x;
}

static inline lanes unless_meets(lanes x, lanes y)
{
    return choose(x & y, 0, x);
}

static inline lanes prefer(lanes x, lanes y)
{
    return opaque(x & y ? x & y : x);
}
#endif

#define UNROLLED _Pragma("GCC unroll 8")
#define FULLY_UNROLLED _Pragma("GCC unroll 24")
#define UNROLLED_THRICE _Pragma("GCC unroll 3")

enum { LANES = sizeof(lanes) / sizeof(uint64_t) };

/* Lane `index` of a vector in memory. */
#define LANE(vector, index) (((uint64_t *)&(vector))[index])
