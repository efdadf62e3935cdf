/* Sorts numbers in place, with few branches that depend on them. */
#include "common/base/array.h"
#include "common/base/bits.h"
#include "common/base/random.h"

#include <string.h>

enum { FEW = 24, SET_WORDS = 256 };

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

static void sort_any_ids(uint32_t numbers[], size_t count);

DEFINE_SORT(sort_any_ids, uint32_t)
DEFINE_SORT(sort_words, uint64_t)

/* Distinct ids that lie close together sort themselves as a set of bits. False if one repeats. */
static bool sort_as_set(uint32_t *ids, size_t count, size_t words)
{
    uint64_t set[SET_WORDS], repeated = 0;
    memset(set, 0, words * sizeof *set);
    for (size_t i = 0; i < count; i++) {
        repeated |= set[ids[i] / 64] & bit(ids[i]);
        set[ids[i] / 64] |= bit(ids[i]);
    }
    for (uint32_t word = 0; word < words && !repeated; word++)
        for (uint64_t left = set[word]; left; left &= left - 1)
            *ids++ = word * 64 + first_bit(left);
    return !repeated;
}

void sort_ids(uint32_t *ids, size_t count)
{
    uint64_t set = 0, all = 0;
    for (size_t i = 0; i < count; i++) {
        set |= bit(ids[i]);
        all |= ids[i];
    }
    size_t words = all / 64 + 1;
    if (words == 1 && count_bits(set) == count)
        list_bits(set, ids);
    else if (count < FEW / 2 || words > MIN(count, SET_WORDS) || !sort_as_set(ids, count, words))
        sort_any_ids(ids, count);
}

static bool precedes(uint32_t left, uint32_t right, id_order *order, const void *context)
{
    int sign = order(left, right, context);
    return sign ? sign < 0 : left < right;
}

/* Quicksort. The pivots are random, so that no pattern in the input makes it slow. */
void sort_ids_by(uint32_t *ids, size_t count, id_order *order, const void *context)
{
    struct random random = random_start(count, 0);
    while (count > 1) {
        uint32_t pivot = ids[random_below(&random, count - 1)];
        size_t low = 0, high = count - 1;
        for (;; low++, high--) {
            while (precedes(ids[low], pivot, order, context))
                low++;
            while (precedes(pivot, ids[high], order, context))
                high--;
            if (low >= high)
                break;
            uint32_t id = ids[low];
            ids[low] = ids[high];
            ids[high] = id;
        }
        sort_ids_by(ids, high + 1, order, context);
        ids += high + 1;
        count -= high + 1;
    }
}
