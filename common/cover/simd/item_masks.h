/* Covers short queries on any number of machines, one in each lane. Each item has a bit, and each
 * replica is the mask of the items that its machine holds. `open` is the mask of those not yet
 * covered. A lane that has nothing left to do just computes with zeros. */
#pragma once

#include "common/cover/simd/lanes.h"
#include "common/cover/simd/space.h"

/* A machine in each lane, or none where it has no items. */
struct holder {
    lanes items;
    lanes lot; /* breaks ties, and holds the machine's id; see LOT_SHIFT */
};

struct short_group {
    struct tasks tasks;
    size_t length, width;    /* the most items in a task, and the most replicas of an item */
    struct holder *replicas; /* `width` for each item; the last is repeated to make up the number */
    lanes open;

    struct holder *picks; /* the cover so far */
    size_t pick_count;
};

/* A struct would be copied in pieces, which a load of a whole vector must then wait for. */
static ALWAYS_INLINE void set_holder(struct holder *holder, lanes items, lanes lot)
{
    holder->items = items;
    holder->lot = lot;
}

/* With the top bits clear for a count, and never 0. */
static ALWAYS_INLINE lanes lot_of(const struct holder *holder)
{
    return holder->lot % bit(SIZE_SHIFT);
}

static ALWAYS_INLINE uint64_t lot_factor(const struct task *task)
{
    return task->key << LOT_SHIFT | 1;
}

static ALWAYS_INLINE uint32_t replica_at(const struct digest *item, size_t r, bool near)
{
    return near ? item->near[r] : digest_replicas(item).ids[MIN(r, item->count - 1)];
}

/* Adds each item's bit to the marks of its machines, or with an `own` of 0 clears those. */
static ALWAYS_INLINE void mark_items(uint64_t *restrict marks, const struct task *task, bool near,
                                     uint64_t own)
{
    const bool clears = !own;
    const struct digest *item = task->items, *end = item + task->count;
    for (; item < end; item++, own *= 2) {
        struct list replicas = padded_replicas(item, near);
        UNROLLED_THRICE
        for (size_t r = 0; r < replicas.count; r++)
            marks[replicas.ids[r]] = clears ? 0 : marks[replicas.ids[r]] | own;
    }
}

static ALWAYS_INLINE void load_lane(const struct kernel_space *space, struct short_group *group,
                                    size_t lane, bool near)
{
    const struct task task = group->tasks.each[lane];
    const uint64_t *lots = space->lots, factor = lot_factor(&task);
    const size_t width = near ? NEAR_REPLICAS : group->width;
    uint64_t *marks = space->marks, *to = &LANE(group->replicas->items, lane);
    mark_items(marks, &task, near, 1);
    for (const struct digest *item = task.items; item < task.items + task.count; item++) {
        UNROLLED_THRICE
        for (size_t r = 0; r < width; r++, to += (size_t)2 * LANES) {
            uint32_t machine = replica_at(item, r, near);
            to[0] = marks[machine];
            to[LANES] = lots[machine] * factor;
        }
    }
    mark_items(marks, &task, near, 0);
    LANE(group->open, lane) = task.count ? UINT64_MAX >> (MASK_BITS - task.count) : 0;
}

/* Takes the tasks from `first` on, as far as there are lanes. */
static ALWAYS_INLINE struct short_group start_group(struct kernel_space *space, struct tasks tasks,
                                                    size_t first)
{
    struct short_group group = {tasks, 0, NEAR_REPLICAS, (struct holder *)space->lanes};
    group.tasks.each += first;
    group.tasks.count = MIN(tasks.count - first, LANES);
    for (size_t lane = 0; lane < group.tasks.count; lane++) {
        group.length = MAX(group.length, group.tasks.each[lane].count);
        group.width = MAX(group.width, group.tasks.each[lane].width);
    }
    assert(group.length <= MASK_BITS && group.width <= MAX_WIDTH);
    group.picks = group.replicas + group.length * group.width;
    return group;
}

static ALWAYS_INLINE void load_replicas(const struct kernel_space *space, struct short_group *group)
{
    size_t shortest = group->tasks.count < LANES ? 0 : group->length;
    for (size_t lane = 0; lane < group->tasks.count; lane++)
        shortest = MIN(shortest, group->tasks.each[lane].count);
    for (size_t i = shortest * group->width; i < group->length * group->width; i++)
        set_holder(&group->replicas[i], (lanes){0}, (lanes){0});
    for (size_t lane = 0; lane < group->tasks.count; lane++) {
        if (group->width == NEAR_REPLICAS)
            load_lane(space, group, lane, true);
        else
            load_lane(space, group, lane, false);
    }
}

