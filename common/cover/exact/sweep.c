/* An item is open while it needs more machines. One of its replicas is forced if it holds all the
 * open items of the others: a cover without it has one of those, and can swap the two. If the item
 * needs k more, that holds even with k - 1 exceptions.
 *
 * That alone unravels a chain from its ends. A ring has no end, so one item is taken as a pivot,
 * and each way to read it is followed round the ring. The best of them is a smallest cover. */
#include "common/cover/exact/sweep.h"

#include "common/cover/exact/worklist.h"
#include "common/cover/search.h"

/* A ring takes a few steps for each replica, times the square of the quorum, and has as many items
 * as machines. Anything far above either is no ring. */
enum { STEPS_PER_REPLICA = 12, MAX_ITEMS_PER_MACHINE = 6 };

/* A quorum of more replicas has too many ways to try them all, and only a few get their chance to
 * meet the bound. */
enum { MAX_QUORUM_REPLICAS = 8, FEW_WAYS = 16 };

struct sweep {
    struct side items, machines;
    int32_t *needs;   /* of each item: how many more machines; 0 or less once it is closed */
    uint32_t *holder; /* of each item: the last machine that was found to hold it */
    uint32_t *sizes;  /* of each machine: its open items */
    bool *decided;    /* of each machine: it is taken, or ruled out */
    bool infeasible;  /* an open item has no undecided replica */
    uint32_t *cover, *closed; /* the machines taken and the items closed, in order */
    size_t span, closed_count;
    struct worklist pending, shrunk; /* items to look at; machines that have just lost an item */
    int64_t max_steps, steps;
};

