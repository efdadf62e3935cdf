#include "common/route/swap.h"

#include <stdlib.h>

bool swapper_start(struct swapper *swapper, size_t machines)
{
    swapper->heads = calloc(machines + 1, sizeof *swapper->heads);
    swapper->lightness = calloc(machines + 1, sizeof *swapper->lightness);
    return swapper->heads && swapper->lightness &&
           RESERVE(swapper->next, swapper->next_capacity, USUAL_ITEMS);
}

void swapper_free(struct swapper *swapper)
{
    free(swapper->lightness);
    free(swapper->heads);
    free(swapper->next);
}

/* A machine's load above its id. */
static inline uint64_t weight_of(const uint64_t *loads, uint32_t machine)
{
    return loads[machine] << MACHINE_BITS | machine;
}

/* Links each item into the chain of its lightest machine in the cover. */
static ALWAYS_INLINE void chain_items(struct swapper *swapper, const struct task *task, bool near)
{
    const struct digest *items = task->items;
    const uint64_t *lightness = swapper->lightness;
    uint32_t *heads = swapper->heads, *next = swapper->next;
    for (uint32_t item = 0, count = task->count; item < count; item++) {
        struct list replicas = padded_replicas(&items[item], near);
        uint64_t best = 0;
#pragma GCC unroll 3
        for (size_t r = 0; r < replicas.count; r++)
            best = MAX(best, lightness[replicas.ids[r]]);
        next[item] = heads[machine_of_merit(~best)];
        heads[machine_of_merit(~best)] = item;
    }
}

static bool holds_chain(const struct swapper *swapper, const struct task *task, uint32_t machine,
                        uint32_t item)
{
    for (; item != NO_ID; item = swapper->next[item])
        if (index_in(digest_replicas(&task->items[item]), machine) == NO_ID)
            return false;
    return true;
}

/* The masks of the chain's items rule out nearly all that do not hold it. */
static uint32_t find_stand_in(const struct swapper *swapper, const uint64_t *loads,
                              const struct task *task, uint32_t own)
{
    uint32_t last = swapper->heads[own];
    uint64_t common = UINT64_MAX;
    for (uint32_t item = swapper->next[last]; item != NO_ID; item = swapper->next[item])
        common &= task->items[item].mask;
    struct list replicas = digest_replicas(&task->items[last]);
    uint64_t best = loads[own] << MACHINE_BITS;
    for (size_t r = 0; r < replicas.count; r++) {
        uint32_t other = replicas.ids[r];
        bool fits = (common >> other % 64 & 1) & !swapper->lightness[other];
        uint64_t weight = weight_of(loads, other) | ((uint64_t)fits - 1);
        best = MIN(best, weight);
    }
    bool found = best >> MACHINE_BITS < loads[own] &&
                 holds_chain(swapper, task, machine_of_merit(best), swapper->next[last]);
    return found ? machine_of_merit(best) : own;
}

bool swap_for_lighter(struct swapper *swapper, const uint64_t *loads, uint64_t fair,
                      const struct task *task, struct cover cover)
{
    if (!RESERVE(swapper->next, swapper->next_capacity, task->count))
        return false;
    uint64_t *lightness = swapper->lightness;
    for (size_t i = 0; i < cover.span; i++) {
        lightness[cover.machines[i]] = ~weight_of(loads, cover.machines[i]);
        swapper->heads[cover.machines[i]] = NO_ID;
    }
    if (task->width == NEAR_REPLICAS)
        chain_items(swapper, task, true);
    else
        chain_items(swapper, task, false);

    bool moved = false;
    for (size_t i = 0; i < cover.span; i++) {
        uint32_t own = cover.machines[i];
        if (loads[own] <= fair || swapper->heads[own] == NO_ID)
            continue;
        uint32_t other = cover.machines[i] = find_stand_in(swapper, loads, task, own);
        lightness[own] = 0;
        lightness[other] = 1;
        moved |= other != own;
    }
    for (size_t i = 0; i < cover.span; i++)
        lightness[cover.machines[i]] = 0;
    if (moved)
        sort_ids(cover.machines, cover.span);
    return true;
}

void swap_on_masks(const uint64_t *loads, uint64_t fair, const struct placement *placement,
                   struct list query, uint64_t live, struct cover cover)
{
    uint64_t chosen = 0, heavy = 0, items[MASK_BITS];
    for (size_t i = 0; i < cover.span; i++) {
        chosen |= bit(cover.machines[i]);
        heavy |= (uint64_t)(loads[cover.machines[i]] > fair) << cover.machines[i];
    }
    if (!heavy)
        return;
    for (size_t i = 0; i < query.count; i++)
        items[i] = digest_of(placement, query.ids[i])->mask;
    for (; heavy; heavy = all_but_first(heavy)) {
        uint64_t own = first_bit(heavy), best = own, stand_ins = UINT64_MAX;
        for (size_t i = 0; i < query.count; i++)
            stand_ins = choose((items[i] & chosen) == bit(own), stand_ins & items[i], stand_ins);
        if (stand_ins == UINT64_MAX) /* it is no item's only machine */
            continue;
        stand_ins &= live & ~chosen;
        do { /* two at a time, which mostly is all */
            for (size_t i = 0; i < 2; i++, stand_ins = all_but_first(stand_ins)) {
                uint64_t other = first_bit(choose(stand_ins, stand_ins, heavy));
                best = choose(loads[other] < loads[best], other, best);
            }
        } while (stand_ins);
        chosen ^= bit(own) ^ bit(best);
    }
    for (size_t i = 0; i < cover.span; i++, chosen = all_but_first(chosen))
        cover.machines[i] = first_bit(chosen);
}
