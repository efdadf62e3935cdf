#include "common/placement/placement.h"

#include "common/base/array.h"
#include "common/base/bits.h"
#include "common/base/limits.h"
#include "common/base/random.h"

#include <stdlib.h>

struct holding {
    uint32_t item, machine;
};

/* An item's replicas mostly come together. Those that come after another item's are set aside. */
bool placement_add_ids(struct placement *placement, uint32_t item, struct list machines,
                       struct position at, struct error *error)
{
    struct lists *replicas = &placement->replicas;
    if (item >= MAX_ITEMS)
        return FAIL_AT(error, at, "more than %d items", MAX_ITEMS);
    if (!lists_reserve(replicas, 1, machines.count))
        return OUT_OF_MEMORY(error);
    if (item == replicas->count)
        lists_extend(replicas, 0);
    bool late = item + 1 < replicas->count;
    if (late &&
        !RESERVE(placement->late, placement->late_capacity, placement->late_count + machines.count))
        return OUT_OF_MEMORY(error);

    for (size_t i = 0; i < machines.count; i++) {
        if (machines.ids[i] >= MAX_MACHINES)
            return FAIL_AT(error, at, "more than %d machines", MAX_MACHINES);
        if (late)
            placement->late[placement->late_count++] = (struct holding){item, machines.ids[i]};
        else
            replicas->ids[replicas->total++] = machines.ids[i];
    }
    replicas->first[replicas->count] = replicas->total;
    return true;
}

bool placement_add(struct placement *placement, struct name item, struct field machines,
                   struct position at, struct error *error)
{
    uint32_t id = names_add(&placement->items, item);
    if (id == NO_ID)
        return OUT_OF_MEMORY(error);
    bool added = placement_add_ids(placement, id, (struct list){0}, at, error);
    for (size_t i = 0; added && i < machines.count; i++) {
        uint32_t machine = names_add(&placement->machines, machines.names[i]);
        if (machine == NO_ID)
            return OUT_OF_MEMORY(error);
        added = placement_add_ids(placement, id, (struct list){&machine, 1}, at, error);
    }
    return added;
}

static bool renumber_machines(struct placement *placement)
{
    struct names *old = &placement->machines, sorted = {0};
    struct name *order = calloc(old->count + 1, sizeof *order);
    uint32_t *new_ids = calloc(old->count + 1, sizeof *new_ids);
    bool ok = order && new_ids;
    if (ok) {
        for (size_t id = 0; id < old->count; id++)
            order[id] = name_at(old, id);
        sort_names(order, old->count);
    }
    for (uint32_t id = 0; ok && id < old->count; id++) {
        new_ids[names_find(old, order[id])] = id;
        ok = names_add(&sorted, order[id]) != NO_ID;
    }
    for (size_t i = 0; ok && i < placement->replicas.total; i++)
        placement->replicas.ids[i] = new_ids[placement->replicas.ids[i]];

    free(order);
    free(new_ids);
    names_free(old);
    *old = sorted;
    return ok;
}

static bool merge_late(struct placement *placement)
{
    struct lists *old = &placement->replicas, merged = {0};
    if (!placement->late_count)
        return true;
    if (!lists_reserve(&merged, old->count, old->total + placement->late_count))
        return false;

    /* Find where each list ends, and fill it from there back to its start. */
    size_t *first = memset(merged.first, 0, (old->count + 1) * sizeof *first);
    for (size_t i = 0; i < placement->late_count; i++)
        first[placement->late[i].item]++;
    for (; merged.count < old->count; merged.count++) {
        struct list early = list_at(old, merged.count);
        memcpy(merged.ids + merged.total, early.ids, early.count * sizeof *early.ids);
        first[merged.count] = merged.total += early.count + first[merged.count];
    }
    first[merged.count] = merged.total;
    for (size_t i = 0; i < placement->late_count; i++)
        merged.ids[--first[placement->late[i].item]] = placement->late[i].machine;
    for (size_t item = 0; item < merged.count; item++)
        first[item] -= list_at(old, item).count;

    lists_free(old);
    *old = merged;
    free(placement->late);
    placement->late = NULL;
    placement->late_count = placement->late_capacity = 0;
    return true;
}

/* Sorts an item's replicas into their final place, without repeats. */
static struct list settle_replicas(struct lists *replicas, size_t item)
{
    uint32_t *from = replicas->ids + replicas->first[item], *to = replicas->ids + replicas->total;
    size_t count = replicas->first[item + 1] - replicas->first[item], kept = 0;
    sort_ids(from, count);
    for (size_t i = 0; i < count; i++)
        if (!kept || to[kept - 1] != from[i])
            to[kept++] = from[i];
    replicas->first[item] = replicas->total;
    replicas->total += kept;
    return (struct list){to, kept};
}

bool placement_finish(struct placement *placement, struct error *error)
{
    size_t count = placement->items.count;
    if (!merge_late(placement) || !renumber_machines(placement) ||
        !(placement->digests = table_allocate(count + 1, sizeof *placement->digests)))
        return OUT_OF_MEMORY(error);

    struct lists *replicas = &placement->replicas;
    if (!lists_reserve(replicas, 1, 0))
        return OUT_OF_MEMORY(error);
    replicas->total = 0;
    placement->all_near = true;
    for (size_t item = 0; item < count; item++) {
        set_replicas(&placement->digests[item], settle_replicas(replicas, item));
        placement->all_near &= placement->digests[item].count - 1 < NEAR_REPLICAS;
        placement->digests[item].salt = name_hash(name_at(&placement->items, item));
    }
    replicas->first[count] = replicas->total;
    lists_extend(replicas, 0);
    return true;
}

/* Sums do not depend on the order of their terms. */
uint64_t placement_fingerprint(const struct placement *placement)
{
    uint64_t sum = 0;
    for (uint32_t item = 0; item < placement->items.count; item++) {
        struct list replicas = replicas_of(placement, item);
        uint64_t machines = 0;
        for (size_t i = 0; i < replicas.count; i++)
            machines += name_hash(name_at(&placement->machines, replicas.ids[i]));
        sum += draw(placement->digests[item].salt, machines);
    }
    return sum;
}

void placement_free(struct placement *placement)
{
    names_free(&placement->items);
    names_free(&placement->machines);
    lists_free(&placement->replicas);
    free(placement->digests);
    free(placement->late);
    *placement = (struct placement){0};
}