/* Gives the picks to the routes. The lanes are sorted at once, by an insertion that goes all the
 * way. */
static ALWAYS_INLINE void keep_picks(struct short_group *group, lanes proven)
{
    lanes *sorted = &group->picks->items, spans = {0};
    for (size_t next = 0; next < group->pick_count; next++) {
        lanes empty = is_empty(group->picks[next].items);
        lanes carried = (group->picks[next].lot | empty) % bit(MACHINE_BITS);
        spans += 1 + empty;
        UNROLLED_THRICE
        for (size_t i = 0; i < next; i++)
            order_small(&sorted[i], &carried);
        sorted[next] = carried;
    }
    for (size_t lane = 0; lane < group->tasks.count; lane++) {
        uint32_t *cover = next_cover(group->tasks.routes);
        size_t most = MIN(group->pick_count, group->tasks.each[lane].count);
        UNROLLED_THRICE
        for (size_t i = 0; i < most; i++)
            cover[i] = (uint32_t)LANE(sorted[i], lane);
        keep_cover(group->tasks.routes, group->tasks.each[lane].route, LANE(spans, lane),
                   LANE(proven, lane));
    }
}

/* A replica that holds every open item which the item's other replicas hold can stand in for any of
 * them, so some smallest cover has it. Two such machines that share an item hold the same items,
 * and the lots pick the same one for all of those. So a round can take them all, and its result
 * does not depend on the order of the items. A machine becomes the pick of its first such item. */
static ALWAYS_INLINE void take_dominant_machines(struct short_group *group, size_t width)
{
    lanes open = group->open, covered;
    struct holder *picks = group->picks;
    const size_t length = group->pick_count = group->length;
    for (size_t i = 0; i < length; i++)
        set_holder(&picks[i], (lanes){0}, ~(lanes){0});
    do {
        lanes own = (lanes){0} + 1;
        const struct holder *replicas = group->replicas;
        covered = (lanes){0};
        for (size_t i = 0; i < length; i++, own += own, replicas += width) {
            lanes all = {0}, best = {0};
            UNROLLED_THRICE
            for (size_t r = 0; r < width; r++)
                all |= replicas[r].items;
            all &= open;
            UNROLLED_THRICE
            for (size_t r = 0; r < width; r++)
                best = higher(best, lot_of(&replicas[r]) & is_empty(all & ~replicas[r].items));
            lanes passed = is_empty(all & own & ~covered) | is_empty(best);
            set_holder(&picks[i], picks[i].items | (all & ~passed),
                       blend(is_empty(picks[i].items), best, picks[i].lot));
            covered |= all & ~passed;
        }
        open ^= covered;
    } while (any(open & ~is_empty(covered)));
    group->open = open;
}

static void dominant_machines(struct kernel_space *space, struct tasks tasks)
{
    for (size_t first = 0; first < tasks.count; first += LANES) {
        struct short_group group = start_group(space, tasks, first);
        load_replicas(space, &group);
        if (group.width == NEAR_REPLICAS)
            take_dominant_machines(&group, NEAR_REPLICAS);
        else
            take_dominant_machines(&group, group.width);
        keep_picks(&group, is_empty(group.open));
    }
}

/* Lists in `shared` each machine that holds two or more items, at the first of them, and returns
 * the end of the list. */
static ALWAYS_INLINE struct holder *list_shared(const struct short_group *group, size_t width,
                                                struct holder *shared)
{
    const struct holder *replicas = group->replicas;
    lanes own = (lanes){0} + 1;
    for (size_t i = 0; i < group->length; i++, own += own, replicas += width) {
        UNROLLED_THRICE
        for (size_t r = 0; r < width; r++) {
            lanes items = unless_meets(replicas[r].items, own - 1);
            set_holder(shared, items, lot_of(&replicas[r]));
            shared += any(items & ~own);
        }
    }
    return shared;
}

