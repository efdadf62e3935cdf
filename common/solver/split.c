/* The even split. Most items of a usual query have one machine in the cover, and the few others are
 * placed on masks, with no set-up. Any other query goes to assignment.c. */
#include "common/solver/assignment.h"
#include "common/solver/state.h"

#include <assert.h>

enum { MAX_FLEXIBLE = 64, MAX_SPAN = 63 };

/* An item that has several machines in the cover. */
struct flexible {
    uint64_t rank, choices; /* a bit for each place in the cover */
    uint32_t item;
};

struct short_split {
    const uint32_t *machines;
    uint32_t *places;
    uint32_t loads[MAX_SPAN], cap;
    struct flexible flexible[MAX_FLEXIBLE + 1];
    size_t placed;
};

static ALWAYS_INLINE uint32_t least_loaded(const struct short_split *split, uint64_t rank,
                                           uint64_t choices)
{
    uint64_t least = UINT64_MAX;
    for (; choices; choices = all_but_first(choices)) {
        uint64_t place = first_bit(choices), chance = draw(rank, split->machines[place]) >> 32;
        least = MIN(least, (uint64_t)split->loads[place] << 32 | (chance & ~UINT64_C(63)) | place);
    }
    return least & 63;
}

/* Puts the item on a machine that is not yet `tried`, pushing others on if that makes room. */
static bool push(struct short_split *split, const struct flexible *item, uint64_t *tried)
{
    uint64_t choices = item->choices & ~*tried;
    if (!choices)
        return false;
    uint32_t place = least_loaded(split, item->rank, choices);
    bool found = split->loads[place] < split->cap;
    split->loads[place] += found;
    *tried |= choices;
    for (size_t i = 0; i < split->placed && !found; i++) {
        place = split->places[split->flexible[i].item];
        found = bit(place) & choices && push(split, &split->flexible[i], tried);
    }
    if (found)
        split->places[item->item] = place;
    return found;
}

/* Where no push makes room, the items so far already need a higher cap. */
static void place_flexible(struct short_split *split, const struct problem *problem, size_t count)
{
    struct flexible *flexible = split->flexible;
    for (size_t next = 0; next < count; next++) {
        struct flexible item = flexible[next];
        item.rank = item_rank(problem->key, problem->items[item.item].salt);
        size_t hole = next;
        for (; hole && flexible[hole - 1].rank > item.rank; hole--)
            flexible[hole] = flexible[hole - 1];
        flexible[hole] = item;
    }
    for (split->placed = 0; split->placed < count; split->placed++) {
        const struct flexible *item = &flexible[split->placed];
        uint32_t place = least_loaded(split, item->rank, item->choices);
        uint64_t tried = 0;
        if (split->loads[place] == split->cap && push(split, item, &tried))
            continue;
        split->places[item->item] = place;
        split->loads[place]++;
        split->cap = MAX(split->cap, split->loads[place]);
    }
}

static void mark_places(uint32_t *marks, struct list cover)
{
    for (uint32_t place = 0; place < cover.count; place++)
        marks[cover.ids[place]] = place + 1;
}

static ALWAYS_INLINE uint64_t choices_of(struct list replicas, const uint32_t *marks)
{
    const uint32_t *ids = replicas.ids;
    if (replicas.count == 3)
        return (bit(marks[ids[0]]) | bit(marks[ids[1]]) | bit(marks[ids[2]])) >> 1;
    uint64_t choices = 0;
    for (size_t i = 0; i < replicas.count; i++)
        choices |= bit(marks[ids[i]]);
    return choices >> 1;
}

/* False if the query has a quorum or too many items with a choice. */
static bool split_on_masks(uint32_t *marks, const struct problem *problem, struct list cover,
                           uint32_t *places)
{
    struct short_split split;
    split.machines = cover.ids;
    split.places = places;
    for (uint32_t place = 0; place < cover.count; place++) {
        marks[cover.ids[place]] = place + 1;
        split.loads[place] = (uint32_t)opaque(0); /* or else a slow `rep stos` */
    }
    size_t count = 0, items = problem->count;
    uint32_t at = 0, cap = 0;
    for (const struct item *item = problem->items; at < items; at++, item++) {
        if (item->extra || count > MAX_FLEXIBLE)
            break;
        uint64_t choices = choices_of(item->replicas, marks);
        assert(choices);
        bool fixed = !all_but_first(choices);
        split.loads[places[at] = first_bit(choices)] += fixed;
        split.flexible[count].choices = choices;
        split.flexible[count].item = at;
        count += !fixed;
    }
    for (uint32_t place = 0; place < cover.count; place++) {
        marks[cover.ids[place]] = 0;
        cap = MAX(cap, split.loads[place]);
    }
    if (at < items || count > MAX_FLEXIBLE)
        return false;
    split.cap = cap;
    place_flexible(&split, problem, count);
    return true;
}

static bool split_by_flow(struct solver *solver, const struct problem *problem, struct list cover,
                          uint32_t *places)
{
    struct arena *arena = &solver->arena;
    struct instance instance;
    struct assignment assignment;
    struct work work = {0};
    arena_clear(arena);
    size_t *firsts = ALLOCATE(arena, size_t, problem->count), reads = 0;
    if (!firsts || !instance_of(problem, KEEP_TWINS, solver->marks, arena, &instance))
        return false;
    for (size_t item = 0; item < problem->count; item++) {
        firsts[item] = reads;
        reads += 1 + problem->items[item].extra;
    }
    if (!assignment_start(&assignment, &instance, reads / MAX(cover.count, 1), arena, &work))
        return false;

    mark_places(solver->marks, cover);
    for (uint32_t machine = 0; machine < instance.machines.count; machine++)
        set_open(&assignment, machine, solver->marks[instance.names[machine]]);
    assign_at_least_cap(&assignment);
    for (uint32_t item = 0; item < instance.items.count; item++) {
        struct list readers = readers_of(&assignment, item);
        for (size_t i = 0; i < readers.count; i++)
            places[firsts[instance.origins[item]] + i] =
                solver->marks[instance.names[readers.ids[i]]] - 1;
    }
    for (size_t place = 0; place < cover.count; place++)
        solver->marks[cover.ids[place]] = 0;
    return true;
}

bool split_evenly(struct solver *solver, const struct problem *problem, struct list cover,
                  uint32_t *places)
{
    assert(are_clear(problem, solver->marks));
    return (cover.count <= MAX_SPAN && split_on_masks(solver->marks, problem, cover, places)) ||
           split_by_flow(solver, problem, cover, places);
}
