#include "common/solver/bounds.h"

#include "common/solver/masks.h"

enum { WHOLE = 1 << 30 };

/* How many partners each machine has, bit-sliced: plane k has bit k of every count. */
enum { PLANES = 6 };

static ALWAYS_INLINE void count_up(uint64_t counts[PLANES], uint64_t carry)
{
#pragma GCC unroll 6
    for (size_t k = 0; k < PLANES; k++) {
        counts[k] ^= carry;
        carry &= ~counts[k];
    }
}

/* Returns the one of `machines` with the fewest partners, who then no longer count it. */
static ALWAYS_INLINE uint32_t take_least_paired(const struct pairs *pairs, uint64_t counts[PLANES],
                                                uint64_t machines)
{
#pragma GCC unroll 6
    for (size_t k = PLANES; k--;) {
        uint64_t fewer = machines & ~counts[k];
        machines = fewer ? fewer : machines;
    }
    uint64_t borrow = pairs->partners[first_bit(machines)];
#pragma GCC unroll 6
    for (size_t k = 0; k < PLANES; k++) {
        counts[k] ^= borrow;
        borrow &= counts[k];
    }
    return first_bit(machines);
}

/* Packs groups that share no machine. A cover has a machine of each item, and all but one of any
 * machines that are all paired with each other. If that uses up `most`, it has no others. */
uint64_t within_packing(const uint64_t *items, size_t count, const struct pairs *pairs, size_t most)
{
    uint64_t packed = 0;
    size_t bound = 0;
    uint64_t counts[PLANES] = {0};
    for (uint64_t rest = pairs->machines; rest; rest = all_but_first(rest))
        count_up(counts, pairs->partners[first_bit(rest)]);
    for (uint64_t open = pairs->machines; open; open &= ~packed) {
        uint32_t machine = take_least_paired(pairs, counts, open);
        uint64_t joining = pairs->partners[machine] & open;
        packed |= joining ? bit(machine) : 0;
        open ^= bit(machine);
        for (; joining; bound++) {
            machine = take_least_paired(pairs, counts, joining);
            packed |= bit(machine);
            joining &= pairs->partners[machine];
        }
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t fits = !(items[i] & packed);
        packed |= items[i] & -fits;
        bound += fits;
    }
    return bound > most ? 0 : bound == most ? packed : UINT64_MAX;
}

static int64_t least_among(const int32_t *values, uint64_t machines)
{
    int32_t least = WHOLE;
    for (; machines; machines = all_but_first(machines))
        least = MIN(least, values[first_bit(machines)]);
    return least;
}

/* Prices each item at the least that `offers` has for its machines, and returns the sum. */
static int64_t pay(const uint64_t *items, size_t count, const int32_t *offers, int32_t *costs)
{
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t price = least_among(offers, items[i]);
        for (uint64_t rest = items[i]; rest; rest = all_but_first(rest))
            costs[first_bit(rest)] -= (int32_t)price;
        sum += price;
    }
    return sum;
}

/* The bound of relax.h, with prices that leave no cost negative: each machine offers its items
 * equal parts of its cost, and then whatever is left of it. */
uint64_t within_prices(const uint64_t *items, size_t count, size_t most)
{
    int32_t sizes[64] = {0}, parts[64], costs[64];
    for (size_t i = 0; i < count; i++)
        for (uint64_t rest = items[i]; rest; rest = all_but_first(rest))
            sizes[first_bit(rest)]++;
    for (size_t machine = 0; machine < 64; machine++) {
        parts[machine] = WHOLE / MAX(sizes[machine], 1);
        costs[machine] = WHOLE;
    }
    int64_t slack = (int64_t)most * WHOLE - pay(items, count, parts, costs);
    if (slack >= 0)
        slack -= pay(items, count, costs, costs);
    uint64_t allowed = 0;
    for (size_t machine = 0; machine < 64; machine++)
        allowed |= (uint64_t)(costs[machine] <= slack) << machine;
    return allowed;
}
