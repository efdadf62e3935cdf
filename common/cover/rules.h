/* Which replicas a query may use, and how many of them it must. */
#pragma once

#include "common/cover/problem.h"

/* A machine's distance: 0 for the first preferred list, 1 for the second, and so on. */
enum { UNLISTED = INT32_MAX };

/* The first few distances, and UNLISTED, each have a level. */
enum { LEVELS = 16, UNLISTED_LEVEL = LEVELS - 2, DOWN_LEVEL = LEVELS - 1 };

struct route_rules {
    size_t machines;
    uint32_t *distances; /* for each machine; those that are down are beyond all others */
    size_t down_count, listed_count;

    /* The same again, for the usual item. Masks are as in a digest. */
    uint64_t *levels; /* for each machine, bit 4 × its level; 0 if it is down */
    uint64_t level_masks[LEVELS], down_mask;
    size_t without_level; /* how many machines are at some other distance */

    uint32_t quorum;  /* how many machines each item is read from */
    size_t max_items; /* of one query on one machine */
};

/* With no rule in force. Free them even after a failure. */
MUST_CHECK bool rules_start(struct route_rules *rules, size_t machines);
void rules_free(struct route_rules *rules);

/* Both are for the same number of machines. */
void rules_copy(struct route_rules *to, const struct route_rules *from);

void rules_set_down(struct route_rules *rules, uint32_t machine, bool down);
void rules_set_distance(struct route_rules *rules, uint32_t machine, uint32_t distance);

/* No item has more replicas than there are machines, so all larger quorums are alike. */
static inline void rules_set_quorum(struct route_rules *rules, uint64_t quorum)
{
    rules->quorum = (uint32_t)MIN(quorum, rules->machines + 1);
}

static inline bool is_down(const struct route_rules *rules, uint32_t machine)
{
    return rules->distances[machine] > UNLISTED;
}

static inline size_t level_of(const struct route_rules *rules, uint32_t machine)
{
    return is_down(rules, machine) ? DOWN_LEVEL : MIN(rules->distances[machine], UNLISTED_LEVEL);
}

static inline bool rules_remove_replicas(const struct route_rules *rules)
{
    return rules->down_count || rules->listed_count || rules->quorum > 1;
}

/* Whether a cover must do more than hold every item. */
static inline bool rules_limit_covers(const struct route_rules *rules)
{
    return rules->quorum > 1 || rules->max_items != SIZE_MAX;
}

/* Leaves each item its nearest live replicas: as many distances as it takes to make the quorum, or
 * none if they cannot. Longer lists than a digest holds go to `room`, which has space for all the
 * replicas. Returns whether that left some item with none. */
bool keep_nearest(const struct route_rules *rules, struct digest *items, size_t count,
                  uint32_t *room);

/* Takes the machines of an ascending list from items that have passed keep_nearest. False if some
 * item cannot be read as the rules say without them. `room` is as above. */
bool bar_machines(const struct route_rules *rules, struct list barred, struct digest *items,
                  size_t count, uint32_t *room);

/* Makes the items of a problem ask for their quorum, and returns how many there then are, up to
 * twice as many. The replicas of an item that are nearer than its farthest must all be read, and
 * become an item of their own, right after it. `room` is as above. */
size_t ask_for_quorums(const struct route_rules *rules, struct item *items, size_t count,
                       uint32_t *room);
