/* Covers queries on a cluster in which each machine has a bit: takes them through the lanes of a
 * vector, WAYS groups at a time. */
#pragma once

#include "common/kernel/group.h"
#include "common/kernel/item_masks.h"

enum { AT_ONCE = WAYS * LANES };

/* Fills the group from task `first` on. Lanes past the last task repeat it. Returns the end of what
 * it used of `room`. */
static ALWAYS_INLINE lanes *load_group(struct tasks tasks, size_t first, lanes *room,
                                       struct group *group)
{
    const struct digest *digests[LANES];
    size_t sizes[LANES], shortest = SIZE_MAX, longest = 0;
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++) {
        const struct task *task = &tasks.each[MIN(first + lane, tasks.count - 1)];
        digests[lane] = task->items;
        sizes[lane] = task->count;
        LANE(group->keys, lane) = task->key;
        shortest = MIN(shortest, sizes[lane]);
        longest = MAX(longest, sizes[lane]);
    }
    assert(longest <= MAX_LANE_ITEMS);

    lanes *items = room + longest;
    for (size_t i = 0; i < shortest; i++) {
        UNROLLED
        for (size_t lane = 0; lane < LANES; lane++)
            LANE(items[i], lane) = digests[lane][i].mask;
    }
    for (size_t i = shortest; i < longest; i++) {
        UNROLLED
        for (size_t lane = 0; lane < LANES; lane++)
            LANE(items[i], lane) = i < sizes[lane] ? digests[lane][i].mask : 0;
    }
    group->items = items;
    group->open = room;
    group->size = longest;
    rank_machines(group);
    return items + longest;
}

/* The covers that the routes have, less the machines that hold no item. */
static ALWAYS_INLINE lanes load_covers(struct tasks tasks, size_t first, const struct group *group)
{
    lanes covers, holders = {0};
    for (size_t lane = 0; lane < LANES; lane++) {
        const struct route *route = tasks.each[MIN(first + lane, tasks.count - 1)].route;
        LANE(covers, lane) = bits_of(tasks.routes->machines + route->first, route->span);
    }
    for (size_t i = 0; i < group->size; i++)
        holders |= group->items[i];
    return covers & holders;
}

static ALWAYS_INLINE void keep_mask(struct routes *routes, const struct task *task, uint64_t cover,
                                    bool proven)
{
    keep_cover(routes, task->route, list_mask(cover, next_cover(routes)), proven);
}

static ALWAYS_INLINE uint64_t smallest_among(struct kernel_space *space, const struct task *task,
                                             uint64_t machines)
{
    uint32_t ids[MAX_SUBSET_MACHINES + COVER_SLACK];
    size_t count = list_mask(machines, ids);
    return scatter_bits(cover_by_subsets(space, task, (struct list){ids, count}), machines);
}

/* Whether the first of the machines has a mirror: one that holds all its items too. */
static bool has_mirror(const struct task *task, uint64_t machines)
{
    uint64_t first = machines & -machines;
    for (size_t i = 0; i < task->count; i++)
        machines &= task->items[i].mask | -(uint64_t) !(task->items[i].mask & first);
    return machines != first;
}

/* Covers the items that the forced machines leave, each of which has some of the `shared` ones.
 * Among mirrors those are many and none is forced, but masks of items settle them. */
static void complete_cover(struct kernel_space *space, const struct task *task, uint64_t forced,
                           uint64_t shared, struct routes *routes)
{
    struct task rest = {space->rest, .width = task->width, .key = task->key};
    for (size_t i = 0; i < task->count; i++) {
        space->rest[rest.count] = task->items[i];
        rest.count += !(task->items[i].mask & forced);
    }
    if (count_bits(shared) > LOW_MACHINES + 4 && task->count <= MASK_BITS &&
        task->width <= MAX_WIDTH && has_mirror(&rest, shared))
        item_smallest(space, (struct tasks){task, 1, task->count, routes});
    else if (subsets_pay(space, count_bits(shared), rest.count))
        keep_mask(routes, task, forced | smallest_among(space, &rest, shared), true);
}

