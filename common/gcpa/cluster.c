#include "common/gcpa/cluster.h"

#include "common/base/limits.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(2 * (int64_t)MAX_ITEMS <= INT32_MAX, "an item fits in a member");

/* Up to here, summing the miss cost over the items is faster than keeping layers. */
enum { FEW_MEMBERS = 256 };

struct layer {
    uint32_t depth, items;
};

/* By ascending depth. A layer that empties stays until the next sum_layers. */
struct layers {
    struct layer *at;
    size_t count, capacity;
};

/* The first layer that is at least this deep. */
static size_t find_layer(const struct layers *layers, uint32_t depth)
{
    size_t low = 0, high = layers->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (layers->at[middle].depth < depth)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool move_between_layers(struct layers *layers, uint32_t from, uint32_t to)
{
    if (!RESERVE(layers->at, layers->capacity, layers->count + 1))
        return false;
    if (from)
        layers->at[find_layer(layers, from)].items--;
    size_t place = find_layer(layers, to);
    struct layer *layer = &layers->at[place];
    if (place == layers->count || layer->depth != to) {
        memmove(layer + 1, layer, (layers->count++ - place) * sizeof *layer);
        *layer = (struct layer){to, 0};
    }
    layer->items++;
    return true;
}

static bool start_layers(struct cluster *cluster)
{
    cluster->layers = calloc(1, sizeof *cluster->layers);
    for (size_t at = 0; cluster->layers && at < cluster->slot_count; at++)
        if (cluster->members[at].depth &&
            !move_between_layers(cluster->layers, 0, cluster->members[at].depth))
            return false;
    return cluster->layers;
}

static int64_t sum_layers(struct layers *layers, const struct entropy_steps *steps, uint32_t size)
{
    int64_t cost = 0;
    size_t kept = 0;
    for (size_t i = 0; i < layers->count; i++) {
        struct layer layer = layers->at[kept] = layers->at[i];
        kept += layer.items > 0;
        cost += layer.items * growth_without(steps, size, layer.depth);
    }
    layers->count = kept;
    return cost;
}

static int64_t sum_members(const struct cluster *cluster, const struct entropy_steps *steps)
{
    int64_t cost = 0;
    for (size_t at = 0; at < cluster->slot_count; at++)
        cost += growth_without(steps, cluster->size, cluster->members[at].depth);
    return cost;
}

/* The table stays at most two thirds full. A first one is no larger than that needs, since most
 * clusters never get a second query. */
static bool reserve_members(struct cluster *cluster, size_t more)
{
    size_t needed = (cluster->member_count + more) * 3 / 2 + 1;
    if (needed <= cluster->slot_count)
        return true;
    struct cluster old = *cluster;
    size_t slots = MIN(needed + old.slot_count / 2, UINT32_MAX);
    struct member *members = calloc(slots, sizeof *members);
    if (!members)
        return false;
    cluster->members = members;
    cluster->slot_count = (uint32_t)slots;
    for (size_t at = 0; at < old.slot_count; at++)
        if (old.members[at].depth)
            *member_of(cluster, old.members[at].item) = old.members[at];
    free(old.members);
    return true;
}

bool cluster_add(struct cluster *cluster, const struct entropy_steps *steps, uint32_t queries,
                 struct list items, const uint32_t *depths)
{
    if (!reserve_members(cluster, items.count) ||
        (!cluster->layers && cluster->member_count > FEW_MEMBERS && !start_layers(cluster)))
        return false;
    cluster->size += queries;
    for (size_t i = 0; i < items.count; i++) {
        struct member *member = member_of(cluster, items.ids[i]);
        uint32_t depth = member->depth + (depths ? depths[i] : 1);
        assert(depth > member->depth && depth <= cluster->size);
        if (cluster->layers && !move_between_layers(cluster->layers, member->depth, depth))
            return false;
        cluster->member_count += !member->depth;
        member->item = items.ids[i] & INT32_MAX;
        member->depth = depth;
    }
    cluster->miss_cost = cluster->layers ? sum_layers(cluster->layers, steps, cluster->size)
                                         : sum_members(cluster, steps);
    return true;
}

void cluster_free(struct cluster *cluster)
{
    if (cluster->layers)
        free(cluster->layers->at);
    free(cluster->layers);
    free(cluster->members);
    *cluster = (struct cluster){0};
}
