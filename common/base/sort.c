/* Sorts numbers in place, with few branches that depend on them. */
#include "common/base/array.h"
#include "common/base/bits.h"

enum { FEW = 24 };

/* A long array is split by the highest bit in which its numbers differ, so no input is slow. In a
 * short one, a number's place is the count of those that come before it. */
#define DEFINE_SORT(name, type)                                        \
    void name(type numbers[], size_t count)                            \
    {                                                                  \
        while (count > FEW) {                                          \
            type differing = 0;                                        \
            for (size_t i = 0; i < count; i++)                         \
                differing |= numbers[i] ^ numbers[0];                  \
            if (!differing)                                            \
                return;                                                \
            size_t low = 0, top = bit_length(differing) - 1;           \
            for (size_t i = 0; i < count; i++) {                       \
                type number = numbers[i];                              \
                numbers[i] = numbers[low];                             \
                numbers[low] = number;                                 \
                low += ~number >> top & 1;                             \
            }                                                          \
            name(numbers, low);                                        \
            numbers += low;                                            \
            count -= low;                                              \
        }                                                              \
        type sorted[FEW];                                              \
        uint32_t taken = 0;                                            \
        for (size_t i = 0; i < count; i++) {                           \
            size_t place = 0;                                          \
            for (size_t j = 0; j < count; j++)                         \
                place += numbers[j] < numbers[i];                      \
            place += first_bit(~taken >> place); /* past its equals */ \
            taken |= UINT32_C(1) << place;                             \
            sorted[place] = numbers[i];                                \
        }                                                              \
        for (size_t i = 0; i < count; i++)                             \
            numbers[i] = sorted[i];                                    \
    }

static DEFINE_SORT(sort_any_ids, uint32_t) DEFINE_SORT(sort_words, uint64_t)

    /* Distinct ids below 64 sort themselves in a word. */
    void sort_ids(uint32_t *ids, size_t count)
{
    uint64_t set = 0, all = 0;
    for (size_t i = 0; i < count && all < 64; i++) {
        set |= bit(ids[i]);
        all |= ids[i];
    }
    if (all < 64 && count_bits(set) == count)
        list_bits(set, ids);
    else
        sort_any_ids(ids, count);
}
