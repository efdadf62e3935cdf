/* A set of machines can be left out of a cover unless it has all the replicas of some item. These
 * tables say what leaving out one more machine rules out, in a few vector operations and whatever
 * the number of items.
 *
 * Two machines *conflict* if they cannot both join the set. At first those are the items with two
 * replicas. An item with three makes a conflict once one of them has joined, and one with four
 * once two have. Wider items make none, and only keep their last machine out. */
#pragma once

#include "common/cover/simd/counts.h"
#include "common/cover/simd/space.h"

enum { RANK_TICKS = 80, TABLE_TICKS = 12, JOIN_TICKS = 12 };

/* A count of more bits wraps round, which costs only time. */
enum { RANKED_BITS = 11 };

/* Numbers the machines by their items, the fewest first, since those are the likeliest to join. */
static void rank_by_items(struct conflicts *table, const struct core *core, uint32_t *ranks)
{
    lanes counts[RANKED_BITS];
    uint64_t order[MASK_BITS];
    count_open((lanes *)core->items, vectors_for(core->count), (lanes){0}, RANKED_BITS, counts);
    add_lanes(counts, RANKED_BITS);
    uint32_t count = 0;
    for (uint64_t rest = core->machines; rest; rest = all_but_first(rest)) {
        uint64_t size = 0;
        FULLY_UNROLLED
        for (size_t k = RANKED_BITS; k--;)
            size = 2 * size + (first_lane(counts[k]) >> first_bit(rest) & 1);
        order[count++] = size * MASK_BITS + first_bit(rest);
    }
    sort_words(order, count);
    for (uint32_t rank = 0; rank < count; rank++)
        ranks[table->bits[rank] = order[rank] % MASK_BITS] = rank;
    table->machines = count;
    table->free = UINT64_MAX >> (MASK_BITS - count);
    table->stride = (uint32_t)vectors_for(count) * LANES;
}

static ALWAYS_INLINE uint64_t *row_of_one(struct conflicts *table, size_t machine)
{
    return table->thirds + machine * table->stride;
}

static ALWAYS_INLINE uint64_t *row_of_two(struct conflicts *table, size_t one, size_t other)
{
    size_t high = MAX(one, other);
    return table->fourths + (high * (high - 1) / 2 + MIN(one, other)) * table->stride;
}

static ALWAYS_INLINE void set_conflict(uint64_t *row, size_t one, size_t other)
{
    row[one] |= bit(other);
    row[other] |= bit(one);
}

static ALWAYS_INLINE void tabulate_item(struct conflicts *table, const uint32_t *ranks,
                                        uint64_t item)
{
    const size_t width = count_bits(item);
    uint32_t m[4];
    uint64_t rest = item;
    UNROLLED
    for (size_t i = 0; i < 3; i++, rest = all_but_first(rest))
        m[i] = ranks[first_bit_or_any(rest)];
    if (width == 3) {
        UNROLLED
        for (size_t i = 0; i < 3; i++)
            set_conflict(row_of_one(table, m[i]), m[(i + 1) % 3], m[(i + 2) % 3]);
    } else if (width == 1) {
        table->free &= ~bit(m[0]);
    } else if (width == 2) {
        set_conflict(table->pairs, m[0], m[1]);
    } else if (width == 4) {
        m[3] = ranks[first_bit(rest)];
        if (!table->has_fourths)
            memset(table->fourths, 0,
                   (size_t)table->machines * table->machines / 2 * table->stride *
                       sizeof(uint64_t));
        table->has_fourths = true;
        UNROLLED
        for (size_t i = 0; i < 3; i++) {
            set_conflict(row_of_two(table, m[3], m[i]), m[(i + 1) % 3], m[(i + 2) % 3]);
            set_conflict(row_of_two(table, m[(i + 1) % 3], m[(i + 2) % 3]), m[3], m[i]);
        }
    } else {
        uint64_t *wide = &table->wide[table->wide_count++];
        for (*wide = 0; item; item = all_but_first(item))
            *wide |= bit(ranks[first_bit(item)]);
    }
}

/* The wide items go to the core's spare room. */
static struct conflicts *tabulate(struct kernel_space *space, struct core *core, struct work *work)
{
    struct conflicts *table = &space->conflicts;
    if (core->tabulated)
        return table;
    uint32_t ranks[MASK_BITS + 1] = {0};
    rank_by_items(table, core, ranks);
    memset(table->pairs, 0, sizeof table->pairs);
    memset(table->thirds, 0, (size_t)table->machines * table->stride * sizeof(uint64_t));
    table->has_fourths = false;
    table->wide = after_masks(core->items, core->count);
    table->wide_count = 0;
    const uint64_t *items = core->items;
    for (size_t i = 0, count = core->count; i < count; i++)
        tabulate_item(table, ranks, items[i]);
    end_masks(table->wide, table->wide_count);
    charge(work, RANK_TICKS * (size_t)table->machines + TABLE_TICKS * core->count);
    core->tabulated = true;
    return table;
}

/* `machine` joins the set. Writes the conflicts that then hold to `to`, which may be `from`, and
 * returns the machines that it rules out. */
static ALWAYS_INLINE uint64_t join(struct conflicts *table, uint64_t set, size_t machine,
                                   const uint64_t *from, uint64_t *to, int64_t *ticks)
{
    const size_t size = table->stride / LANES, row_ticks = JOIN_TICKS + table->machines / 4;
    const lanes *row = (lanes *)row_of_one(table, machine);
    uint64_t ruled_out = from[machine] | bit(machine);
    for (size_t i = 0; i < size; i++)
        ((lanes *)to)[i] = ((const lanes *)from)[i] | row[i];
    *ticks += (int64_t)row_ticks;
    for (uint64_t rest = table->has_fourths ? set : 0; rest; rest = all_but_first(rest)) {
        row = (lanes *)row_of_two(table, machine, first_bit(rest));
        for (size_t i = 0; i < size; i++)
            ((lanes *)to)[i] |= row[i];
        *ticks += (int64_t)row_ticks / 2;
    }
    if (table->wide_count) {
        lanes last = {0};
        for (size_t i = 0; i < vectors_for(table->wide_count); i++)
            last |= if_single(((lanes *)table->wide)[i] & ~(set | bit(machine)));
        ruled_out |= union_of(last);
        *ticks += (int64_t)table->wide_count / 2;
    }
    return ruled_out;
}

/* Makes the core's cover of the machines that are not left out, if that is its smallest. */
static void keep_left_out(const struct conflicts *table, struct core *core, uint64_t set)
{
    uint64_t cover = core->machines;
    if (table->machines - count_bits(set) >= core->span)
        return;
    for (; set; set = all_but_first(set))
        cover ^= bit(table->bits[first_bit(set)]);
    improve_core(core, cover);
}
