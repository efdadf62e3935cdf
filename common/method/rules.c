#include "common/method/rules.h"

#include <stdlib.h>
#include <string.h>

/* Added to a distance. */
#define DOWN (UINT32_C(1) + UNLISTED)

bool rules_start(struct route_rules *rules, size_t machines)
{
    *rules = (struct route_rules){machines, malloc((machines + 1) * sizeof *rules->distances),
                                  .quorum = 1, .max_items = SIZE_MAX};
    for (size_t machine = 0; rules->distances && machine < machines; machine++)
        rules->distances[machine] = UNLISTED;
    return rules->distances;
}

void rules_free(struct route_rules *rules)
{
    free(rules->distances);
}

void rules_copy(struct route_rules *to, const struct route_rules *from)
{
    uint32_t *distances =
        memcpy(to->distances, from->distances, from->machines * sizeof *distances);
    *to = *from;
    to->distances = distances;
}

void rules_set_down(struct route_rules *rules, uint32_t machine, bool down)
{
    rules->down_count += (size_t)down - is_down(rules, machine);
    rules->distances[machine] = rules->distances[machine] % DOWN + (down ? DOWN : 0);
    rules->down_mask &= ~bit(machine);
    for (uint32_t other = machine % 64; other < rules->machines; other += 64)
        rules->down_mask |= is_down(rules, other) ? bit(machine) : 0;
}

void rules_set_distance(struct route_rules *rules, uint32_t machine, uint32_t distance)
{
    uint32_t old = rules->distances[machine] % DOWN;
    rules->listed_count += (size_t)(distance != UNLISTED) - (old != UNLISTED);
    rules->distances[machine] += distance - old;
}

/* The least distance within which `quorum` replicas are up, or DOWN or more if there is none. */
static uint32_t reach_of(const uint32_t *distances, struct list replicas, size_t quorum)
{
    for (uint32_t beyond = 0;;) {
        uint32_t reach = DOWN;
        for (size_t r = 0; r < replicas.count; r++) {
            uint32_t distance = distances[replicas.ids[r]];
            reach = MIN(reach, distance >= beyond ? distance : DOWN);
        }
        size_t within = 0;
        for (size_t r = 0; r < replicas.count; r++)
            within += distances[replicas.ids[r]] <= reach;
        if (within >= quorum || reach == DOWN)
            return reach;
        beyond = reach + 1;
    }
}

static size_t keep_within_reach(const uint32_t *distances, size_t quorum, struct digest *item,
                                uint32_t *room)
{
    struct list replicas = digest_replicas(item);
    uint32_t reach = reach_of(distances, replicas, quorum);
    size_t kept = 0;
    for (size_t r = 0; reach < DOWN && r < replicas.count; r++)
        kept += distances[room[kept] = replicas.ids[r]] <= reach;
    set_replicas(item, (struct list){room, kept});
    return kept;
}

/* The same for the usual item and no quorum, with no branch. */
static void keep_nearest_of_three(const uint32_t *distances, struct digest *item)
{
    _Static_assert(NEAR_REPLICAS == 3, "it is spelled out");
    uint64_t a = item->near[0], b = item->near[1], c = item->near[2];
    uint32_t to_a = distances[a], to_b = distances[b], to_c = distances[c];
    uint32_t reach = MIN(MIN(to_a, to_b), to_c);
    uint64_t first = choose(to_a == reach, a, choose(to_b == reach, b, c));
    uint64_t last = choose(to_c == reach, c, choose(to_b == reach, b, a));
    uint64_t middle = choose((to_a == reach) & (to_b == reach), b, last);
    item->mask = bit(first) | bit(middle) | bit(last);
    item->count = (uint32_t)choose(reach < DOWN, 1U + (first != middle) + (middle != last), 0);
    item->near[0] = (uint32_t)first;
    item->near[1] = (uint32_t)middle;
    item->near[2] = (uint32_t)last;
}

bool keep_nearest(const struct route_rules *rules, struct digest *items, size_t count,
                  uint32_t *room)
{
    const uint32_t *distances = rules->distances, quorum = rules->quorum;
    uint64_t concerned = rules->listed_count || quorum > 1 ? UINT64_MAX : rules->down_mask;
    uint32_t least = UINT32_MAX;
    for (struct digest *item = items; item < items + count; item++) {
        if (!(item->mask & concerned))
            continue;
        if (item->count <= NEAR_REPLICAS && quorum == 1)
            keep_nearest_of_three(distances, item);
        else
            room += keep_within_reach(distances, quorum, item, room);
        least = MIN(least, item->count);
    }
    return !least;
}

static uint32_t farthest_of(const struct route_rules *rules, struct list replicas)
{
    uint32_t farthest = 0;
    for (size_t r = 0; r < replicas.count; r++)
        farthest = MAX(farthest, rules->distances[replicas.ids[r]]);
    return farthest;
}

bool bar_machines(const struct route_rules *rules, struct list barred, struct digest *items,
                  size_t count, uint32_t *room)
{
    uint64_t concerned = bits_of(barred.ids, barred.count);
    for (struct digest *item = items; item < items + count; item++) {
        if (!(item->mask & concerned))
            continue;
        struct list replicas = digest_replicas(item);
        uint32_t farthest = farthest_of(rules, replicas);
        size_t kept = 0;
        for (size_t r = 0; r < replicas.count; r++) {
            if (index_in(barred, replicas.ids[r]) == NO_ID)
                room[kept++] = replicas.ids[r];
            else if (rules->distances[replicas.ids[r]] < farthest)
                return false;
        }
        if (kept < rules->quorum)
            return false;
        set_replicas(item, (struct list){room, kept});
        room += kept;
    }
    return true;
}

static size_t ask_for_quorum(const struct route_rules *rules, struct item *item, uint32_t **room)
{
    struct list replicas = item->replicas;
    uint32_t farthest = farthest_of(rules, replicas), nearer = 0;
    for (size_t r = 0; r < replicas.count; r++)
        nearer += rules->distances[replicas.ids[r]] < farthest;
    item->extra = rules->quorum - nearer - 1;
    if (!nearer)
        return 1;

    uint32_t *near = *room, *far = near + nearer;
    item[0].replicas = (struct list){far, replicas.count - nearer};
    item[1] = (struct item){{near, nearer}, mix(item->salt), item->id, nearer - 1};
    for (size_t r = 0; r < replicas.count; r++)
        *(rules->distances[replicas.ids[r]] < farthest ? near++ : far++) = replicas.ids[r];
    *room = far;
    return 2;
}

size_t ask_for_quorums(const struct route_rules *rules, struct item *items, size_t count,
                       uint32_t *room)
{
    size_t made = 0;
    memmove(items + count, items, count * sizeof *items);
    for (size_t i = 0; i < count; i++) {
        items[made] = items[count + i];
        made += ask_for_quorum(rules, &items[made], &room);
    }
    return made;
}
