/* An item is open while it needs more machines. One of its replicas is forced if it holds all the
 * open items of the others: a cover without it has one of those, and can swap the two. If the item
 * needs k more, that holds even with k - 1 exceptions.
 *
 * That alone unravels a chain from its ends. A ring has no end, so one item is taken as a pivot,
 * and each way to read it is followed round the ring. The best of them is a smallest cover. */
#include "common/solver/sweep.h"

#include "common/solver/masks.h"
#include "common/solver/worklist.h"

#include <assert.h>

/* A ring takes 3 to 8 steps for each replica and read. Anything far above that is no ring. */
enum { STEPS_PER_REPLICA = 12 };

/* Enough for a quorum of 5 out of 10. */
enum { MAX_WAYS = 256 };

struct sweep {
    struct side items, machines;
    int32_t *needs;   /* of each item: how many more machines; 0 or less once it is closed */
    uint32_t *holder; /* of each item: the last machine that was found to hold it */
    uint32_t *sizes;  /* of each machine: its open items */
    bool *taken;
    uint32_t *cover, *closed; /* the machines taken and the items closed, in order */
    size_t span, closed_count;
    struct worklist pending, shrunk; /* items to look at; machines that have just lost an item */
    int64_t max_steps, steps;
};

static void take(struct sweep *sweep, uint32_t machine)
{
    assert(!sweep->taken[machine]);
    sweep->taken[machine] = true;
    sweep->cover[sweep->span++] = machine;
    worklist_add_if(&sweep->shrunk, machine, true);
    struct list items = neighbours(&sweep->machines, machine);
    for (size_t i = 0; i < items.count; i++) {
        if (--sweep->needs[items.ids[i]])
            continue;
        sweep->closed[sweep->closed_count++] = items.ids[i];
        struct list replicas = neighbours(&sweep->items, items.ids[i]);
        for (size_t r = 0; r < replicas.count; r++) {
            sweep->sizes[replicas.ids[r]]--;
            worklist_add_if(&sweep->shrunk, replicas.ids[r], true);
        }
    }
    while (sweep->shrunk.count) {
        items = neighbours(&sweep->machines, worklist_pop(&sweep->shrunk));
        for (size_t i = 0; i < items.count; i++)
            worklist_add_if(&sweep->pending, items.ids[i], sweep->needs[items.ids[i]] > 0);
        sweep->steps += (int64_t)items.count;
    }
}

/* Goes back to when so many machines were taken and so many items closed. */
static void undo(struct sweep *sweep, size_t span, size_t closed_count)
{
    while (sweep->span > span) {
        uint32_t machine = sweep->cover[--sweep->span];
        struct list items = neighbours(&sweep->machines, machine);
        for (size_t i = 0; i < items.count; i++)
            sweep->needs[items.ids[i]]++;
        sweep->taken[machine] = false;
    }
    while (sweep->closed_count > closed_count) {
        struct list replicas = neighbours(&sweep->items, sweep->closed[--sweep->closed_count]);
        for (size_t r = 0; r < replicas.count; r++)
            sweep->sizes[replicas.ids[r]]++;
    }
}

static uint32_t forced_replica(struct sweep *sweep, uint32_t item)
{
    struct list replicas = neighbours(&sweep->items, item);
    uint64_t top = 0;
    for (size_t r = 0; r < replicas.count; r++) {
        uint64_t size = sweep->sizes[replicas.ids[r]] & -(uint32_t)!sweep->taken[replicas.ids[r]];
        top = MAX(top, size << 32 | replicas.ids[r]);
    }
    uint32_t fullest = (uint32_t)top;
    struct list items = neighbours(&sweep->machines, fullest);
    for (size_t i = 0; i < items.count; i++)
        sweep->holder[items.ids[i]] = fullest;
    sweep->steps += (int64_t)items.count;

    int32_t exceptions = 0;
    for (size_t r = 0; r < replicas.count; r++) {
        if (replicas.ids[r] == fullest || sweep->taken[replicas.ids[r]])
            continue;
        items = neighbours(&sweep->machines, replicas.ids[r]);
        bool lacks = false;
        for (size_t i = 0; i < items.count; i++)
            lacks |= (sweep->needs[items.ids[i]] > 0) & (sweep->holder[items.ids[i]] != fullest);
        sweep->steps += (int64_t)items.count;
        exceptions += lacks;
        if (exceptions == sweep->needs[item])
            return NO_MACHINE;
    }
    return fullest;
}

