/* Many lists of ids in one array: the items of each query, the replicas of each item. A zeroed
 * `struct lists` holds none. */
#pragma once

#include "common/base/array.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct list {
    const uint32_t *ids;
    size_t count;
};

#define NO_ID UINT32_MAX

/* Where an id is in an ascending list, or NO_ID. */
static inline uint32_t index_in(struct list list, uint32_t id)
{
    size_t low = 0;
    for (size_t size = list.count; size > 1; size -= size / 2)
        low += list.ids[low + size / 2] <= id ? size / 2 : 0;
    return list.count && list.ids[low] == id ? (uint32_t)low : NO_ID;
}

/* List `i` is ids[first[i]] to ids[first[i + 1] - 1]. */
struct lists {
    uint32_t *ids;
    size_t *first;
    size_t count; /* of lists */
    size_t total; /* of ids */
    size_t ids_capacity, first_capacity;
};

static inline struct list list_at(const struct lists *lists, size_t index)
{
    size_t first = lists->first[index];
    return (struct list){lists->ids + first, lists->first[index + 1] - first};
}

/* Makes room for `more_lists` lists with `more_ids` ids between them. */
MUST_CHECK static inline bool lists_reserve(struct lists *lists, size_t more_lists, size_t more_ids)
{
    if (!RESERVE(lists->first, lists->first_capacity, lists->count + more_lists + 1) ||
        !RESERVE(lists->ids, lists->ids_capacity, lists->total + more_ids + 1) || !lists->first)
        return false;
    lists->first[0] = 0;
    return true;
}

MUST_CHECK bool lists_add(struct lists *lists, struct list list);

/* These two need the room to be there. */

/* Adds a list of `count` ids, for the caller to fill in. */
static inline uint32_t *lists_extend(struct lists *lists, size_t count)
{
    lists->first[++lists->count] = lists->total += count;
    return lists->ids + lists->total - count;
}

/* Adds the list without its repeats, and returns whether it had none. It may lie at or after its
 * new place. `seen` has a bit for each id, and they are all clear before and after. */
bool lists_add_distinct(struct lists *lists, struct list list, uint64_t *seen);

/* Fills the empty `inverse` with a list for each id below `id_count`: the indexes of the lists
 * that hold it, in ascending order. */
MUST_CHECK bool lists_invert(const struct lists *lists, size_t id_count, struct lists *inverse);

/* Forgets the lists and keeps the memory. */
void lists_clear(struct lists *lists);
void lists_free(struct lists *lists);
