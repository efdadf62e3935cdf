/* Three rules, each of which leaves the smallest span as it was:
 *
 *   An item with one machine left forces that machine.
 *   A machine is dropped if another holds all its items, and so can stand in for it.
 *   An item is dropped if it is on every machine of another, whose cover then covers it too.
 *
 * A set can only come to lie within another by losing a member, so only those are looked at
 * again. */
#include "common/cover/exact/reduce.h"

#include "common/base/bits.h"

enum { VISIT_TICKS = 8, CHECK_TICKS = 80, START_TICKS = 8, COPY_TICKS = 24 };

void add_step(struct remainder *remainder, struct arena *arena, struct step step)
{
    struct step *last = ALLOCATE(arena, struct step, 1);
    if (!last)
        return;
    *last = step;
    last->earlier = remainder->last;
    remainder->last = last;
    remainder->steps++;
}

void retrace(const struct remainder *remainder, bool *chosen)
{
    for (const struct step *step = remainder->last; step; step = step->earlier) {
        bool met = false;
        for (size_t i = 0; i < step->unless.count; i++)
            met |= chosen[step->unless.ids[i]];
        chosen[met ? step->other : step->machine] = true;
    }
}

/* Returns whether that left some neighbour with none of its own. */
static bool remove_from(struct reduction *reduction, struct survivors *own, struct survivors *other,
                        uint32_t index)
{
    if (!own->sizes[index])
        return false;
    own->sizes[index] = 0;
    reduction->changed = true;
    bool emptied = false;
    struct list list = neighbours(&own->side, index);
    for (size_t i = 0; i < list.count; i++) {
        if (other->sizes[list.ids[i]]) {
            emptied |= !--other->sizes[list.ids[i]];
            worklist_add_if(&other->pending, list.ids[i], true);
        }
    }
    charge(reduction->work, CHECK_TICKS + VISIT_TICKS * list.count);
    return emptied;
}

static void drop_item(struct reduction *reduction, uint32_t item)
{
    remove_from(reduction, &reduction->items, &reduction->machines, item);
}

void drop_machine(struct reduction *reduction, uint32_t machine)
{
    reduction->infeasible |=
        remove_from(reduction, &reduction->machines, &reduction->items, machine);
}

void take_machine(struct reduction *reduction, uint32_t machine)
{
    if (!reduction->machines.sizes[machine])
        return;
    struct remainder *remainder = reduction->remainder;
    add_step(remainder, reduction->arena,
             (struct step){.machine = remainder->instance.names[machine]});
    struct list items = neighbours(&reduction->machines.side, machine);
    for (size_t i = 0; i < items.count; i++)
        drop_item(reduction, items.ids[i]);
}

/* The neighbour that has the fewest of its own. Brings the signature up to date on the way. */
static uint32_t rarest_neighbour(struct survivors *own, const struct survivors *other,
                                 uint32_t index)
{
    struct list list = neighbours(&own->side, index);
    uint64_t signature = 0, rarest = UINT64_MAX;
    for (size_t i = 0; i < list.count; i++) {
        uint32_t size = other->sizes[list.ids[i]];
        signature |= (uint64_t)(size > 0) << list.ids[i] % 64;
        rarest = MIN(rarest, (uint64_t)(size - 1) << 32 | list.ids[i]); /* 0 wraps to the most */
    }
    own->signatures[index] = signature;
    return (uint32_t)rarest;
}

/* Whether each neighbour that `inner` has left is one of `outer` too. */
static bool lies_within(const struct survivors *own, const struct survivors *other, uint32_t inner,
                        uint32_t outer, struct work *work)
{
    struct list small = neighbours(&own->side, inner), large = neighbours(&own->side, outer);
    size_t i = 0, at = 0;
    for (; i < small.count; i++) {
        if (!other->sizes[small.ids[i]])
            continue;
        while (at < large.count && large.ids[at] < small.ids[i])
            at++;
        if (at == large.count || large.ids[at] != small.ids[i])
            break;
    }
    charge(work, CHECK_TICKS + VISIT_TICKS * (i + at));
    return i == small.count;
}

static ALWAYS_INLINE bool may_lie_within(const struct survivors *own, uint32_t inner,
                                         uint32_t outer)
{
    return !(own->signatures[inner] & ~own->signatures[outer]) &
           (own->sizes[outer] >= own->sizes[inner]) & (inner != outer);
}

/* Whatever has all the neighbours of `index` has its rarest, so that one's list has them all. */
static struct list candidates(struct survivors *own, const struct survivors *other, uint32_t index,
                              struct work *work)
{
    struct list list = neighbours(&other->side, rarest_neighbour(own, other, index));
    charge(work, CHECK_TICKS + VISIT_TICKS * (neighbours(&own->side, index).count + list.count));
    return list;
}

static void check_machine(struct reduction *reduction, uint32_t machine)
{
    struct survivors *machines = &reduction->machines, *items = &reduction->items;
    if (!machines->sizes[machine])
        return;
    struct list others = candidates(machines, items, machine, reduction->work);
    for (size_t i = 0; i < others.count; i++) {
        if (may_lie_within(machines, machine, others.ids[i]) &&
            lies_within(machines, items, machine, others.ids[i], reduction->work)) {
            drop_machine(reduction, machine);
            return;
        }
    }
}

