/* Takes tasks on a cluster in which each machine has a bit through the lanes of a vector. */
#pragma once

#include "common/cover/simd/group.h"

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

static ALWAYS_INLINE uint64_t mask_of(struct tasks tasks, size_t t)
{
    const struct route *route = tasks.each[MIN(t, tasks.count - 1)].route;
    return bits_of(tasks.routes->machines + route->first, route->span);
}

/* The covers that the routes have, less the machines that hold no item. */
static ALWAYS_INLINE lanes load_covers(struct tasks tasks, size_t first, const struct group *group)
{
    lanes covers, holders = {0};
    for (size_t lane = 0; lane < LANES; lane++)
        LANE(covers, lane) = mask_of(tasks, first + lane);
    for (size_t i = 0; i < group->size; i++)
        holders |= group->items[i];
    return covers & holders;
}

static void greedy_on_machine_masks(struct kernel_space *space, struct tasks tasks, unsigned steps)
{
    for (size_t first = 0; first < tasks.count; first += AT_ONCE) {
        struct group groups[WAYS];
        lanes covers[WAYS], *room = (lanes *)space->lanes;
        for (size_t way = 0; way < WAYS; way++)
            room = load_group(tasks, first + way * LANES, room, &groups[way]);
        if (steps & STEP_TAKE)
            take_greedily(groups, covers, false);
        else
            for (size_t way = 0; way < WAYS; way++)
                covers[way] = load_covers(tasks, first + way * LANES, &groups[way]);
        if (steps & STEP_PRUNE)
            prune_covers(groups, covers, false);
        for (size_t i = 0; i < MIN(tasks.count - first, AT_ONCE); i++)
            keep_mask(tasks.routes, tasks.each[first + i].route, LANE(covers, i), false);
    }
}

static void greedy_on_long_masks(struct kernel_space *space, struct tasks tasks, unsigned steps)
{
    for (size_t t = 0; t < tasks.count; t++) {
        const struct task task = tasks.each[t];
        assert(task.count <= MAX_MASKS);
        size_t size = vectors_for(task.count);
        lanes *room = (lanes *)space->lanes, cover;
        for (size_t i = 0; i < task.count; i++)
            space->lanes[i] = task.items[i].mask;
        end_masks(space->lanes, task.count);
        struct group group = {room, room + size, size, spread(task.key)};
        rank_machines(&group);
        struct group shrinking = group;
        if (steps & STEP_TAKE)
            take_greedily(&shrinking, &cover, true);
        else
            cover = spread(mask_of(tasks, t));
        if (steps & STEP_PRUNE)
            prune_covers(&group, &cover, true);
        keep_mask(tasks.routes, task.route, first_lane(cover), false);
    }
}

static void forced_machines(struct kernel_space *space, struct tasks tasks)
{
    assert(tasks.count <= MAX_ALIKE);
    for (size_t first = 0; first < tasks.count; first += LANES) {
        struct group group;
        load_group(tasks, first, (lanes *)space->lanes, &group);
        *(lanes *)&space->forced[first] =
            take_forced_machines(&group, (lanes *)&space->shared[first]);
    }
    for (size_t t = 0; t < tasks.count; t++)
        keep_mask(tasks.routes, tasks.each[t].route, space->forced[t], !space->shared[t]);
}
