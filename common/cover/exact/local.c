/* Keeps one machine fewer than the best cover has, and swaps machines until they cover everything.
 * An item gains weight for each swap that leaves it uncovered, so the items that are hard to cover
 * come to outweigh the rest, and the search cannot stay in a local minimum.
 *
 * Only a state with no uncovered item is ever reported, so none of the choices can make it
 * wrong. */
#include "common/cover/exact/local.h"

#include "common/base/bits.h"
#include "common/cover/exact/heap.h"

#include <string.h>

/* Well above 1, or the first few swaps would drown what the number of a machine's items says. */
enum { FIRST_WEIGHT = 300 };

enum { SWAP_TICKS = 120, ITEM_TICKS = 11, LIST_TICKS = 20, REPLICA_TICKS = 3, LEVEL_TICKS = 24 };

struct item_state {
    int64_t weight;
    uint32_t holders; /* how many chosen machines hold it */
    uint32_t sole;    /* the xor of those, which names the machine if there is just one */
};

struct machine_state {
    int64_t score;   /* the weight that it alone covers if it is chosen, or else would cover */
    int64_t in_heap; /* its score in the heap, never above the true one; 0 if it is not there */
    uint64_t moved;  /* when it last joined or left */
    bool may_return; /* a swap has changed its score since it left */
};

struct local_search {
    const struct instance *instance;
    struct work *work;
    struct random random;
    struct item_state *items;
    struct machine_state *machines;
    bool *chosen;
    uint32_t span;
    uint32_t *uncovered, uncovered_count;
    uint32_t *places;  /* of each item in `uncovered` */
    uint32_t *covered; /* room for the items that a join covers */
    uint64_t clock;

    /* The chosen machines but the newest, which may not leave at once. */
    struct heap heap;
    uint32_t newest;
};

static struct heap_entry make_entry(struct local_search *search, uint32_t machine)
{
    struct machine_state *state = &search->machines[machine];
    state->in_heap = state->score;
    return (struct heap_entry){state->score, state->moved, machine};
}

static void add_to_scores(struct local_search *search, uint32_t item, int64_t weight)
{
    struct machine_state *machines = search->machines;
    struct list replicas = neighbours(&search->instance->items, item);
    for (size_t i = 0; i < replicas.count; i++) {
        machines[replicas.ids[i]].score += weight;
        machines[replicas.ids[i]].may_return = true;
    }
    charge(search->work, LIST_TICKS + REPLICA_TICKS * replicas.count);
}

/* Here and in `leave`, a branch on the number of holders would be mispredicted half the time. So
 * `sole` is always used, with a weight of 0 if it names no machine, and every xor has a state. */
static void join(struct local_search *search, uint32_t machine)
{
    struct machine_state *machines = search->machines;
    struct item_state *states = search->items;
    struct list items = neighbours(&search->instance->machines, machine);
    int64_t score = machines[machine].score;
    uint32_t *covered = search->covered, count = 0;
    for (size_t i = 0; i < items.count; i++) {
        struct item_state *item = &states[items.ids[i]];
        uint32_t holders = item->holders++, sole = item->sole;
        item->sole ^= machine;
        covered[count] = items.ids[i];
        count += !holders;
        machines[sole].score -= item->weight & -(int64_t)(holders == 1);
        if (machines[sole].score < machines[sole].in_heap)
            heap_raise(&search->heap, search->heap.places[sole], make_entry(search, sole));
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t last = search->uncovered[--search->uncovered_count];
        search->uncovered[search->places[last] = search->places[covered[i]]] = last;
        add_to_scores(search, covered[i], -states[covered[i]].weight);
    }
    machines[machine] = (struct machine_state){score, .moved = ++search->clock};
    search->chosen[machine] = true;
    search->span++;
    charge(search->work, ITEM_TICKS * items.count);
}

static void leave(struct local_search *search, uint32_t machine)
{
    struct machine_state *machines = search->machines;
    struct item_state *states = search->items;
    struct list items = neighbours(&search->instance->machines, machine);
    int64_t score = machines[machine].score;
    uint32_t *uncovered = search->uncovered, count = search->uncovered_count;
    for (size_t i = 0; i < items.count; i++) {
        struct item_state *item = &states[items.ids[i]];
        uint32_t holders = --item->holders, sole = item->sole ^= machine;
        uncovered[count] = items.ids[i];
        count += !holders;
        machines[sole].score += item->weight & -(int64_t)(holders == 1);
    }
    for (uint32_t at = search->uncovered_count; at < count; at++) {
        search->places[uncovered[at]] = at;
        add_to_scores(search, uncovered[at], states[uncovered[at]].weight);
    }
    search->uncovered_count = count;
    machines[machine] = (struct machine_state){score, .moved = ++search->clock};
    search->chosen[machine] = false;
    search->span--;
    charge(search->work, ITEM_TICKS * items.count);
}

