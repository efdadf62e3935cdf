/* Splits a cluster into data parts: sets of items that are in exactly the same queries. */
#pragma once

#include "common/base/lists.h"

struct data_part {
    struct list items;
    struct list queries; /* those that have the items; their number is the depth */
};

/* Zeroed, it is ready. */
struct data_parts {
    struct lists items;   /* of each part, deepest part first */
    struct lists queries; /* of each item */
};

static inline struct data_part data_part_at(const struct data_parts *parts, size_t index)
{
    struct list items = list_at(&parts->items, index);
    return (struct data_part){items, list_at(&parts->queries, items.ids[0])};
}

/* Every id below `item_count` must be in some query. False if memory ran out. */
MUST_CHECK bool data_parts_find(struct data_parts *parts, const struct lists *queries,
                                size_t item_count);
void data_parts_free(struct data_parts *parts);
