#include "common/gcpa/entropy.h"

#include "common/base/bits.h"

#define LOG2_E 1.4426950408889634

enum { SERIES_TERMS = 20, MAX_KEPT_STEP = 1 << 20 };

/* log2((1 + z) / (1 - z)) for z up to 1/3, by the series of atanh. The four basic operations round
 * alike everywhere, which the C library's log2 need not. */
static double log2_of_ratio(double z)
{
    double sum = 0;
    for (int k = SERIES_TERMS; k--;)
        sum = sum * z * z + 1.0 / (2 * k + 1);
    return 2 * LOG2_E * z * sum;
}

static double log2_of(uint64_t x)
{
    uint32_t exponent = bit_length(x) - 1;
    uint64_t power = bit(exponent);
    return exponent + log2_of_ratio((double)(x - power) / (double)(x + power));
}

/* log2(x + 1) + x log2((x + 1) / x), which does not cancel as the difference would. */
int64_t entropy_step(uint32_t x)
{
    if (!x)
        return 0;
    double step = log2_of((uint64_t)x + 1) + x * log2_of_ratio(1 / (2.0 * x + 1));
    return (int64_t)(step * ENTROPY_ONE);
}

bool entropy_steps_reach(struct entropy_steps *steps, uint32_t x)
{
    x = MIN(x, MAX_KEPT_STEP);
    if (!RESERVE(steps->at, steps->capacity, (size_t)x + 1))
        return false;
    for (; steps->count <= x; steps->count++)
        steps->at[steps->count] = entropy_step((uint32_t)steps->count);
    return true;
}
