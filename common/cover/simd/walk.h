/* A good cover early: a random walk among the sets of machines that can be left out.
 *
 * A step brings in a machine, keeps as much of the set as still fits, and adds whatever else then
 * does. Mostly that swaps one machine for another, and now and then it makes room for one more. */
#pragma once

#include "common/cover/simd/conflicts.h"

enum { STEP_TICKS = 100, LOOK_TICKS = 3 };

struct walker {
    _Alignas(lanes) uint64_t conflicts[MASK_BITS];
    uint64_t set, free;
    int64_t ticks;
};

/* Adds the machines that fit, from bit `first` round to the one before it. */
static ALWAYS_INLINE void add_fitting(struct conflicts *table, struct walker *walker,
                                      uint64_t machines, size_t first)
{
    for (; (machines &= walker->free);) {
        uint64_t later = machines & -bit(first);
        size_t machine = first_bit(choose(later, later, machines));
        walker->free &= ~join(table, walker->set, machine, walker->conflicts, walker->conflicts,
                              &walker->ticks);
        walker->set |= bit(machine);
    }
}

/* The machines that only one item keeps out, as far as the conflicts show it. */
static uint64_t nearly_free(const struct conflicts *table, const struct walker *walker,
                            size_t width)
{
    uint64_t near = 0;
    for (size_t machine = table->machines; machine--;)
        near = 2 * near + (count_bits(walker->conflicts[machine] & walker->set) < width);
    return near;
}

/* It goes on until its work is done. A machine that has just left may not return at once. */
static bool walk(struct kernel_space *space, struct core *core, struct attempt *attempt,
                 double share)
{
    (void)share;
    struct conflicts *table = tabulate(space, core, attempt->work);
    struct random random = random_start(core->key, (uint64_t)attempt->work->left);
    struct walker walker;
    const size_t width = is_graph(core) ? 2 : table->has_fourths ? 4 : 3;
    uint64_t set = 0, entering = table->free & -table->free;
    for (;;) {
        memcpy(walker.conflicts, table->pairs, table->stride * sizeof *table->pairs);
        walker.set = 0;
        walker.free = table->free;
        walker.ticks = STEP_TICKS + LOOK_TICKS * (int64_t)table->machines;
        add_fitting(table, &walker, entering, 0);
        add_fitting(table, &walker, set, random_below(&random, table->machines));
        add_fitting(table, &walker, table->free, 0);
        keep_left_out(table, core, walker.set);
        charge(attempt->work, (uint64_t)walker.ticks);

        uint64_t left = set & ~walker.set;
        set = walker.set;
        uint64_t outside = table->free & ~set;
        if (!outside || exhausted(attempt->work))
            return false;
        uint64_t near = outside & ~left & nearly_free(table, &walker, width);
        near = near ? near : outside;
        entering = scatter_bits(bit(random_below(&random, count_bits(near))), near);
    }
}