static ALWAYS_INLINE void pick_greedily(struct short_group *group, size_t width)
{
    const lanes one_item = (lanes){0} + (bit(SIZE_SHIFT + 1) - 1);
    struct holder *shared = group->picks + 2 * group->length, *pick = group->picks;
    lanes open = group->open;
    for (struct holder *end = list_shared(group, width, shared), *kept; end > shared; end = kept) {
        lanes best = one_item, best_items = {0};
        kept = shared;
        for (const struct holder *holder = shared; holder < end; holder++) {
            lanes items = holder->items, lot = holder->lot;
            lanes score = count_members(items & open) << SIZE_SHIFT | lot;
            lanes better = is_above(score, best);
            best_items = blend(better, items, best_items);
            best = blend(better, score, best);
            set_holder(kept, items, lot);
            kept += any(score >> (SIZE_SHIFT + 1));
        }
        open &= ~best_items;
        set_holder(pick, best_items, best);
        pick += kept > shared;
    }

    /* The items that are left share no machine. */
    const struct holder *replicas = group->replicas;
    for (size_t i = 0; i < group->length; i++, open >>= 1, replicas += width) {
        lanes best = lot_of(replicas), best_items = replicas->items;
        UNROLLED_THRICE
        for (size_t r = 1; r < width; r++) {
            lanes better = is_above(lot_of(&replicas[r]), best);
            best_items = blend(better, replicas[r].items, best_items);
            best = blend(better, lot_of(&replicas[r]), best);
        }
        set_holder(pick, best_items & -(open & 1), best);
        pick += any(open & 1);
    }
    group->pick_count = (size_t)(pick - group->picks);
}

static ALWAYS_INLINE lanes score_of(lanes items, lanes lot)
{
    return count_members(items) << SIZE_SHIFT | lot % bit(SIZE_SHIFT);
}

/* Of the spare machines, the one with the fewest items goes first. */
static ALWAYS_INLINE void drop_spare_picks(struct short_group *group)
{
    for (struct holder *picks = group->picks, *end = picks + group->pick_count;;) {
        lanes once = {0}, twice = {0}, spare = {0}, worst = {0};
        for (const struct holder *pick = picks; pick < end; pick++) {
            twice |= once & pick->items;
            once |= pick->items;
        }
        for (const struct holder *pick = picks; pick < end; pick++)
            spare |= unless_meets(pick->items, ~twice);
        if (!any(spare))
            return;
        for (const struct holder *pick = picks; pick < end; pick++) {
            lanes items = unless_meets(pick->items, ~twice);
            worst = higher(worst, score_of(~items, pick->lot) & ~is_empty(items));
        }
        for (struct holder *pick = picks; pick < end; pick++)
            pick->items &= ~is_empty(score_of(~pick->items, pick->lot) ^ worst);
    }
}

/* The covers that the routes have, less the machines that hold no item. */
static ALWAYS_INLINE void load_picks(const struct kernel_space *space, struct short_group *group)
{
    for (size_t lane = 0; lane < group->tasks.count; lane++) {
        size_t most = MIN(group->tasks.each[lane].route->span, group->length * group->width);
        group->pick_count = MAX(group->pick_count, most);
    }
    for (size_t i = 0; i <= group->pick_count; i++)
        group->picks[i] = (struct holder){0};
    group->pick_count = 0;
    for (size_t lane = 0; lane < group->tasks.count; lane++) {
        const struct task task = group->tasks.each[lane];
        const uint32_t *machines = group->tasks.routes->machines + task.route->first;
        bool near = task.width <= NEAR_REPLICAS;
        size_t count = 0;
        near ? mark_items(space->marks, &task, true, 1) : mark_items(space->marks, &task, false, 1);
        for (size_t i = 0, span = task.route->span; i < span; i++) {
            LANE(group->picks[count].lot, lane) = space->lots[machines[i]] * lot_factor(&task);
            count += (LANE(group->picks[count].items, lane) = space->marks[machines[i]]) != 0;
        }
        near ? mark_items(space->marks, &task, true, 0) : mark_items(space->marks, &task, false, 0);
        group->pick_count = MAX(group->pick_count, count);
    }
}

static void greedy_on_item_masks(struct kernel_space *space, struct tasks tasks, unsigned steps)
{
    for (size_t first = 0; first < tasks.count; first += LANES) {
        struct short_group group = start_group(space, tasks, first);
        if (steps & STEP_TAKE) {
            load_replicas(space, &group);
            if (group.width == NEAR_REPLICAS)
                pick_greedily(&group, NEAR_REPLICAS);
            else
                pick_greedily(&group, group.width);
        } else {
            load_picks(space, &group);
        }
        if (steps & STEP_PRUNE)
            drop_spare_picks(&group);
        keep_picks(&group, (lanes){0});
    }
}
