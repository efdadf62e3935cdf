/* All that differs between kernels: a vector of masks, and a few operations beyond C's own.
 *
 *   any(x)                whether some lane is not empty
 *   unless_meets(x, y)    x in each lane where it shares no machine with y; elsewhere empty
 *   prefer(x, y)          x & y in each lane where that is not empty; elsewhere x
 *   is_empty(x)           all ones in each lane that is empty; elsewhere empty
 *   is_above(x, y)        the same where x is the greater; both are below 2^63
 *   blend(m, x, y)        x where m is all ones; y where it is empty
 *   swap_lanes(x, d)      trades each lane for the one whose index differs by d, a power of two
 *   count_members(x)      how many bits each lane has
 *   order_small(x, y)     leaves the lesser of each lane in x, the greater in y; both below 2^31 */
#pragma once

#include "common/base/bits.h"
#include "common/base/compiler.h"

#include <assert.h>
#include <string.h>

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

static inline lanes blend(lanes m, lanes x, lanes y)
{
    return (lanes)_mm256_blendv_pd((__m256d)y, (__m256d)x, (__m256d)m);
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
    return blend((lanes)((x & y) == 0), x, x & y);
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

#if defined(KERNEL_avx512) || defined(KERNEL_avx2) || defined(KERNEL_neon)
typedef int64_t signed_lanes __attribute__((vector_size(sizeof(lanes))));
#define ALL_ONES_IF(condition) ((lanes)(condition))
#else
typedef int64_t signed_lanes;
#define ALL_ONES_IF(condition) (-(lanes)(condition))
#endif

static inline lanes is_empty(lanes x)
{
    return ALL_ONES_IF(x == 0);
}

static inline lanes is_above(lanes x, lanes y)
{
    return ALL_ONES_IF((signed_lanes)x > (signed_lanes)y);
}

#ifdef KERNEL_avx2
static inline lanes count_members(lanes x)
{
    const __m256i counts =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const uint64_t nibbles = 0x0f0f0f0f0f0f0f0f;
    __m256i sums = _mm256_add_epi8(_mm256_shuffle_epi8(counts, (__m256i)(x & nibbles)),
                                   _mm256_shuffle_epi8(counts, (__m256i)(x >> 4 & nibbles)));
    return (lanes)_mm256_sad_epu8(sums, _mm256_setzero_si256());
}

static inline void order_small(lanes *x, lanes *y)
{
    __m256i a = (__m256i)*x, b = (__m256i)*y;
    *x = (lanes)_mm256_min_epi32(a, b);
    *y = (lanes)_mm256_max_epi32(a, b);
}
#else
static inline lanes blend(lanes m, lanes x, lanes y)
{
    return (m & x) | (~m & y);
}

static inline lanes count_members(lanes x)
{
    x -= x >> 1 & 0x5555555555555555;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f;
    x += x >> 8;
    x += x >> 16;
    return (x + (x >> 32)) & 0x7f;
}

static inline void order_small(lanes *x, lanes *y)
{
    lanes difference = (*x ^ *y) & is_above(*x, *y);
    *x ^= difference;
    *y ^= difference;
}
#endif

static ALWAYS_INLINE lanes swap_lanes(lanes x, size_t distance)
{
#if defined(KERNEL_avx512)
    return (lanes)_mm512_permutexvar_epi64((__m512i)((lanes){0, 1, 2, 3, 4, 5, 6, 7} ^ distance),
                                           (__m512i)x);
#elif defined(KERNEL_avx2)
    return (lanes)(distance == 1 ? _mm256_shuffle_epi32((__m256i)x, 0x4e)
                                 : _mm256_permute4x64_epi64((__m256i)x, 0x4e));
#elif defined(KERNEL_neon)
    return distance ? (lanes){x[1], x[0]} : x;
#else
    return distance ? 0 : x;
#endif
}

static inline lanes higher(lanes x, lanes y)
{
    return blend(is_above(x, y), x, y);
}

#define UNROLLED _Pragma("GCC unroll 8")
#define FULLY_UNROLLED _Pragma("GCC unroll 24")
#define UNROLLED_THRICE _Pragma("GCC unroll 3")

enum { LANES = sizeof(lanes) / sizeof(uint64_t) };

/* Lane `index` of a vector in memory. */
#define LANE(vector, index) (((uint64_t *)&(vector))[index])

static ALWAYS_INLINE lanes spread(uint64_t word)
{
    return (lanes){0} + word;
}

static ALWAYS_INLINE uint64_t first_lane(lanes x)
{
    return LANE(x, 0);
}

static ALWAYS_INLINE uint64_t union_of(lanes x)
{
    UNROLLED
    for (size_t distance = LANES / 2; distance; distance /= 2)
        x |= swap_lanes(x, distance);
    return first_lane(x);
}

static ALWAYS_INLINE uint64_t sum_of(lanes x)
{
    UNROLLED
    for (size_t distance = LANES / 2; distance; distance /= 2)
        x += swap_lanes(x, distance);
    return first_lane(x);
}

#ifdef __BMI2__
#define gather_bits _pext_u64
#define scatter_bits _pdep_u64
#else
/* The bits of `word` that `mask` picks, moved together. */
static inline uint64_t gather_bits(uint64_t word, uint64_t mask)
{
    uint64_t gathered = 0;
    for (word &= mask; word; word &= word - 1)
        gathered |= bit(count_bits(mask & ((word & -word) - 1)));
    return gathered;
}

/* The other way round. */
static inline uint64_t scatter_bits(uint64_t word, uint64_t mask)
{
    uint64_t scattered = 0;
    for (; word; word /= 2, mask &= mask - 1)
        scattered |= mask & -mask & -(word % 2);
    return scattered;
}
#endif
