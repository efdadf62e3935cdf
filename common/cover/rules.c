#include "common/cover/rules.h"

#include <stdlib.h>
#include <string.h>

/* Added to a distance. */
#define DOWN (UINT32_C(1) + UNLISTED)

bool rules_start(struct route_rules *rules, size_t machines)
{
    *rules = (struct route_rules){machines, .quorum = 1, .max_items = SIZE_MAX};
    rules->distances = malloc((machines + 1) * sizeof *rules->distances);
    rules->levels = malloc((machines + 1) * sizeof *rules->levels);
    if (!rules->distances || !rules->levels)
        return false;
    for (size_t machine = 0; machine < machines; machine++) {
        rules->distances[machine] = UNLISTED;
        rules->levels[machine] = bit((size_t)4 * UNLISTED_LEVEL);
    }
    rules->level_masks[UNLISTED_LEVEL] = UINT64_MAX;
    return true;
}

void rules_free(struct route_rules *rules)
{
    free(rules->distances);
    free(rules->levels);
}

void rules_copy(struct route_rules *to, const struct route_rules *from)
{
    struct route_rules own = *to;
    *to = *from;
    to->distances = memcpy(own.distances, from->distances, from->machines * sizeof *own.distances);
    to->levels = memcpy(own.levels, from->levels, from->machines * sizeof *own.levels);
}

static bool lacks_level(uint32_t distance)
{
    return distance >= UNLISTED_LEVEL && distance < UNLISTED;
}

/* A mask keeps the bit of a machine that has left it, if other machines share that bit. */
static void change_distance(struct route_rules *rules, uint32_t machine, uint32_t distance)
{
    uint32_t old = rules->distances[machine], level = MIN(distance, UNLISTED_LEVEL);
    rules->distances[machine] = distance;
    rules->down_count += (size_t)(distance >= DOWN) - (old >= DOWN);
    rules->listed_count += (size_t)(distance < UNLISTED) - (old < UNLISTED);
    rules->without_level += (size_t)lacks_level(distance) - lacks_level(old);

    if (rules->machines <= 64)
        rules->level_masks[MIN(old, UNLISTED_LEVEL)] &= ~bit(machine);
    if (rules->machines <= 64 || !rules->down_count)
        rules->down_mask &= rules->down_count ? ~bit(machine) : 0;
    *(distance >= DOWN ? &rules->down_mask : &rules->level_masks[level]) |= bit(machine);
    rules->levels[machine] = distance >= DOWN ? 0 : bit((size_t)4 * level);
}

void rules_set_down(struct route_rules *rules, uint32_t machine, bool down)
{
    change_distance(rules, machine, rules->distances[machine] % DOWN + (down ? DOWN : 0));
}

void rules_set_distance(struct route_rules *rules, uint32_t machine, uint32_t distance)
{
    change_distance(rules, machine, distance + (is_down(rules, machine) ? DOWN : 0));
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

__attribute__((noinline)) static size_t keep_within_reach(const uint32_t *distances, size_t quorum,
                                                          struct digest *item, uint32_t *room)
{
    struct list replicas = digest_replicas(item);
    uint32_t reach = reach_of(distances, replicas, quorum);
    size_t kept = 0;
    for (size_t r = 0; reach < DOWN && r < replicas.count; r++)
        kept += distances[room[kept] = replicas.ids[r]] <= reach;
    set_replicas(item, (struct list){room, kept});
    return kept;
}

/* The same for the usual item and no quorum, with no branch. Each level has four bits of a word,
 * and the lowest that are not all clear say which replicas stay. Returns how many those are. */
static ALWAYS_INLINE uint32_t keep_nearest_of_three(const struct route_rules *rules,
                                                    const uint64_t *levels, struct digest *item)
{
    /* For each set of the three: where its members are, with the last repeated, and their number.
     */
    static const uint8_t members[8][4] = {{0, 0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1, 1}, {0, 1, 1, 2},
                                          {2, 2, 2, 1}, {0, 2, 2, 2}, {1, 2, 2, 2}, {0, 1, 2, 3}};
    static const uint64_t real[] = {0, 1, 3, 7};
    _Static_assert(NEAR_REPLICAS == 3, "it is spelled out");
    uint32_t *near = item->near;
    uint64_t word = levels[near[0]] + 2 * (levels[near[1]] + 2 * levels[near[2]]);
    size_t shift = first_bit(word | bit(63)) & ~3U;
    const uint8_t *kept = members[word >> shift & real[item->count]];
    uint32_t a = near[kept[0]], b = near[kept[1]], c = near[kept[2]];
    item->mask &= rules->level_masks[shift / 4];
    near[0] = a;
    near[1] = b;
    near[2] = c;
    return item->count = kept[3];
}

bool keep_nearest(const struct route_rules *rules, struct digest *items, size_t count,
                  uint32_t *room)
{
    const uint32_t *distances = rules->distances, quorum = rules->quorum;
    uint64_t concerned = rules->listed_count || quorum > 1 ? UINT64_MAX : rules->down_mask;
    const uint64_t *levels = rules->levels;
    size_t least = SIZE_MAX, usual = quorum == 1 && !rules->without_level ? NEAR_REPLICAS : 0;
    for (struct digest *item = items; item < items + count; item++) {
        if (!(item->mask & concerned))
            continue;
        size_t left = item->count;
        if (__builtin_expect(left <= usual, 1))
            left = keep_nearest_of_three(rules, levels, item);
        else
            room += left = keep_within_reach(distances, quorum, item, room);
        least = MIN(least, left);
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
