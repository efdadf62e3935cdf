/* Branch and bound for the largest set of machines that a cover can leave out: a maximum
 * independent set. Where most machines are needed, its tree is far shallower than that of covers.
 *
 * The bound is that of the bitset solvers for cliques, such as San Segundo's BBMC. At most one
 * machine can join from a group whose members all conflict. So if k more would not beat the best
 * set, k such groups are put aside, and some machine outside them has to join. */
#pragma once

#include "common/cover/simd/conflicts.h"

enum { GROW_TICKS = 60, GROUP_TICKS = 10 };

struct growth {
    struct conflicts *table;
    struct core *core;
    struct attempt *attempt;
};

/* The machines that `groups` groups, made first fit, do not take. */
static ALWAYS_INLINE uint64_t outside_groups(const uint64_t *conflicts, uint64_t machines,
                                             size_t groups)
{
    for (uint64_t fitting = machines; groups && count_bits(machines) > groups;) {
        uint32_t machine = first_bit(fitting);
        machines ^= bit(machine);
        fitting &= conflicts[machine];
        groups -= !fitting;
        fitting = choose(fitting, fitting, machines);
    }
    return groups ? 0 : machines;
}

/* `set` has `size` machines, and any one of `free` could join. Returns whether all of this `share`
 * of the attempt was searched. */
static bool grow(const struct growth *growth, const uint64_t *conflicts, uint64_t set, size_t size,
                 uint64_t free, double share)
{
    struct conflicts *table = growth->table;
    _Alignas(lanes) uint64_t next[MASK_BITS];
    if (table->machines - size < growth->core->span)
        keep_left_out(table, growth->core, set);
    size_t groups = table->machines - growth->core->span - size;
    uint64_t branches = outside_groups(conflicts, free, groups);
    int64_t ticks = GROW_TICKS + GROUP_TICKS * (int64_t)count_bits(free);
    if (branches && hopeless(growth->attempt))
        return false;
    while (branches) {
        size_t machine = bit_length(branches) - 1;
        double part = share * (double)(groups + 1) / (count_bits(free) + 1);
        share -= part;
        branches ^= bit(machine);
        free ^= bit(machine);
        if (size + 1 + count_bits(free & ~conflicts[machine]) + growth->core->span <=
            table->machines) {
            growth->attempt->done += part;
            continue;
        }
        uint64_t ruled_out = join(table, set, machine, conflicts, next, &ticks);
        if (!grow(growth, next, set | bit(machine), size + 1, free & ~ruled_out, part))
            return false;
    }
    charge(growth->attempt->work, (uint64_t)ticks);
    growth->attempt->done += share;
    return true;
}

static bool leave_out(struct kernel_space *space, struct core *core, struct attempt *attempt,
                      double share)
{
    struct growth growth = {tabulate(space, core, attempt->work), core, attempt};
    return grow(&growth, growth.table->pairs, 0, 0, growth.table->free, share);
}
