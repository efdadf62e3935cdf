/* Most items of a usual query have one machine in the cover, and the few others are placed on
 * masks, with no set-up. Any other query goes to the flow of assignment.c. */
#include "common/cover/capped/split.h"

#include "common/cover/capped/assignment.h"
#include "common/cover/search.h"

/* An item that has several machines in the cover. */
struct flexible {
    uint64_t rank, choices; /* a bit for each place in the cover */
    uint32_t item;
};

struct short_split {
    const uint32_t *machines;
    uint32_t *places;
    uint32_t loads[MASK_BITS], cap;
    struct flexible flexible[MASK_BITS + 1];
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
static void place_flexible(struct short_split *split, const struct task *task, size_t count)
{
    struct flexible *flexible = split->flexible;
    for (size_t next = 0; next < count; next++) {
        struct flexible item = flexible[next];
        item.rank = item_rank(task->key, task->items[item.item].salt);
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

/* Places the items that have no choice, and lists the others. Returns how many those are. */
static ALWAYS_INLINE size_t place_fixed(struct short_split *split, const uint64_t *place_bits,
                                        const struct task *task, bool near)
{
    const struct digest *items = task->items;
    uint32_t *places = split->places;
    struct flexible *flexible = split->flexible;
    for (uint32_t at = 0, count = task->count; at < count; at++) {
        struct list replicas = padded_replicas(&items[at], near);
        uint64_t choices = 0;
#pragma GCC unroll 3
        for (size_t r = 0; r < replicas.count; r++)
            choices |= place_bits[replicas.ids[r]];
        assert(choices);
        bool fixed = !all_but_first(choices);
        split->loads[places[at] = first_bit(choices)] += fixed;
        flexible->choices = choices;
        flexible->item = at;
        flexible += !fixed;
    }
    return (size_t)(flexible - split->flexible);
}

static void split_on_masks(struct engine *engine, const struct task *task, struct list cover,
                           uint32_t *places)
{
    uint64_t *place_bits = kernel_words(engine->space);
    struct short_split split;
    split.machines = cover.ids;
    split.places = places;
    for (uint64_t place = 0, own = 1; place < cover.count; place++, own *= 2) {
        place_bits[cover.ids[place]] = own;
        split.loads[place] = (uint32_t)opaque(0); /* or else a slow `rep stos` */
    }
    size_t count = task->width == NEAR_REPLICAS ? place_fixed(&split, place_bits, task, true)
                                                : place_fixed(&split, place_bits, task, false);
    uint32_t cap = 0;
    for (size_t place = 0; place < cover.count; place++) {
        place_bits[cover.ids[place]] = 0;
        cap = MAX(cap, split.loads[place]);
    }
    split.cap = cap;
    place_flexible(&split, task, count);
}

bool split_evenly(struct engine *engine, const struct problem *problem, struct list cover,
                  uint32_t *places)
{
    struct arena *arena = &engine->arena;
    struct level level = arena->level;
    struct instance instance;
    struct assignment assignment;
    struct work unpaid = {0};
    uint32_t *marks = engine->marks;
    size_t *firsts = ALLOCATE(arena, size_t, problem->count), reads = 0;
    if (!firsts || !instance_of(problem, KEEP_TWINS, marks, arena, &instance))
        return false;
    for (size_t item = 0; item < problem->count; item++) {
        firsts[item] = reads;
        reads += 1 + problem->items[item].extra;
    }
    if (!assignment_start(&assignment, &instance, reads / MAX(cover.count, 1), arena, &unpaid))
        return false;

    for (uint32_t place = 0; place < cover.count; place++)
        marks[cover.ids[place]] = place + 1;
    for (uint32_t machine = 0; machine < instance.machines.count; machine++)
        set_open(&assignment, machine, marks[instance.names[machine]]);
    assign_at_least_cap(&assignment);
    for (uint32_t item = 0; item < instance.items.count; item++) {
        struct list readers = readers_of(&assignment, item);
        for (size_t i = 0; i < readers.count; i++)
            places[firsts[instance.origins[item]] + i] = marks[instance.names[readers.ids[i]]] - 1;
    }
    for (size_t place = 0; place < cover.count; place++)
        marks[cover.ids[place]] = 0;
    arena->level = level;
    return true;
}

bool split_items(struct engine *engine, const struct task *task, struct list cover,
                 uint32_t *places)
{
    if (engine->rules->quorum == 1 && task->count <= MASK_BITS && cover.count <= MASK_BITS) {
        split_on_masks(engine, task, cover, places);
        return true;
    }
    struct problem problem;
    return build_problem(engine, task, &problem) && split_evenly(engine, &problem, cover, places);
}

void place_by_rank(const struct task *task, struct list cover, uint32_t *places)
{
    for (size_t i = 0; i < task->count; i++) {
        struct list replicas = digest_replicas(&task->items[i]);
        uint64_t best = 0;
        for (size_t r = 0; r < replicas.count; r++) {
            uint32_t place = index_in(cover, replicas.ids[r]);
            uint64_t rank = replica_rank(task->key, task->items[i].salt, replicas.ids[r]);
            if (place != NO_ID && rank >= best) {
                places[i] = place;
                best = rank;
            }
        }
    }
}

/* A cover that keeps to the cap by itself is as good under it. Any other is dropped, and the
 * search starts over with a budget of its own. The bound still holds. */
void check_cap(struct search *search)
{
    struct engine *engine = search->engine;
    struct list cover = {search->cover.machines, search->cover.span};
    size_t items = search->task ? search->task->count : search->problem.count, busiest = 0;
    if (items <= search->cap || cover.count == NO_COVER)
        return;
    size_t reads = items;
    for (size_t item = 0; !search->task && item < items; item++)
        reads += search->problem.items[item].extra;
    uint32_t *places = ALLOCATE(&engine->arena, uint32_t, reads);
    uint32_t *loads = ZEROED(&engine->arena, uint32_t, cover.count);
    if (engine->arena.failed ||
        !(search->task ? split_items(engine, search->task, cover, places)
                       : split_evenly(engine, &search->problem, cover, places))) {
        engine->arena.failed = true;
        return;
    }
    for (size_t read = 0; read < reads; read++) {
        size_t load = ++loads[places[read]];
        busiest = MAX(busiest, load);
    }
    if (busiest > search->cap) {
        search->cover.span = NO_COVER;
        search->work = work_of(search->budget);
    }
}
