/* Covers a short query on any number of machines. Each item has a bit, and a machine's mark is the
 * mask of its items. `open` is the mask of those not yet covered. */
#pragma once

#include "common/kernel/subsets.h"

/* A cover in the making, in no order. */
struct picks {
    uint32_t machines[MASK_BITS + COVER_SLACK];
    size_t count;
};

static ALWAYS_INLINE uint64_t all_items(const struct task *task)
{
    return task->count ? UINT64_MAX >> (MASK_BITS - task->count) : 0;
}

static ALWAYS_INLINE void mark_items(uint64_t *restrict marks, const struct task *task, bool near)
{
    const struct digest *item = task->items, *end = item + task->count;
    for (uint64_t own = 1; item < end; item++, own *= 2) {
        struct list replicas = padded_replicas(item, near);
        UNROLLED_THRICE
        for (size_t r = 0; r < replicas.count; r++)
            marks[replicas.ids[r]] |= own;
    }
}

static ALWAYS_INLINE void clear_marks(uint64_t *restrict marks, const struct task *task, bool near)
{
    for (const struct digest *item = task->items, *end = item + task->count; item < end; item++) {
        struct list replicas = padded_replicas(item, near);
        UNROLLED_THRICE
        for (size_t r = 0; r < replicas.count; r++)
            marks[replicas.ids[r]] = 0;
    }
}

/* Lists each machine that holds two or more open items, at the first of them. */
static ALWAYS_INLINE size_t list_shared(const uint64_t *marks, const struct task *task, bool near,
                                        uint64_t open, uint32_t *restrict shared)
{
    size_t count = 0;
    for (uint64_t left = open; left; left &= left - 1) {
        struct list replicas = padded_replicas(&task->items[first_bit(left)], near);
        uint64_t own = left & -left;
        UNROLLED_THRICE
        for (size_t r = 0; r < replicas.count; r++) {
            uint64_t others = (marks[shared[count] = replicas.ids[r]] & open) ^ own;
            bool repeated = near && r && replicas.ids[r] == replicas.ids[r - 1];
            count += ((others & -others) > own) & !repeated;
        }
    }
    return count;
}

static ALWAYS_INLINE void keep_picks(struct routes *routes, const struct task *task,
                                     struct picks *picks, bool proven)
{
    sort_machines(picks->machines, picks->count, task->count, next_cover(routes));
    keep_cover(routes, task->route, picks->count, proven);
}

/* A replica that holds every open item which the item's other replicas hold can stand in for any of
 * them, so some smallest cover has it. Two such machines that share an item hold the same items,
 * and the lots pick the same one for all of those. So a round can take them all, and its result
 * does not depend on the order of the items. Returns the items that are still open. */
static ALWAYS_INLINE uint64_t take_dominant_machines(const struct kernel_space *space,
                                                     const struct task *task, bool near,
                                                     struct picks *picks)
{
    const uint64_t *marks = space->marks, *lots = space->lots;
    const struct digest *items = task->items;
    uint64_t open = all_items(task), covered, factor = task->key << LOT_SHIFT | 1;
    const uint64_t none = opaque(0);
    size_t count = picks->count;
    do {
        covered = 0;
        for (uint64_t left = open; left; left &= left - 1) {
            struct list replicas = padded_replicas(&items[first_bit(left)], near);
            uint64_t all = 0, best = 0, own = left & -left;
            UNROLLED_THRICE
            for (size_t r = 0; r < replicas.count; r++)
                all |= marks[replicas.ids[r]];
            all &= open;
            UNROLLED_THRICE
            for (size_t r = 0; r < replicas.count; r++) {
                uint64_t lot = opaque(lots[replicas.ids[r]] * factor);
                lot = opaque(all & ~marks[replicas.ids[r]] ? none : lot);
                best = MAX(best, lot);
            }
            picks->machines[count] = (uint32_t)(best % bit(LOT_SHIFT) / 2);
            all = opaque(best ? all : none);
            count += (all & own & ~covered) != 0;
            covered |= all;
        }
        open ^= covered;
    } while (open && covered);
    picks->count = count;
    return open;
}

/* Adds a smallest cover to the picks, unless that takes a search. */
static ALWAYS_INLINE bool pick_smallest(struct kernel_space *space, const struct task *task,
                                        bool near, struct picks *picks)
{
    mark_items(space->marks, task, near);
    uint64_t open = take_dominant_machines(space, task, near, picks);
    size_t count = list_shared(space->marks, task, near, open, space->holders);
    clear_marks(space->marks, task, near);
    if (!open || !subsets_pay(space, count, count_bits(open)))
        return !open;

    struct task rest = {space->rest, .near = near, .key = task->key};
    for (; open; open &= open - 1)
        space->rest[rest.count++] = task->items[first_bit(open)];
    uint32_t listed[MAX_SUBSET_MACHINES + COVER_SLACK], shared[MAX_SUBSET_MACHINES + 1];
    memcpy(listed, space->holders, count * sizeof *listed);
    sort_machines(listed, count, count, shared);
    uint64_t chosen = cover_by_subsets(space, &rest, (struct list){shared, count});
    for (; chosen; chosen &= chosen - 1)
        picks->machines[picks->count++] = shared[first_bit(chosen)];
    return true;
}