static void check_item(struct reduction *reduction, uint32_t item)
{
    struct survivors *machines = &reduction->machines, *items = &reduction->items;
    if (items->sizes[item] == 1)
        take_machine(reduction, rarest_neighbour(items, machines, item));
    if (!items->sizes[item])
        return;
    struct list others = candidates(items, machines, item, reduction->work);
    for (size_t i = 0; i < others.count; i++)
        if (may_lie_within(items, item, others.ids[i]) &&
            lies_within(items, machines, item, others.ids[i], reduction->work))
            drop_item(reduction, others.ids[i]);
}

static bool survivors_start(struct survivors *survivors, struct side side, struct arena *arena)
{
    *survivors = (struct survivors){
        .side = side,
        .sizes = ALLOCATE(arena, uint32_t, side.count),
        .signatures = ALLOCATE(arena, uint64_t, side.count),
        .pending = worklist_new(side.count, arena),
    };
    if (arena->failed)
        return false;
    for (uint32_t index = 0; index < side.count; index++) {
        struct list list = neighbours(&side, index);
        survivors->sizes[index] = (uint32_t)list.count;
        survivors->signatures[index] = bits_of(list.ids, list.count);
    }
    return true;
}

bool reduction_start(struct reduction *reduction, struct remainder *remainder, struct arena *arena,
                     struct work *work)
{
    *reduction = (struct reduction){remainder, arena, work};
    charge(work, START_TICKS * replica_count(&remainder->instance));
    return survivors_start(&reduction->items, remainder->instance.items, arena) &&
           survivors_start(&reduction->machines, remainder->instance.machines, arena);
}

static bool keep_survivors(struct reduction *reduction)
{
    struct instance from = reduction->remainder->instance, *to = &reduction->remainder->instance;
    const uint32_t *item_sizes = reduction->items.sizes, *machine_sizes = reduction->machines.sizes;
    size_t replicas = 0;
    for (uint32_t item = 0; item < from.items.count; item++)
        replicas += item_sizes[item];
    uint32_t *numbers = ALLOCATE(reduction->arena, uint32_t, from.machines.count);
    if (!instance_start(to, reduction->arena, from.items.count, from.machines.count, replicas))
        return false;

    for (uint32_t machine = 0; machine < from.machines.count; machine++)
        numbers[machine] = machine_sizes[machine] ? copy_machine(to, &from, machine) : 0;
    for (uint32_t item = 0; item < from.items.count; item++) {
        if (!item_sizes[item])
            continue;
        struct list machines = neighbours(&from.items, item);
        uint32_t *end = next_replicas(to);
        for (size_t i = 0; i < machines.count; i++) {
            *end = numbers[machines.ids[i]];
            end += machine_sizes[machines.ids[i]] > 0;
        }
        end_item(to, end, from.prices[item]);
    }
    instance_finish(to);
    charge(reduction->work, COPY_TICKS * replicas);
    return true;
}

static bool apply_rules(struct reduction *reduction)
{
    if (reduction->infeasible)
        return false;
    while (!exhausted(reduction->work)) {
        if (reduction->machines.pending.count)
            check_machine(reduction, worklist_pop(&reduction->machines.pending));
        else if (reduction->items.pending.count)
            check_item(reduction, worklist_pop(&reduction->items.pending));
        else
            break;
    }
    return !reduction->changed || keep_survivors(reduction);
}

/* An item of the largest size can dominate only its equals, which are too rare to look for. */
static bool apply_rules_everywhere(struct remainder *remainder, struct arena *arena,
                                   struct work *work)
{
    struct reduction reduction;
    if (!reduction_start(&reduction, remainder, arena, work))
        return false;
    uint32_t largest = 2, *sizes = reduction.items.sizes;
    for (uint32_t item = 0; item < reduction.items.side.count; item++)
        largest = MAX(largest, sizes[item]);
    for (uint32_t item = 0; item < reduction.items.side.count; item++)
        worklist_add_if(&reduction.items.pending, item, sizes[item] < largest);
    for (uint32_t machine = 0; machine < reduction.machines.side.count; machine++)
        worklist_add_if(&reduction.machines.pending, machine, true);
    return apply_rules(&reduction);
}

static bool fold_and_repeat(struct remainder *remainder, struct arena *arena, struct work *work)
{
    size_t max_bytes = arena->level.total + MAX_COPIED_BYTES;
    while (!exhausted(work) && arena->level.total < max_bytes && fold(remainder, arena, work))
        if (!apply_rules_everywhere(remainder, arena, work))
            return false;
    return !arena->failed;
}

bool reduction_finish(struct reduction *reduction)
{
    return apply_rules(reduction) &&
           fold_and_repeat(reduction->remainder, reduction->arena, reduction->work);
}

bool reduce(struct remainder *remainder, struct arena *arena, struct work *work)
{
    return apply_rules_everywhere(remainder, arena, work) &&
           fold_and_repeat(remainder, arena, work);
}