static ALWAYS_INLINE void run_steps(struct kernel_space *space, struct tasks tasks, unsigned steps)
{
    for (size_t first = 0; first < tasks.count; first += AT_ONCE) {
        struct group groups[WAYS];
        lanes covers[WAYS], unproven[WAYS] = {0}, *room = (lanes *)space->lanes;
        for (size_t way = 0; way < WAYS; way++) {
            room = load_group(tasks, first + way * LANES, room, &groups[way]);
            if (steps == STEP_SMALLEST)
                covers[way] = take_forced_machines(&groups[way], &unproven[way]);
            if (steps == STEP_PRUNE)
                covers[way] = load_covers(tasks, first + way * LANES, &groups[way]);
        }
        if (steps & STEP_GREEDY)
            cover_greedily(groups, covers);
        if (steps & STEP_PRUNE)
            prune_covers(groups, covers);

        for (size_t i = 0; i < MIN(tasks.count - first, AT_ONCE); i++) {
            const struct task *task = &tasks.each[first + i];
            if (steps == STEP_SMALLEST && LANE(unproven, i))
                complete_cover(space, task, LANE(covers, i), LANE(unproven, i), tasks.routes);
            else
                keep_mask(tasks.routes, task, LANE(covers, i), steps == STEP_SMALLEST);
        }
    }
}

/* A query or two are done sooner without the vectors around them. */
static inline bool too_few_for_lanes(struct tasks tasks)
{
    return LANES > 1 && tasks.count <= 2;
}

static void machine_greedy(struct kernel_space *space, struct tasks tasks)
{
    if (too_few_for_lanes(tasks))
        kernel_scalar.machine_masks.greedy(space, tasks);
    else
        run_steps(space, tasks, STEP_GREEDY);
}

static void machine_pruned_greedy(struct kernel_space *space, struct tasks tasks)
{
    if (too_few_for_lanes(tasks))
        kernel_scalar.machine_masks.pruned_greedy(space, tasks);
    else
        run_steps(space, tasks, STEP_GREEDY | STEP_PRUNE);
}

static void machine_prune(struct kernel_space *space, struct tasks tasks)
{
    if (too_few_for_lanes(tasks))
        kernel_scalar.machine_masks.prune(space, tasks);
    else
        run_steps(space, tasks, STEP_PRUNE);
}

static void machine_smallest(struct kernel_space *space, struct tasks tasks)
{
    if (too_few_for_lanes(tasks))
        kernel_scalar.machine_masks.smallest(space, tasks);
    else
        run_steps(space, tasks, STEP_SMALLEST);
}

/* On a tiny cluster a machine's index is its id. Each step waits long for the one before, so
 * several tasks take it in turn. */
static ALWAYS_INLINE void try_all_subsets(struct kernel_space *space, struct tasks tasks,
                                          size_t high)
{
    enum { TOGETHER = 8 };
    for (size_t first = 0; first < tasks.count; first += TOGETHER) {
        const struct task *each = tasks.each + first;
        size_t count = MIN(tasks.count - first, TOGETHER), most = LOW_MACHINES + high;
        uint32_t bits[TOGETHER][SHUFFLED];
        uint64_t found[TOGETHER];
        for (size_t t = 0; t < count; t++)
            shuffle_bits(space, each[t].key, space->machines, most, bits[t]);
        for (size_t t = 0; t < count; t++)
            add_task(space, space->families + (t << high), high, &each[t], bits[t]);
        for (size_t t = 0; t < count; t++)
            found[t] = smallest_subset_within(space, space->families + (t << high), high);
        for (size_t t = 0; t < count; t++)
            keep_mask(tasks.routes, &each[t], indexes_found(space, bits[t], most, found[t]), true);
    }
}

static void try_subsets_of_holders(struct kernel_space *space, struct tasks tasks)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        uint64_t holders = 0;
        for (size_t i = 0; i < task->count; i++)
            holders |= task->items[i].mask;
        if (subsets_pay(space, count_bits(holders), task->count))
            keep_mask(tasks.routes, task, smallest_among(space, task, holders), true);
    }
}

static void try_subsets(struct kernel_space *space, struct tasks tasks)
{
    if (space->machines <= LOW_MACHINES)
        try_all_subsets(space, tasks, 0);
    else if (space->machines <= LOW_MACHINES + 4)
        try_all_subsets(space, tasks, 4);
    else
        try_subsets_of_holders(space, tasks);
}
