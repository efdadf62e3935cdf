#include "common/router/swap.h"

#include <stdlib.h>

enum { OUTSIDE, END, FIRST_ITEM };

bool swapper_start(struct swapper *swapper, size_t machines)
{
    swapper->heads = calloc(machines + 1, sizeof *swapper->heads);
    return swapper->heads && RESERVE(swapper->next, swapper->next_capacity, 256);
}

void swapper_free(struct swapper *swapper)
{
    free(swapper->heads);
    free(swapper->next);
}

/* The lightest of the machines that are in the cover, or of those that are not, as its load above
 * its id. That must be at least `least_allowed`. */
static ALWAYS_INLINE uint64_t lightest(const uint32_t *heads, const uint64_t *loads,
                                       struct list machines, bool inside, uint64_t least_allowed)
{
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < machines.count; i++) {
        uint64_t weight = loads[machines.ids[i]] << MACHINE_BITS | machines.ids[i];
        bool fits = ((heads[machines.ids[i]] != OUTSIDE) == inside) & (weight >= least_allowed);
        weight = choose(fits, weight, UINT64_MAX);
        least = MIN(least, weight);
    }
    return least;
}

static bool holds_chain(const struct swapper *swapper, const struct problem *problem,
                        uint32_t machine, uint32_t at)
{
    for (; at != END; at = swapper->next[at - FIRST_ITEM])
        if (index_in(problem->items[at - FIRST_ITEM].replicas, machine) == NO_ID)
            return false;
    return true;
}

static uint32_t find_stand_in(const struct swapper *swapper, const uint64_t *loads,
                              const struct problem *problem, uint32_t own)
{
    uint32_t last = swapper->heads[own] - FIRST_ITEM;
    for (uint64_t weight = 0;; weight++) {
        weight = lightest(swapper->heads, loads, problem->items[last].replicas, false, weight);
        if (weight >> MACHINE_BITS >= loads[own])
            return own;
        if (holds_chain(swapper, problem, machine_of_merit(weight), swapper->next[last]))
            return machine_of_merit(weight);
    }
}

bool swap_for_lighter(struct swapper *swapper, const uint64_t *loads, uint64_t fair,
                      const struct problem *problem, struct cover cover)
{
    if (!RESERVE(swapper->next, swapper->next_capacity, problem->count))
        return false;
    uint32_t *heads = swapper->heads;
    for (size_t i = 0; i < cover.span; i++)
        heads[cover.machines[i]] = END;
    for (uint32_t item = 0; item < problem->count; item++) {
        uint64_t weight = lightest(heads, loads, problem->items[item].replicas, true, 0);
        swapper->next[item] = heads[machine_of_merit(weight)];
        heads[machine_of_merit(weight)] = FIRST_ITEM + item;
    }

    bool moved = false;
    for (size_t i = 0; i < cover.span; i++) {
        uint32_t own = cover.machines[i];
        if (loads[own] <= fair || heads[own] == END)
            continue;
        uint32_t other = cover.machines[i] = find_stand_in(swapper, loads, problem, own);
        heads[own] = OUTSIDE;
        heads[other] = END;
        moved |= other != own;
    }
    for (size_t i = 0; i < cover.span; i++)
        heads[cover.machines[i]] = OUTSIDE;
    if (moved)
        sort_ids(cover.machines, cover.span);
    return true;
}