static void take(struct sweep *sweep, uint32_t machine)
{
    assert(!sweep->decided[machine]);
    sweep->decided[machine] = true;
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
        sweep->decided[machine] = false;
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
        uint64_t size = sweep->sizes[replicas.ids[r]] & -(uint32_t)!sweep->decided[replicas.ids[r]];
        top = MAX(top, size << 32 | replicas.ids[r]);
    }
    sweep->infeasible |= !(top >> 32);
    if (sweep->infeasible)
        return NO_MACHINE;
    uint32_t fullest = (uint32_t)top;
    struct list items = neighbours(&sweep->machines, fullest);
    for (size_t i = 0; i < items.count; i++)
        sweep->holder[items.ids[i]] = fullest;
    sweep->steps += (int64_t)items.count;

    int32_t exceptions = 0;
    for (size_t r = 0; r < replicas.count; r++) {
        if (replicas.ids[r] == fullest || sweep->decided[replicas.ids[r]])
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

/* Whether no open item shares a machine with those closed from `first` on. */
static bool closed_off(const struct sweep *sweep, size_t first)
{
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

/* An item and its undecided replicas. A way to read it has a bit for each of those that it takes.
 *
 * Where it needs one, the others stay undecided, so there are only as many ways as replicas. Where
 * it needs more, they would link the two ends of the ring, and nothing would be forced. So they are
 * ruled out, and the ways include those with more machines than it needs. */
struct pivot {
    const uint32_t *replicas;
    size_t count, need;
};

static uint64_t next_way(const struct pivot *pivot, uint64_t way)
{
    uint64_t next = next_subset(way);
    return bit_length(next) <= pivot->count || pivot->need == 1 ? next
                                                                : bit(count_bits(way) + 1) - 1;
}

/* Returns whether that settles all that is connected to the pivot, or is infeasible. */
static bool follow(struct sweep *sweep, const struct pivot *pivot, uint64_t way)
{
    size_t first = sweep->closed_count;
    for (size_t r = 0; r < pivot->count; r++) {
        if (r < 64 && way & bit(r))
            take(sweep, pivot->replicas[r]);
        else
            sweep->decided[pivot->replicas[r]] = pivot->need > 1;
    }
    sweep->infeasible = false;
    bool linear = take_forced(sweep);
    for (size_t r = 0; r < pivot->count && pivot->need > 1; r++)
        sweep->decided[pivot->replicas[r]] = r < 64 && way & bit(r);
    return linear && (sweep->infeasible || closed_off(sweep, first));
}

/* `room` is for the pivot's replicas. */
static bool cover_ring(struct sweep *sweep, uint32_t item, size_t bound, uint32_t *room)
{
    struct list replicas = neighbours(&sweep->items, item);
    struct pivot pivot = {room, 0, (size_t)sweep->needs[item]};
    for (size_t r = 0; r < replicas.count; r++)
        if (!sweep->decided[replicas.ids[r]])
            room[pivot.count++] = replicas.ids[r];
    if (pivot.need >= 63)
        return false;
    size_t span = sweep->span, closed_count = sweep->closed_count, least = SIZE_MAX;
    size_t ways = pivot.need > 1 && pivot.count > MAX_QUORUM_REPLICAS ? FEW_WAYS : SIZE_MAX;
    uint64_t best = 0;
    for (uint64_t way = bit(pivot.need) - 1; bit_length(way) <= pivot.count;
         way = next_way(&pivot, way)) {
        if (!ways-- || bit_length(way) == 64 || !follow(sweep, &pivot, way))
            return false;
        if (sweep->closed_count == sweep->items.count && sweep->span == bound)
            return true;
        if (!sweep->infeasible && sweep->span < least) {
            best = way;
            least = sweep->span;
        }
        undo(sweep, span, closed_count);
    }
    assert(best);
    return follow(sweep, &pivot, best);
}

bool sweep(const struct instance *instance, size_t bound, struct arena *arena, struct cover *cover)
{
    *cover = (struct cover){0};
    uint32_t items = instance->items.count, machines = instance->machines.count;
    if (items > (size_t)MAX_ITEMS_PER_MACHINE * machines)
        return false;
    struct sweep sweep = {
        .items = instance->items,
        .machines = instance->machines,
        .needs = ALLOCATE(arena, int32_t, items),
        .holder = ALLOCATE(arena, uint32_t, items),
        .sizes = ALLOCATE(arena, uint32_t, machines),
        .decided = ZEROED(arena, bool, machines),
        .cover = ALLOCATE(arena, uint32_t, machines),
        .closed = ALLOCATE(arena, uint32_t, items),
        .pending = worklist_new(items, arena),
        .shrunk = worklist_new(machines, arena),
    };
    uint32_t *room = ALLOCATE(arena, uint32_t, machines);
    if (arena->failed)
        return false;
    for (uint32_t machine = 0; machine < machines; machine++)
        sweep.sizes[machine] = (uint32_t)neighbours(&sweep.machines, machine).count;
    for (uint32_t item = 0; item < items; item++) {
        sweep.needs[item] = (int32_t)instance->needs[item];
        sweep.holder[item] = NO_MACHINE;
        sweep.max_steps += STEPS_PER_REPLICA * (int64_t)neighbours(&sweep.items, item).count *
                           MIN(sweep.needs[item], 64) * sweep.needs[item];
        worklist_add_if(&sweep.pending, item, true);
    }
    bool going = take_forced(&sweep);
    *cover = (struct cover){.machines = sweep.cover, .span = sweep.span};
    for (uint32_t item = 0; going && item < items; item++)
        if (sweep.needs[item] > 0 && (going = cover_ring(&sweep, item, bound, room)))
            cover->span = sweep.span;
    cover->bound = cover->span;
    return going;
}

void sweep_rings(struct search *search)
{
    struct arena *arena = &search->engine->arena;
    struct instance *instance = search->instance = ALLOCATE(arena, struct instance, 1);
    struct cover found;
    if (!instance || !instance_of(search->plain ? search->plain : &search->problem, MERGE_TWINS,
                                  search->engine->marks, arena, instance))
        return;
    bool whole = sweep(instance, search->cover.bound, arena, &found);
    search->swept = (struct list){found.machines, found.span};
    if (whole) {
        offer_cover(search, search->swept, instance->names);
        offer_bound(search, found.span);
    }
}