/* Takes it off the heap. A score that has risen enters the heap only here, which spares most
 * moves. */
static uint32_t least_needed(struct local_search *search)
{
    for (struct heap *heap = &search->heap;;) {
        struct heap_entry top = heap->entries[0];
        charge(search->work, (size_t)LEVEL_TICKS * bit_length(heap->count));
        if (top.score == search->machines[top.machine].score) {
            heap_pop(heap);
            return top.machine;
        }
        heap_replace_top(heap, make_entry(search, top.machine));
    }
}

/* The item's machine that would cover the most weight; of those, the one that left longest ago. */
static uint32_t most_useful(struct local_search *search, uint32_t item)
{
    struct list replicas = neighbours(&search->instance->items, item);
    struct heap_entry best = {.score = 1};
    for (size_t i = 0; i < replicas.count; i++) {
        const struct machine_state *state = &search->machines[replicas.ids[i]];
        struct heap_entry entry = {-state->score * state->may_return, state->moved,
                                   replicas.ids[i]};
        best = goes_above(entry, best) ? entry : best;
    }
    charge(search->work, REPLICA_TICKS * replicas.count);
    return best.machine;
}

static void weigh_uncovered(struct local_search *search)
{
    struct machine_state *machines = search->machines;
    for (uint32_t at = 0; at < search->uncovered_count; at++) {
        struct list replicas = neighbours(&search->instance->items, search->uncovered[at]);
        search->items[search->uncovered[at]].weight++;
        for (size_t i = 0; i < replicas.count; i++)
            machines[replicas.ids[i]].score++;
        charge(search->work, LIST_TICKS + REPLICA_TICKS * replicas.count);
    }
}

static void record(const struct local_search *search, struct best_cover *best)
{
    memcpy(best->chosen, search->chosen, search->instance->machines.count * sizeof *best->chosen);
    best->span = search->span;
    charge(search->work, search->instance->machines.count / 32);
}

static void swap(struct local_search *search)
{
    leave(search, least_needed(search));
    heap_push(&search->heap, make_entry(search, search->newest));
    uint32_t item = search->uncovered[random_below(&search->random, search->uncovered_count)];
    search->newest = most_useful(search, item);
    join(search, search->newest);
    weigh_uncovered(search);
    charge(search->work, SWAP_TICKS);
}

void local_search_run(struct local_search *search, int64_t ticks, struct best_cover *best)
{
    int64_t end = MAX(search->work->left - ticks, 0);
    while (search->work->left > end && search->heap.count) {
        if (search->uncovered_count)
            swap(search);
        else
            leave(search, least_needed(search));
        if (!search->uncovered_count && search->span < best->span)
            record(search, best);
    }
}

/* Joins the machines of `start`, adds what they lack, and drops what is then spare. */
static void begin_with(struct local_search *search, const bool *start)
{
    uint32_t machines = search->instance->machines.count;
    for (uint32_t machine = 0; machine < machines; machine++)
        if (start[machine])
            join(search, machine);
    while (search->uncovered_count)
        join(search, most_useful(search, search->uncovered[0]));
    for (uint32_t machine = 0; machine < machines; machine++)
        if (search->chosen[machine] && !search->machines[machine].score)
            leave(search, machine);
    for (uint32_t machine = 0; machine < machines; machine++)
        if (search->chosen[machine] && search->heap.count + 1 < search->span)
            heap_push(&search->heap, make_entry(search, machine));
        else if (search->chosen[machine])
            search->newest = machine;
}

struct local_search *local_search_new(const struct instance *instance, uint64_t key,
                                      struct arena *arena, struct work *work,
                                      struct best_cover *best)
{
    uint32_t items = instance->items.count, machines = instance->machines.count;
    struct local_search *search = ALLOCATE(arena, struct local_search, 1);
    if (!search)
        return NULL;
    *search = (struct local_search){
        .instance = instance,
        .work = work,
        .random = random_start(key, 0),
        .items = ALLOCATE(arena, struct item_state, items),
        .machines = ZEROED(arena, struct machine_state, bit(bit_length(machines))),
        .chosen = ZEROED(arena, bool, machines),
        .uncovered = ALLOCATE(arena, uint32_t, items + 1),
        .places = ALLOCATE(arena, uint32_t, items),
        .covered = ALLOCATE(arena, uint32_t, items + 1),
        .uncovered_count = items,
        .heap = heap_new(machines, arena),
    };
    if (arena->failed)
        return NULL;
    for (uint32_t item = 0; item < items; item++) {
        search->items[item] = (struct item_state){.weight = FIRST_WEIGHT};
        search->uncovered[item] = search->places[item] = item;
    }
    for (uint32_t machine = 0; machine < machines; machine++)
        search->machines[machine] = (struct machine_state){
            FIRST_WEIGHT * (int64_t)neighbours(&instance->machines, machine).count,
            .may_return = true};
    begin_with(search, best->chosen);
    record(search, best);
    return search;
}