/* False if that takes more than linear time. */
static bool take_forced(struct sweep *sweep)
{
    for (sweep->steps = 0; sweep->pending.count && sweep->steps <= sweep->max_steps;) {
        uint32_t item = worklist_pop(&sweep->pending);
        uint32_t machine = sweep->needs[item] > 0 ? forced_replica(sweep, item) : NO_MACHINE;
        if (machine != NO_MACHINE)
            take(sweep, machine);
    }
    return !sweep->pending.count;
}

/* `way` has a bit for each of the pivot's replicas that is not yet taken. Takes those whose bit is
 * set, and what they force. Returns whether that covers all that is connected to the pivot. */
static bool follow(struct sweep *sweep, uint32_t pivot, uint64_t way)
{
    size_t first = sweep->closed_count;
    for (const uint32_t *replica = neighbours(&sweep->items, pivot).ids; way; replica++) {
        if (sweep->taken[*replica])
            continue;
        if (way & 1)
            take(sweep, *replica);
        way >>= 1;
    }
    if (!take_forced(sweep))
        return false;
    if (sweep->closed_count == sweep->items.count)
        return true;
    for (size_t at = first; at < sweep->closed_count; at++) {
        struct list replicas = neighbours(&sweep->items, sweep->closed[at]);
        for (size_t r = 0; r < replicas.count; r++)
            if (sweep->sizes[replicas.ids[r]])
                return false;
    }
    return true;
}

static bool cover_ring(struct sweep *sweep, uint32_t pivot, size_t bound)
{
    struct list replicas = neighbours(&sweep->items, pivot);
    size_t untaken = 0, span = sweep->span, closed_count = sweep->closed_count, least = SIZE_MAX;
    for (size_t r = 0; r < replicas.count; r++)
        untaken += !sweep->taken[replicas.ids[r]];
    size_t need = (size_t)sweep->needs[pivot];
    if (need >= 63)
        return false;
    uint64_t best = 0;
    for (uint64_t way = bit(need) - 1, tried = 0; bit_length(way) <= untaken; tried++) {
        if (tried == MAX_WAYS || bit_length(way) == 64 || !follow(sweep, pivot, way))
            return false;
        if (sweep->closed_count == sweep->items.count && sweep->span == bound)
            return true;
        best = sweep->span < least ? way : best;
        least = MIN(least, sweep->span);
        undo(sweep, span, closed_count);
        way = next_subset(way);
    }
    return follow(sweep, pivot, best);
}

bool sweep(const struct instance *instance, size_t bound, struct arena *arena, struct cover *cover)
{
    *cover = (struct cover){0};
    uint32_t items = instance->items.count, machines = instance->machines.count;
    struct sweep sweep = {
        .items = instance->items,
        .machines = instance->machines,
        .needs = ALLOCATE(arena, int32_t, items),
        .holder = ALLOCATE(arena, uint32_t, items),
        .sizes = ALLOCATE(arena, uint32_t, machines),
        .taken = ZEROED(arena, bool, machines),
        .cover = ALLOCATE(arena, uint32_t, machines),
        .closed = ALLOCATE(arena, uint32_t, items),
        .pending = worklist_new(items, arena),
        .shrunk = worklist_new(machines, arena),
    };
    if (arena->failed)
        return false;
    for (uint32_t machine = 0; machine < machines; machine++)
        sweep.sizes[machine] = (uint32_t)neighbours(&sweep.machines, machine).count;
    for (uint32_t item = 0; item < items; item++) {
        sweep.needs[item] = (int32_t)instance->needs[item];
        sweep.holder[item] = NO_MACHINE;
        sweep.max_steps +=
            STEPS_PER_REPLICA * (int64_t)neighbours(&sweep.items, item).count * sweep.needs[item];
        worklist_add_if(&sweep.pending, item, true);
    }

    /* A look at an item goes through at least two machines' lists. */
    int64_t mean_size = (int64_t)(replica_count(instance) / MAX(machines, 1));
    bool going = 2 * mean_size * items <= sweep.max_steps && take_forced(&sweep);
    *cover = (struct cover){.machines = sweep.cover, .span = sweep.span};
    for (uint32_t item = 0; going && item < items; item++)
        if (sweep.needs[item] > 0 && (going = cover_ring(&sweep, item, bound)))
            cover->span = sweep.span;
    cover->bound = cover->span;
    return going;
}
