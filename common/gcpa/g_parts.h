/* A processed cluster: its items in G-parts, each with the machines that cover it. */
#pragma once

#include "common/base/lists.h"

/* Items without a replica are in no G-part. Zeroed, it is empty. */
struct g_parts {
    uint32_t queries;
    struct lists machines, items; /* a list of each for every G-part */
    uint32_t *depths;             /* for each of items.ids */
    size_t depths_capacity;
};

struct g_part {
    struct list machines, items;
    const uint32_t *depths;
};

static inline struct g_part g_part_at(const struct g_parts *parts, size_t index)
{
    return (struct g_part){list_at(&parts->machines, index), list_at(&parts->items, index),
                           parts->depths + parts->items.first[index]};
}

MUST_CHECK bool g_parts_add(struct g_parts *parts, struct g_part part);
void g_parts_clear(struct g_parts *parts);
void g_parts_free(struct g_parts *parts);
