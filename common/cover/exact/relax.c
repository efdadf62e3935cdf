/* Finds prices by the method of multipliers, one item at a time. Each machine is taken by a
 * fraction, which grows while its reduced cost is negative and shrinks while it is positive. Each
 * item moves its price so that the fractions of its machines come to 1. The fractions carry over
 * from pass to pass, which keeps this from the false summits where plain coordinate ascent stops,
 * and they tend to a smallest fractional cover, which guides the branching. */
#include "common/cover/exact/relax.h"

enum { MIN_PASSES = 4, BOUND_ROUNDS = 16 };
enum { ITEM_TICKS = 16, REPLICA_TICKS = 4, MACHINE_TICKS = 6 };

/* A machine's level is its last fraction less its reduced cost: its next fraction, before that is
 * held between 0 and 1. Returns the sum of the new prices. */
static int64_t move_prices(struct instance *instance, int64_t *levels)
{
    int64_t sum = 0;
    for (uint32_t item = 0; item < instance->items.count; item++) {
        struct list replicas = neighbours(&instance->items, item);
        int64_t lack = ONE, active = 0, price = instance->prices[item];
        for (size_t i = 0; i < replicas.count; i++) {
            int64_t level = levels[replicas.ids[i]];
            lack -= MAX(level, 0);
            active += level > 0;
        }
        int64_t change = MIN(MAX(lack / MAX(active, 1), -price), ONE - price);
        for (size_t i = 0; i < replicas.count; i++)
            levels[replicas.ids[i]] += change;
        instance->prices[item] = (int32_t)(price + change);
        sum += price + change;
    }
    return sum;
}

/* Adds the negative reduced costs to the bound. Returns the sum of the new fractions. */
static int64_t move_fractions(struct instance *instance, int64_t *levels, int64_t *bound)
{
    int64_t sum = 0, negative = 0;
    for (uint32_t machine = 0; machine < instance->machines.count; machine++) {
        int64_t cost = instance->fractions[machine] - levels[machine];
        int64_t fraction = MIN(MAX(levels[machine], 0), ONE);
        instance->fractions[machine] = (int32_t)fraction;
        levels[machine] = fraction - cost;
        negative += MIN(cost, 0);
        sum += fraction;
    }
    *bound += negative;
    return sum;
}

int64_t relax(struct instance *instance, int64_t goal, size_t passes, struct arena *arena,
              struct work *work)
{
    size_t machines = instance->machines.count;
    int64_t *levels = ALLOCATE(arena, int64_t, machines);
    if (!levels)
        return 0;
    for (uint32_t machine = 0; machine < machines; machine++) {
        struct list items = neighbours(&instance->machines, machine);
        levels[machine] = instance->fractions[machine] - ONE;
        for (size_t i = 0; i < items.count; i++)
            levels[machine] += instance->prices[items.ids[i]];
    }
    for (size_t pass = 1;; pass++) {
        int64_t bound = move_prices(instance, levels);
        int64_t span = move_fractions(instance, levels, &bound);
        charge(work, ITEM_TICKS * (size_t)instance->items.count +
                         REPLICA_TICKS * replica_count(instance) + MACHINE_TICKS * machines);
        if (bound > goal || pass == passes || exhausted(work) ||
            (pass >= MIN_PASSES && span < goal - ONE / 16))
            return bound;
    }
}

/* The bound does not rise with every pass, so the best is kept. */
size_t relaxed_bound(struct instance *instance, size_t span, struct arena *arena, struct work *work)
{
    int64_t best = 0, goal = (int64_t)(span - 1) * ONE;
    struct level level = arena->level;
    for (size_t round = 0; round < BOUND_ROUNDS && best <= goal && !exhausted(work); round++) {
        int64_t bound = relax(instance, goal, MIN_PASSES, arena, work);
        best = MAX(best, bound);
        arena->level = level;
    }
    return (size_t)((best + ONE - 1) / ONE);
}