static bool smallest_by_item_masks(struct kernel_space *space, const struct task *task,
                                   struct picks *picks)
{
    picks->count = 0;
    return task->near ? pick_smallest(space, task, true, picks)
                      : pick_smallest(space, task, false, picks);
}

/* The same choices as ngreedy. */
static ALWAYS_INLINE void pick_greedily(const struct kernel_space *space, const struct task *task,
                                        bool near, struct picks *picks)
{
    const uint64_t *marks = space->marks;
    uint64_t open = all_items(task), *restrict merits = space->merits;
    size_t count = list_shared(marks, task, near, open, space->holders), span = 0;
    const uint32_t *shared = space->holders;
    for (size_t i = 0; i < count; i++)
        merits[i] = machine_merit(task->key, shared[i]);
    for (;;) {
        uint64_t best = 0;
        for (size_t i = 0; i < count; i++) {
            uint64_t size = count_bits(marks[shared[i]] & open);
            best = MAX(best, size << MERIT_BITS | merits[i]);
        }
        if (best >> MERIT_BITS < 2)
            break;
        open &= ~marks[picks->machines[span++] = machine_of_merit(best)];
    }
    for (; open; open &= open - 1)
        picks->machines[span++] =
            top_merit(task->key, padded_replicas(&task->items[first_bit(open)], near));
    picks->count = span;
}

/* The same choices as `prune`. Returns how many machines are left. */
static ALWAYS_INLINE size_t drop_spare_machines(const uint64_t *marks, uint64_t key,
                                                uint32_t *machines, size_t count)
{
    for (;; count--) {
        uint64_t once = 0, twice = 0, worst = UINT64_MAX;
        for (size_t i = 0; i < count; i++) {
            twice |= once & marks[machines[i]];
            once |= marks[machines[i]];
        }
        bool any_spare = false;
        for (size_t i = 0; i < count; i++)
            any_spare |= !(marks[machines[i]] & ~twice);
        if (!any_spare)
            return count;
        for (size_t i = 0; i < count; i++) {
            uint64_t mask = marks[machines[i]];
            uint64_t merit =
                (uint64_t)count_bits(mask) << MERIT_BITS | machine_merit(key, machines[i]);
            merit |= -(uint64_t)((mask & ~twice) != 0);
 worst = MIN(worst, merit);
        }
        for (size_t i = 0, kept = 0; i < count; i++) {
            uint32_t machine = machines[kept] = machines[i];
            kept += machine != machine_of_merit(worst);
        }
    }
}

static ALWAYS_INLINE void cover_task(struct kernel_space *space, const struct task *task, bool near,
                                     bool prunes, struct routes *routes)
{
    struct picks picks;
    mark_items(space->marks, task, near);
    pick_greedily(space, task, near, &picks);
    if (prunes)
        picks.count = drop_spare_machines(space->marks, task->key, picks.machines, picks.count);
    clear_marks(space->marks, task, near);
    keep_picks(routes, task, &picks, false);
}

static void cover_tasks(struct kernel_space *space, struct tasks tasks, bool prunes)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        if (task->near)
            cover_task(space, task, true, prunes, tasks.routes);
        else
            cover_task(space, task, false, prunes, tasks.routes);
    }
}

static void item_greedy(struct kernel_space *space, struct tasks tasks)
{
    cover_tasks(space, tasks, false);
}

static void item_pruned_greedy(struct kernel_space *space, struct tasks tasks)
{
    cover_tasks(space, tasks, true);
}

/* Machines that hold no item go in one pass, before the others. */
static ALWAYS_INLINE void prune_task(uint64_t *marks, const struct task *task, bool near,
                                     struct routes *routes)
{
    uint32_t *machines = routes->machines + task->route->first;
    size_t count = 0;
    mark_items(marks, task, near);
    for (size_t i = 0, span = task->route->span; i < span; i++)
        count += marks[machines[count] = machines[i]] != 0;
    struct picks picks;
    picks.count = drop_spare_machines(marks, task->key, machines, count);
    clear_marks(marks, task, near);
    for (size_t i = 0; i < picks.count; i += COVER_SLACK)
        memcpy(picks.machines + i, machines + i, COVER_SLACK * sizeof *machines);
    keep_picks(routes, task, &picks, false);
}

static void item_prune(struct kernel_space *space, struct tasks tasks)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        if (task->near)
            prune_task(space->marks, task, true, tasks.routes);
        else
            prune_task(space->marks, task, false, tasks.routes);
    }
}

static void item_smallest(struct kernel_space *space, struct tasks tasks)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        struct picks picks;
        if (smallest_by_item_masks(space, task, &picks))
            keep_picks(tasks.routes, task, &picks, true);
    }
}
