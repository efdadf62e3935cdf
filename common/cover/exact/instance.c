#include "common/cover/exact/instance.h"

#include <assert.h>
#include <string.h>

struct ranked {
    uint64_t rank;
    uint32_t id;
};

bool instance_start(struct instance *instance, struct arena *arena, size_t items, size_t machines,
                    size_t replicas)
{
    /* A word to spare lets a loop write a replica before it knows whether to keep it. */
    *instance = (struct instance){
        .items = {0, ALLOCATE(arena, uint32_t, items + 1), ALLOCATE(arena, uint32_t, replicas + 1)},
        .machines = {0, ALLOCATE(arena, uint32_t, machines + 1),
                     ALLOCATE(arena, uint32_t, replicas)},
        .names = ALLOCATE(arena, uint32_t, machines),
        .prices = ALLOCATE(arena, int32_t, items),
        .fractions = ALLOCATE(arena, int32_t, machines),
    };
    if (arena->failed)
        return false;
    instance->items.first[0] = 0;
    return true;
}

/* Finds where each list of `to` ends, and fills it from there back to its start. */
static void transpose(struct side from, struct side to)
{
    memset(to.first, 0, (to.count + 1) * sizeof *to.first);
    for (uint32_t at = 0, total = from.first[from.count]; at < total; at++)
        to.first[from.ids[at]]++;
    for (uint32_t index = 0; index < to.count; index++)
        to.first[index + 1] += to.first[index];
    for (uint32_t index = from.count; index--;) {
        struct list list = neighbours(&from, index);
        for (size_t i = 0; i < list.count; i++)
            to.ids[--to.first[list.ids[i]]] = index;
    }
}

void instance_finish(struct instance *instance)
{
    transpose(instance->items, instance->machines);
}

/* Ranks are uniform, so with a bucket for each entry, insertion has next to nothing left to do. */
static struct ranked *sorted_by_rank(const struct ranked *entries, size_t count,
                                     struct arena *arena)
{
    struct ranked *sorted = ALLOCATE(arena, struct ranked, count);
    uint32_t *starts = ZEROED(arena, uint32_t, count + 1);
    if (arena->failed)
        return NULL;
    for (size_t i = 0; i < count; i++)
        starts[scale(entries[i].rank, count) + 1]++;
    for (size_t i = 0; i < count; i++)
        starts[i + 1] += starts[i];
    for (size_t i = 0; i < count; i++)
        sorted[starts[scale(entries[i].rank, count)]++] = entries[i];
    for (size_t next = 1; next < count; next++) {
        struct ranked entry = sorted[next];
        size_t hole = next;
        for (; hole && sorted[hole - 1].rank > entry.rank; hole--)
            sorted[hole] = sorted[hole - 1];
        sorted[hole] = entry;
    }
    return sorted;
}

/* Lists the holders, and ranks the items; twins that are to merge get the same rank. Returns how
 * many holders there are. */
static size_t rank_all(const struct problem *problem, enum twins twins, uint32_t *marks,
                       struct ranked *holders, struct ranked *items)
{
    size_t count = 0;
    for (uint32_t item = 0; item < problem->count; item++) {
        struct list replicas = problem->items[item].replicas;
        uint64_t sum = twins == KEEP_TWINS ? item_rank(problem->key, problem->items[item].salt)
                                           : problem->items[item].extra;
        for (size_t i = 0; i < replicas.count; i++) {
            uint32_t machine = replicas.ids[i];
            holders[count] = (struct ranked){machine_rank(problem->key, machine), machine};
            sum += holders[count].rank;
            count += !marks[machine];
            marks[machine] = true;
        }
        items[item] = (struct ranked){mix(sum), item};
    }
    for (size_t i = 0; i < count; i++)
        marks[holders[i].id] = 0;
    return count;
}

static bool are_twins(const struct item *a, const struct item *b)
{
    return a->extra == b->extra && a->replicas.count == b->replicas.count &&
           !memcmp(a->replicas.ids, b->replicas.ids, a->replicas.count * sizeof *a->replicas.ids);
}

static void add_items(struct instance *instance, const struct problem *problem, enum twins twins,
                      const struct ranked *items, const uint32_t *numbers)
{
    for (size_t at = 0; at < problem->count; at++) {
        const struct item *item = &problem->items[items[at].id];
        assert(item->extra < item->replicas.count);
        if (twins == MERGE_TWINS && at && items[at].rank == items[at - 1].rank &&
            are_twins(item, &problem->items[items[at - 1].id]))
            continue;
        uint32_t *end = next_replicas(instance);
        for (size_t i = 0; i < item->replicas.count; i++)
            *end++ = numbers[item->replicas.ids[i]];
        instance->needs[instance->items.count] = 1 + item->extra;
        instance->origins[instance->items.count] = items[at].id;
        end_item(instance, end, 0);
    }
}

bool instance_of(const struct problem *problem, enum twins twins, uint32_t *marks,
                 struct arena *arena, struct instance *instance)
{
    assert(are_clear(problem, marks));
    size_t replicas = replicas_in(problem);
    struct ranked *holders = ALLOCATE(arena, struct ranked, replicas);
    struct ranked *items = ALLOCATE(arena, struct ranked, problem->count);
    uint32_t *needs = ALLOCATE(arena, uint32_t, problem->count);
    uint32_t *origins = ALLOCATE(arena, uint32_t, problem->count);
    if (arena->failed)
        return false;
    size_t machines = rank_all(problem, twins, marks, holders, items);
    if (!(holders = sorted_by_rank(holders, machines, arena)) ||
        !(items = sorted_by_rank(items, problem->count, arena)) ||
        !instance_start(instance, arena, problem->count, machines, replicas))
        return false;

    instance->needs = needs;
    instance->origins = origins;
    instance->machines.count = (uint32_t)machines;
    for (uint32_t machine = 0; machine < machines; machine++) {
        instance->names[machine] = holders[machine].id;
        instance->fractions[machine] = 0;
        marks[holders[machine].id] = machine;
    }
    add_items(instance, problem, twins, items, marks);
    for (uint32_t machine = 0; machine < machines; machine++)
        marks[holders[machine].id] = 0;

    /* There and back again sorts the replicas by their new numbers. */
    transpose(instance->items, instance->machines);
    transpose(instance->machines, instance->items);
    return true;
}

const uint32_t *rename_machines(struct instance *instance, struct arena *arena)
{
    const uint32_t *old = instance->names;
    if (!(instance->names = ALLOCATE(arena, uint32_t, instance->machines.count)))
        return NULL;
    for (uint32_t machine = 0; machine < instance->machines.count; machine++)
        instance->names[machine] = machine;
    return old;
}
